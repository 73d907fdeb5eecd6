#include "testbench/input/capture/csv_layout.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <numeric>

namespace oledsim {
namespace {

constexpr std::uint64_t most_heading_lines = 200;
constexpr std::size_t rows_looked_at = 20'000;

using words = std::vector<std::string>;

bool is_level(std::string_view cell) {
    return cell == "0" || cell == "1" || cell == "x" || cell == "X";
}

bool is_value(std::string_view cell) {
    return is_level(cell) || parse_voltage_cell(cell);
}

bool names_time(const std::string& heading) {
    return starts_with(lower(heading), "time");
}

std::optional<picoseconds> unit_in(const std::string& heading) {
    for (const std::string_view word : split(heading, " []()/_")) {
        for (const auto& [name, unit] : {std::pair<const char*, picoseconds>{"second", 1s},
                                         {"millisecond", 1ms},
                                         {"microsecond", 1us},
                                         {"nanosecond", 1ns},
                                         {"picosecond", picoseconds{1}}})
            if (starts_with(word, name))
                return unit;
        if (const auto unit = parse_duration("1" + std::string{word});
            unit && *unit <= 1s && *unit > picoseconds{})
            return unit;
    }
    return std::nullopt;
}

/// What 1 stands for under "Channel 1 (V)" or "(mV)".
std::optional<double> volts_in(const std::string& heading) {
    const std::string text = lower(heading);
    const auto parts = split(text, " []()");
    if (parts.empty())
        return std::nullopt;
    return is_among(parts.back(), "v volt volts") ? std::optional{1.0}
           : parts.back() == "mv"                 ? std::optional{1e-3}
                                                  : std::nullopt;
}

/// The longest sample period of which every step is a whole number.
picoseconds estimate_period(const std::vector<picoseconds>& steps) {
    std::int64_t divisor = 0;
    for (const picoseconds step : steps)
        divisor = std::gcd(divisor, step.count());
    if (picoseconds{divisor} > 1ns)
        return picoseconds{divisor};
    // These rates have periods that the files round, to a nanosecond at worst.
    for (const double megahertz : {1.5, 3.0, 6.0, 12.0, 16.0, 24.0, 32.0, 48.0, 80.0, 96.0}) {
        const double period = 1000 / megahertz;
        const auto fits = [&](picoseconds step) {
            return std::abs(std::remainder(in_nanoseconds(step), period)) <= 1.001;
        };
        if (steps.size() >= 16 && std::all_of(steps.begin(), steps.end(), fits))
            return from_seconds(period * 1e-9) + 1ns;
    }
    return picoseconds{divisor};
}

class layout_reader {
public:
    layout_reader(const input_file& file, const waveform_options& options)
        : file_{file}, options_{options}, reader_{file} {}

    csv_layout read() {
        read_headings();
        layout_.first_data_line = reader_.line();
        place_columns();
        name_channels();
        look_at_rows();
        layout_.info.format = layout_.any_volts && maker_.empty() ? "oscilloscope CSV" : maker_ + "CSV";
        return std::move(layout_);
    }

private:
    void read_headings() {
        while (reader_.line() < most_heading_lines && reader_.next_line()) {
            const csv_row& cells = reader_.cells();
            const std::string line = plain_typing(reader_.text());
            if (cells.empty() || read_comment(line))
                continue;
            const auto is_sample = [](std::string_view cell) { return cell.empty() || is_value(cell); };
            if (cells.size() >= 2 && time_column::can_read(cells[0]) &&
                std::all_of(cells.begin() + 1, cells.end(), is_sample))
                return;
            words row(cells.begin(), cells.end());
            take_rigol_settings(row);
            const auto is_unit = [](const std::string& cell) {
                return lower(cell) == "logic" || (split(cell).size() == 1 && volts_in(cell));
            };
            // Right under the headings, a row with numbers holds samples, damaged or not; one with only short
            // words holds units.
            const bool named = std::any_of(names_.begin(), names_.end(), names_time) &&
                               std::none_of(names_.begin(), names_.end(), is_value) &&
                               row.size() + 1 >= names_.size();
            if (row.size() >= 2 && is_unit(row[1]))
                units_ = row;
            else if ((named || (!units_.empty() && lower(units_[0]) == "logic")) &&
                     std::count_if(row.begin(), row.end(), is_value) >= 2)
                return;
            else if (row.size() >= 2 &&
                     !(named && std::all_of(row.begin(), row.end(),
                                            [](const std::string& cell) { return cell.size() <= 2; })))
                names_ = row;
        }
        throw reader_.error("expected a row of numbers by now; the file has no samples");
    }

    /// Newer Rigols end the headings with "t0 = -1e-04, tInc = 2.5e-07", and have no column of times.
    void take_rigol_settings(words& row) {
        while (!row.empty() && contains(row.back(), "=")) {
            const std::string setting = lower(row.back());
            const auto parts = split(setting, " =");
            if (parts.size() != 2 || !is_among(parts[0], "t0 tinc"))
                return;
            if (parts[0] == "tinc")
                increment_ = parts[1];
            row.pop_back();
        }
    }

    bool read_comment(const std::string& line) {
        const std::string text = lower(line);
        const auto after = [&](std::size_t at) {
            return std::string_view{line}.substr(std::min(text.find(':', at), text.size() - 1) + 1);
        };
        if (const auto at = std::min(text.find("samplerate:"), text.find("sample rate:"));
            at != std::string::npos) {
            const auto parts = split(after(at), ";\t\"");
            rate_ = parts.empty() ? "" : trim(parts[0]);
            rate_.erase(rate_.find_last_not_of(", ") + 1);
            std::replace(rate_.begin(), rate_.end(), ',', '.');
        } else if (const auto list = text.find("channels ("); list != std::string::npos) {
            for (const std::string_view name : split(after(list), ",;\t\""))
                if (!trim(name).empty())
                    comment_names_.emplace_back(trim(name));
        } else if (contains(text, "generated by libsigrok")) {
            maker_ = contains(text, "libsigrok4dsl") ? "DSView " : "sigrok ";
        } else {
            return is_comment_row(text);
        }
        return true;
    }

    void place_columns() {
        // Logic 2 puts the trigger's time before the time proper.
        const auto time = std::find_if(names_.begin(), names_.end(), names_time);
        const std::size_t at = names_.size() > 2 && starts_with(lower(names_[0]), "trigger") ? 1
                               : time != names_.end() ? static_cast<std::size_t>(time - names_.begin())
                                                      : 0;
        const std::string name = names_.empty() ? "" : lower(names_[at]);
        const std::string unit = at < units_.size() ? lower(units_[at]) : "";
        const bool unnamed_time = names_.empty() && units_.empty() &&
                                  (!is_level(reader_.row()[0]) ||
                                   (!comment_names_.empty() && reader_.row().size() > comment_names_.size()));
        layout_.counts_samples = starts_with(name, "sample") || unit == "sequence" || unit == "samples";
        if (layout_.counts_samples || unnamed_time || starts_with(name, "time") ||
            is_among(name, "x x-axis t") || unit_in(name) || unit_in(unit))
            layout_.time_at = at;

        const auto increment = std::find_if(names_.begin(), names_.end(),
                                            [](const std::string& n) { return lower(n) == "increment"; });
        if (const auto column = static_cast<std::size_t>(increment - names_.begin());
            increment != names_.end() && column < units_.size())
            increment_ = units_[column];
        if (increment_) {
            const long double seconds = parse_cell_number(*increment_).value_or(0);
            if (seconds < 1e-12L || seconds > 1)
                throw input_error{file_.name(), "expected the sample period as the increment, not " +
                                                    in_quotes(*increment_)};
            layout_.clock.emplace(hertz{static_cast<double>(1 / seconds)}, file_.name());
        } else if (!rate_.empty() || !layout_.time_at || layout_.counts_samples) {
            layout_.clock = clock_for(rate_, options_, file_.name());
        }
        if (const auto stated = unit_in(unit) ? unit_in(unit) : unit_in(name)) {
            layout_.time_unit = *stated;
        } else if (layout_.clock && maker_ == "sigrok ") {
            while (layout_.time_unit > layout_.clock->period())
                layout_.time_unit /= 1000; // sigrok's unit is the coarsest that is no longer than a sample
        } else if (layout_.time_at && !layout_.counts_samples) {
            layout_.info.remarks.emplace_back("the first column is taken as time in seconds");
        }
    }

    void name_channels() {
        std::size_t end = std::max(reader_.row().size(), names_.size());
        while (end > 0 && end <= names_.size() && is_among(lower(names_[end - 1]), "start increment trigger"))
            --end;
        if (!names_.empty() && reader_.row().size() > names_.size())
            throw reader_.error(
                fmt::format("the row has {} cells under {} headings; if its numbers have decimal commas, "
                            "save the file with semicolons between the cells",
                            reader_.row().size(), names_.size()));
        layout_.width = end;
        for (std::size_t column = 0; column < end; ++column) {
            const std::string heading = column < names_.size() ? names_[column] : "";
            if (column == layout_.time_at ||
                (column < layout_.time_at && starts_with(lower(heading), "trigger")))
                continue;
            const std::size_t index = layout_.channel_columns.size();
            layout_.channel_columns.push_back(column);
            layout_.info.channels.push_back(
                {{column < names_.size() && (comment_names_.empty() || names_.size() == end) ? heading
                  : index < comment_names_.size() ? comment_names_[index]
                                                  : fmt::format("D{}", index)}});
        }
    }

    /// One bad cell among levels is damage, which the reader reports with its line; `holds_voltages` is for
    /// more.
    std::optional<double> scale_of(std::size_t column, bool holds_voltages) const {
        const std::string unit = column < units_.size() ? units_[column] : "";
        if (lower(unit) == "logic")
            return std::nullopt;
        if (const auto scale = volts_in(unit))
            return scale;
        const auto named = column < names_.size() ? volts_in(names_[column]) : std::nullopt;
        return holds_voltages ? named.value_or(1.0) : named;
    }

    /// Such as a column of remarks.
    void drop_columns_without(const std::vector<bool>& has_values, const std::vector<std::size_t>& voltages,
                              std::size_t rows) {
        std::vector<std::size_t> columns;
        std::vector<channel> kept;
        std::vector<std::string> dropped;
        for (std::size_t i = 0; i < has_values.size(); ++i) {
            if (has_values[i]) {
                columns.push_back(layout_.channel_columns[i]);
                kept.push_back(layout_.info.channels[i]);
                layout_.volts_per_unit.push_back(
                    scale_of(layout_.channel_columns[i], voltages[i] * 10 > rows));
                layout_.any_volts = layout_.any_volts || layout_.volts_per_unit.back();
            } else if (dropped.size() < 8) {
                dropped.push_back(in_quotes(layout_.info.channels[i].name()));
            }
        }
        if (!dropped.empty())
            layout_.info.remarks.push_back("left out, for holding no samples: " + list_of(dropped));
        layout_.channel_columns = std::move(columns);
        layout_.info.channels = std::move(kept);
    }

    void look_at_rows() {
        time_column times{layout_.time_unit};
        std::vector<picoseconds> steps;
        std::optional<picoseconds> last;
        std::size_t rows = 0;
        std::vector<std::size_t> voltages(layout_.channel_columns.size());
        std::vector<bool> has_values(layout_.channel_columns.size());
        do {
            const csv_row& cells = reader_.row();
            if (is_comment_row(reader_.text()))
                continue;
            for (std::size_t i = 0; i < has_values.size() && layout_.channel_columns[i] < cells.size(); ++i) {
                const std::string_view cell = cells[layout_.channel_columns[i]];
                const bool voltage = !is_level(cell) && is_value(cell);
                voltages[i] += voltage ? 1 : 0;
                has_values[i] = has_values[i] || voltage || is_level(cell);
            }
            if (layout_.time_at && !layout_.clock && *layout_.time_at < cells.size()) {
                const picoseconds time = times.read(cells[*layout_.time_at], reader_);
                if (last && time > *last)
                    steps.push_back(time - *last);
                last = time;
            }
        } while (++rows < rows_looked_at && reader_.next_row());
        drop_columns_without(has_values, voltages, rows);
        waveform_info& info = layout_.info;
        info.resolution_estimated = !layout_.clock && !layout_.any_volts;
        if (layout_.clock) {
            info.resolution = layout_.clock->period();
            if (layout_.time_at && !layout_.counts_samples && layout_.time_unit < 1s &&
                info.resolution % layout_.time_unit != picoseconds{})
                info.resolution += layout_.time_unit;
        } else if (layout_.any_volts && !steps.empty()) {
            std::nth_element(steps.begin(), steps.begin() + static_cast<std::ptrdiff_t>(steps.size() / 2),
                             steps.end());
            info.resolution = steps[steps.size() / 2];
        } else {
            info.resolution = estimate_period(steps);
        }
        info.resolution = std::min<picoseconds>(info.resolution, 1s);
    }

    const input_file& file_;
    const waveform_options& options_;
    csv_reader reader_;
    csv_layout layout_;
    words names_;
    words units_;
    words comment_names_;
    std::string rate_;
    std::optional<std::string> increment_;
    std::string maker_;
};

} // namespace

std::optional<long double> parse_voltage_cell(std::string_view cell) {
    const bool negative = starts_with(cell, "-");
    if (const std::string_view size = cell.substr(negative ? 1 : 0); size == "\u221E" || size == "Infinity")
        return negative ? -std::numeric_limits<long double>::infinity()
                        : std::numeric_limits<long double>::infinity();
    return parse_cell_number(cell);
}

bool is_comment_row(std::string_view line) {
    const std::string_view text = line.substr(std::min(line.find_first_not_of("\" \t"), line.size()));
    if (!starts_with(text, "#"))
        return starts_with(text, ";");
    const std::string_view first = text.substr(0, text.find_first_of(",;\t\""));
    const bool too_narrow = first.size() > 2 && first.size() < text.size() &&
                            first.find_first_not_of('#') == std::string_view::npos;
    const bool failed =
        !contains(first, " ") && (ends_with(first, "!") || ends_with(first, "?") || lower(first) == "#n/a");
    return !too_narrow && !failed;
}

csv_layout read_csv_layout(const input_file& file, const waveform_options& options) {
    return layout_reader{file, options}.read();
}

} // namespace oledsim
