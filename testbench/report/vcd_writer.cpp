#include "testbench/report/vcd_writer.h"

#include "model/base/text.h"
#include "testbench/io/interrupt.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

struct state_signal {
    const char* name;
    bool real;
    double (*read)(const controller&);
};

constexpr double number(bool flag) {
    return flag ? 1 : 0;
}

constexpr std::array<state_signal, 9> state_signals{{
    {"fr", false, [](const controller& c) { return number(c.fr()); }},
    {"display_on", false, [](const controller& c) { return number(c.regs().display_on); }},
    {"pump_running", false, [](const controller& c) { return number(c.pump_running()); }},
    {"scrolling", false, [](const controller& c) { return number(c.regs().scrolling); }},
    {"page", true, [](const controller& c) -> double { return c.regs().page.at; }},
    {"column", true, [](const controller& c) -> double { return c.regs().column.at; }},
    {"contrast", true, [](const controller& c) -> double { return c.regs().contrast; }},
    {"start_line", true, [](const controller& c) -> double { return c.regs().start_line; }},
    {"panel_volts", true,
     [](const controller& c) { return std::round(c.panel_voltage().value * 100) / 100; }},
}};

constexpr std::size_t first_real = serial_pins.size();
constexpr std::size_t last_byte = first_real + all_vcd_reals.size();
constexpr std::size_t first_state = last_byte + 1;
constexpr std::size_t first_parallel = first_state + state_signals.size();
constexpr std::size_t first_scan = first_parallel + all_pins.size() - serial_pins.size();
/// The SEG pattern is stored as numbers of this many bits, which a double holds exactly.
constexpr std::size_t seg_part_bits = 44;
constexpr std::size_t first_seg = first_scan + 3;
constexpr std::size_t changes_per_block = 4096;

constexpr std::size_t index_of(vcd_real which) {
    return first_real + static_cast<std::size_t>(which);
}

constexpr std::size_t index_of(pin which) {
    const auto index = static_cast<std::size_t>(which);
    return index < serial_pins.size() ? index : first_parallel + index - serial_pins.size();
}

/// Letters, so that no reader takes a code for a time or a keyword.
char code_of(std::size_t index) {
    return static_cast<char>(index < 26 ? 'A' + index : 'a' + index - 26);
}

} // namespace

vcd_writer::vcd_writer(bus_kind bus, const chip& part, bool with_scan)
    : pins_{pins_of(bus)}, segs_{static_cast<std::size_t>(std::max(part.segs, page_ram::max_segs))},
      signals_(first_real) {
    for (const vcd_real which : all_vcd_reals)
        signals_.push_back({std::string{name_of(which)}, true, {}});
    signals_.push_back({"last_byte", true, {}});
    for (const state_signal& each : state_signals)
        signals_.push_back({each.name, each.real, {}});
    signals_.resize(first_scan);
    for (const pin which : pins_)
        signals_[index_of(which)].name = role_name(which, bus);
    if (!with_scan)
        return;
    tap_.emplace(scan_detail::clocks);
    unit_ = 10ns;
    signals_.insert(signals_.end(), {{"dclk", false, {}}, {"com", true, {}}, {"phase", true, {}}});
    signals_.resize(first_seg + (segs_ + seg_part_bits - 1) / seg_part_bits, {"seg", false, {}});
}

void vcd_writer::follow_scan(picoseconds until) {
    const auto store_levels = [&](picoseconds time) {
        const scan_levels& levels = tap_->levels();
        store(time, first_scan, number(levels.dclk));
        store(time, first_scan + 1, levels.com);
        store(time, first_scan + 2, static_cast<int>(levels.phase));
        constexpr std::bitset<most_segs> mask{(1ULL << seg_part_bits) - 1};
        for (std::size_t part = 0; first_seg + part < signals_.size(); ++part)
            store(time, first_seg + part,
                  static_cast<double>((levels.seg >> part * seg_part_bits & mask).to_ullong()));
    };
    if (tap_ && !signals_[first_scan].value)
        store_levels({});
    while (tap_ && tap_->next_change() <= until) {
        const picoseconds time = tap_->next_change();
        tap_->take();
        store_levels(time);
    }
}

void vcd_writer::set(picoseconds time, std::size_t index, double value) {
    follow_scan(time);
    store(time, index, value);
}

void vcd_writer::store(picoseconds time, std::size_t index, double value) {
    signal& target = signals_[index];
    if (target.value == value || target.name.empty())
        return;
    target.value = value;
    changes_.push_back({time, index, value});
    if (changes_.size() == changes_per_block)
        flush();
}

void vcd_writer::set_exactly(picoseconds time, std::size_t index, double value) {
    while (time % unit_ != picoseconds{})
        unit_ /= 10;
    set(time, index, value);
}

void vcd_writer::flush() {
    throw_if_interrupted();
    spool_.write({reinterpret_cast<const char*>(changes_.data()), changes_.size() * sizeof(change)});
    changes_.clear();
}

void vcd_writer::set_state(const controller& state) {
    for (std::size_t i = 0; i < state_signals.size(); ++i)
        set(state.now(), first_state + i, state_signals[i].read(state));
}

void vcd_writer::on_pins(picoseconds time, pin_levels levels) {
    for (const pin which : pins_)
        set_exactly(time, index_of(which), number(levels[which]));
}

void vcd_writer::on_ramp(picoseconds time, picoseconds ramp) {
    set_exactly(time, index_of(vcd_real::t_ramp), in_nanoseconds(ramp));
}

void vcd_writer::on_leeway(picoseconds time, picoseconds leeway) {
    set_exactly(time, index_of(vcd_real::t_leeway), in_nanoseconds(leeway));
}

void vcd_writer::on_edge_rates(picoseconds time, const edge_rates& rates) {
    if (rates.fastest_rise)
        set_exactly(time, index_of(vcd_real::t_r_min), in_nanoseconds(*rates.fastest_rise));
    if (rates.fastest_fall)
        set_exactly(time, index_of(vcd_real::t_f_min), in_nanoseconds(*rates.fastest_fall));
    if (rates.rise)
        set_exactly(time, index_of(vcd_real::t_r), in_nanoseconds(*rates.rise));
    if (rates.fall)
        set_exactly(time, index_of(vcd_real::t_f), in_nanoseconds(*rates.fall));
    if (rates.doubt > picoseconds{})
        set_exactly(time, index_of(vcd_real::t_doubt), in_nanoseconds(rates.doubt));
    if (rates.bus_load)
        set_exactly(time, index_of(vcd_real::c_b), rates.bus_load->value);
}

void vcd_writer::on_fr(const controller& state) {
    set_state(state);
}

void vcd_writer::on_rails(const origin& where, const controller& state) {
    for (const rail which : all_rails)
        set_exactly(where.time, first_real + static_cast<std::size_t>(which), state.rails()[which].value);
    set_state(state);
}

void vcd_writer::on_reset(const origin& /*where*/, const controller& state) {
    set_state(state);
}

void vcd_writer::on_byte(const origin& where, byte_kind /*kind*/, std::uint8_t value,
                         const controller& state) {
    set(where.time, last_byte, value);
    set_state(state);
}

std::string vcd_writer::header(const run_result& result) const {
    const recorded_setup setup{result.module_argument, result.settings.bus, result.settings.address,
                               result.supply, result.traits};
    const std::string timescale = unit_ < 1ns ? fmt::format("{} ps", unit_.count()) : to_text(unit_);
    std::string text = fmt::format(
        "$version oledsim $end\n$comment {} {} $end\n$timescale {} $end\n$scope module oledsim $end\n",
        vcd_setup_tag, to_text(setup), timescale);
    for (std::size_t i = 0; i < std::min(signals_.size(), first_seg + 1); ++i)
        if (signals_[i].value)
            text += fmt::format("$var {} {} {} $end\n",
                                i == first_seg     ? fmt::format("wire {}", segs_)
                                : signals_[i].real ? "real 64"
                                                   : "wire 1",
                                code_of(i), signals_[i].name);
    return text + "$upscope $end\n$enddefinitions $end\n";
}

void vcd_writer::write_changes(spooled_text& out, picoseconds end) {
    std::int64_t written = -1;
    std::string text;
    std::string seg(segs_, '0');
    changes_.resize(changes_per_block);
    for (std::uint64_t offset = 0;; text.clear()) {
        const std::size_t count = spool_.read_at(offset, reinterpret_cast<char*>(changes_.data()),
                                                 changes_per_block * sizeof(change)) /
                                  sizeof(change);
        if (count == 0)
            break;
        throw_if_interrupted();
        offset += count * sizeof(change);
        for (std::size_t i = 0; i < count; ++i) {
            const change& each = changes_[i];
            if (each.time / unit_ > written)
                text.append("#").append(fmt::format_int{written = each.time / unit_}.c_str()).append("\n");
            if (each.signal >= first_seg) {
                const std::size_t lowest = (each.signal - first_seg) * seg_part_bits;
                for (std::size_t bit = 0; bit < std::min(seg_part_bits, segs_ - lowest); ++bit)
                    seg[segs_ - 1 - lowest - bit] =
                        (static_cast<std::uint64_t>(each.value) >> bit & 1) != 0 ? '1' : '0';
                // The parts of one pattern follow each other, and only the last is written.
                if (i + 1 == count || changes_[i + 1].signal < first_seg || changes_[i + 1].time != each.time)
                    fmt::format_to(std::back_inserter(text), "b{} {}\n", seg, code_of(first_seg));
                continue;
            }
            if (signals_[each.signal].real)
                fmt::format_to(std::back_inserter(text), "r{} ", each.value);
            else
                text += each.value != 0 ? '1' : '0';
            text += code_of(each.signal);
            text += '\n';
        }
        out.write(text);
    }
    // Readers take the last time as the end of the capture, and would miss a change made at that time.
    out.write(fmt::format("#{}\n", std::max(end / unit_, written + 1)));
}

void vcd_writer::write(const run_result& result, spooled_text& out) {
    follow_scan(result.input_end);
    flush();
    out.write(header(result));
    write_changes(out, result.input_end);
}

} // namespace oledsim
