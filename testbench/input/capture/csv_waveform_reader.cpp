#include "model/base/text.h"
#include "testbench/input/capture/analog_bus.h"
#include "testbench/input/capture/csv_layout.h"
#include "testbench/input/capture/waveform_input.h"

#include <cmath>
#include <fmt/format.h>

namespace oledsim {
namespace {

class csv_waveform_reader : public waveform {
public:
    csv_waveform_reader(const input_file& file, const waveform_options& options)
        : name_{file.name()}, layout_{read_csv_layout(file, options)}, reader_{file},
          times_{layout_.time_unit}, vdd_{options.vdd},
          pins_known_{options.bus.has_value()}, analog_{options, layout_.info.resolution} {
        info_ = layout_.info;
        if (layout_.any_volts)
            info_.remarks.push_back(fmt::format(
                "volts read against VIL {} and VIH {}, for VDD {} (--vdd overrides)",
                to_text(volts{0.2 * vdd_.value}), to_text(volts{0.8 * vdd_.value}), to_text(vdd_)));
    }

    void select(const std::vector<int>& channels) override {
        for (std::size_t slot = 0; slot < channels.size(); ++slot)
            if (channels[slot] >= 0)
                probes_.push_back({static_cast<std::size_t>(channels[slot]), slot, schmitt_input{vdd_},
                                   layout_.volts_per_unit[channels[slot]]});
    }

    bool read(waveform_chunk& out) override {
        const std::size_t wanted = out.samples.size() + samples_per_chunk;
        const std::uint64_t rows_before = rows_;
        while (out.samples.size() < wanted && !analog_.has_events() && reader_.next_line()) {
            if (reader_.line() < layout_.first_data_line)
                continue;
            if (!layout_.time_at && !layout_.any_volts && rows_ > 0 && reader_.text() == last_text_) {
                time_ = layout_.clock->time_of(rows_++);
                continue;
            }
            const csv_row& cells = reader_.cells();
            if (cells.empty() || is_comment_row(reader_.text()))
                continue;
            if (!layout_.time_at)
                last_text_ = reader_.text();
            read_row(cells, out);
        }
        out.end = time_;
        if (rows_ == rows_before && !analog_.has_events() && !std::exchange(ended_, true))
            judge_levels();
        out.then = analog_.take_event();
        return rows_ > rows_before || !is_nothing(out.then);
    }

private:
    struct probe {
        std::size_t channel;
        std::size_t slot;
        schmitt_input input;
        /// Absent for a column of logic levels.
        std::optional<double> volts_per_unit;
    };

    picoseconds time_of(const csv_row& cells) {
        if (!layout_.time_at)
            return layout_.clock->time_of(rows_);
        const std::string_view cell = *layout_.time_at < cells.size() ? cells[*layout_.time_at] : "";
        if (!layout_.counts_samples)
            return times_.read(cell, reader_);
        const auto index = parse_unsigned(cell);
        if (!index)
            throw reader_.error("expected a sample number, not " + in_quotes(cell));
        return layout_.clock->time_of(*index);
    }

    void read_row(const csv_row& cells, waveform_chunk& out) {
        const std::size_t columns = layout_.channel_columns.empty() ? 0 : layout_.channel_columns.back() + 1;
        if (cells.size() > layout_.width + 1 || (!layout_.any_volts && cells.size() < columns))
            throw reader_.error(fmt::format("the row has {} where {} are expected; is the file cut off?",
                                            count_of(cells.size(), "cell"), columns));
        const picoseconds time = time_of(cells);
        if (rows_ > 0 && time < time_)
            throw reader_.error(
                fmt::format("time goes backwards, from {} to {}", to_text(time_), to_text(time)));
        time_ = time;
        channel_levels levels = levels_;
        changes_.clear();
        for (probe& each : probes_) {
            const std::size_t column = layout_.channel_columns[each.channel];
            const std::string_view cell = column < cells.size() ? cells[column] : "";
            if (const auto high = each.volts_per_unit ? read_volts(each, cell) : read_level(cell))
                levels = (levels & ~(channel_levels{1} << each.slot)) | channel_levels{*high ? 1U : 0U}
                                                                            << each.slot;
        }
        // Edges in volts lie between the rows, each at its own time. The search for the pins needs only the
        // rows.
        if (pins_known_) {
            put_in_order(changes_);
            for (const pin_edge& each : changes_)
                add_sample(out, std::max(each.edge.ends, last_change_),
                           levels_ ^ channel_levels{1} << static_cast<unsigned>(each.which), each.edge.ramp);
        }
        // A spreadsheet that rounds the times puts edges of one line at one instant, and pulses vanish.
        if (rows_ > 0 && time == last_change_ && ((levels ^ levels_) & changed_) != 0)
            throw reader_.error("a channel changes twice at one time: the times have too few digits. If a "
                                "spreadsheet rounded them, export the capture again");
        if (rows_++ == 0 || levels != levels_) {
            changed_ = rows_ == 1 ? 0 : (time == last_change_ ? changed_ : 0) | (levels ^ levels_);
            add_sample(out, time, levels, {});
        }
    }

    void add_sample(waveform_chunk& out, picoseconds time, channel_levels levels, picoseconds ramp) {
        if (!out.samples.empty() && out.samples.back().time == time)
            out.samples.pop_back();
        out.samples.push_back({last_change_ = time, levels_ = levels});
        if (!layout_.any_volts)
            return;
        out.blurs.resize(out.samples.size());
        out.blurs.back().ramp = std::chrono::duration_cast<ramp_time>(std::min<picoseconds>(ramp, 1ms));
    }

    std::optional<bool> read_level(std::string_view cell) const {
        if (cell == "0" || cell == "1")
            return cell[0] == '1';
        if (lower(cell) == "x")
            return std::nullopt;
        const auto number = parse_cell_number(cell);
        if (!number || (*number != 0 && *number != 1))
            throw reader_.error("expected the level 0 or 1, not " + in_quotes(cell));
        return number == 1;
    }

    std::optional<bool> read_volts(probe& each, std::string_view cell) {
        if (cell.empty())
            return std::nullopt;
        const auto level = parse_voltage_cell(cell);
        if (!level)
            throw reader_.error("expected a voltage, not " + in_quotes(cell));
        // Beyond the scope's range, all that is known is which way.
        const long double value = std::isinf(*level) ? (*level > 0 ? vdd_.value : 0)
                                                     : std::clamp(*level * *each.volts_per_unit, -1e3L, 1e3L);
        if (const auto edge = each.input.feed(time_, static_cast<double>(value))) {
            changes_.push_back({static_cast<pin>(each.slot), each.input.is_high(), *edge});
            const auto data = std::find_if(probes_.begin(), probes_.end(), [](const probe& p) {
                return p.volts_per_unit && p.slot == static_cast<std::size_t>(pin::data);
            });
            analog_.on_edge(static_cast<pin>(each.slot), each.input, *edge,
                            data != probes_.end() ? &data->input : nullptr);
        }
        return each.input.is_high();
    }

    void judge_levels() {
        for (const probe& each : probes_) {
            analog_.judge_level(info_.channels[each.channel].name(), each.input);
            if (each.volts_per_unit && each.input.falls_short())
                throw input_error{name_, fmt::format("channel {} reaches only {}, and a high level needs {}. "
                                                     "If the display's VDD is not {}, give it with --vdd",
                                                     in_quotes(info_.channels[each.channel].name()),
                                                     to_text(each.input.peak()),
                                                     to_text(each.input.high_threshold()), to_text(vdd_))};
        }
    }

    std::string name_;
    csv_layout layout_;
    csv_reader reader_;
    time_column times_;
    volts vdd_;
    bool pins_known_;
    analog_bus analog_;
    std::vector<probe> probes_;

    std::uint64_t rows_ = 0;
    std::string last_text_;
    picoseconds time_{};
    channel_levels levels_ = 0;
    picoseconds last_change_{};
    channel_levels changed_ = 0;

    std::vector<pin_edge> changes_;
    bool ended_ = false;
};

bool is_number_row(std::string_view line) {
    return split(line, ",;\t").size() >= 2 &&
           line.find_first_not_of("0123456789.,;\t +-ex\"t:z") == std::string_view::npos;
}

bool is_waveform_heading(std::string_view line) {
    const std::string_view text = line.substr(std::min(line.find_first_not_of("\"; "), line.size()));
    return contains(line, "generated by libsigrok") || starts_with(text, "logic,") ||
           starts_with(text, "logic;") ||
           (split(line, ",;\t").size() >= 2 && !ends_with(line, ");") &&
            (starts_with(text, "time") || contains(text, ",time") || starts_with(text, "x-axis") ||
             starts_with(text, "trigger [s]")));
}

bool is_level_row(std::string_view line) {
    const auto cells = split(line, ",;\t \"");
    return cells.size() >= 2 &&
           std::all_of(cells.begin(), cells.end(), [](std::string_view c) { return c == "0" || c == "1"; });
}

bool looks_like_a_waveform(const file_preview& file) {
    // Headings can be in any language, and a row of units looks like C: "(ms);(V);(V)".
    const auto is_unit_row = [](std::string_view line) {
        return starts_with(line, "(") && contains(line, "s)") && contains(line, "v)");
    };
    const bool headed = file.count(is_waveform_heading) + file.count(is_unit_row) > 0;
    return file.lines_of_code() > 0 ? headed && file.count(is_number_row) > 0
                                    : headed || file.most(is_level_row);
}

} // namespace

std::unique_ptr<waveform> read_waveform_csv(const input_file& file, const waveform_options& options) {
    return std::make_unique<csv_waveform_reader>(file, options);
}

extern const input_format waveform_csv_format{"waveform CSV", looks_like_a_waveform,
                                              open_with<read_waveform_csv>};
extern const input_format bare_csv_format{"waveform CSV",
                                          [](const file_preview& file) { return file.most(is_number_row); },
                                          open_with<read_waveform_csv>};

} // namespace oledsim
