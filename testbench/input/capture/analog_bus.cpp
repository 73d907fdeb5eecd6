#include "testbench/input/capture/analog_bus.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace oledsim {
namespace {

/// A slower ramp is a supply coming up or going down, not an edge of the bus.
constexpr picoseconds longest_edge = 50us;

std::string rounded(volts level) {
    return to_text(volts{std::round(level.value * 10) / 10});
}

} // namespace

void put_in_order(std::vector<pin_edge>& edges) {
    const auto place = [](const pin_edge& each) {
        const int rank = each.which == pin::clock  ? (each.rising ? 1 : -1)
                         : each.which == pin::cs_n ? (each.rising ? 2 : -2)
                                                   : 0;
        return std::pair{rank, each.edge.ends};
    };
    std::sort(edges.begin(), edges.end(),
              [&](const pin_edge& a, const pin_edge& b) { return place(a) < place(b); });
    for (std::size_t i = edges.size(); i-- > 1;) {
        analog_edge& edge = edges[i - 1].edge;
        const picoseconds excess = std::max(edge.ends + picoseconds{1} - edges[i].edge.ends, picoseconds{});
        edge.ends -= excess;
        edge.ramp -= std::min(excess, edge.ramp);
    }
}

analog_bus::analog_bus(const waveform_options& options, picoseconds resolution) : options_{options} {
    rates_.doubt = resolution;
}

void analog_bus::on_edge(pin which, const schmitt_input& trace, const analog_edge& edge,
                         const schmitt_input* data) {
    if (!options_.bus || which == pin::res_n)
        return;
    const bool i2c = options_.bus == bus_kind::i2c;
    // The I2C specification, from which the sheets take their 300 ns, measures from 30 % to 70 %.
    if (const auto length = i2c ? edge.inner_time : edge.outer_time; length && *length < longest_edge)
        note_rate(trace.is_high(), *length);
    if (i2c)
        follow_i2c(which, trace, data);
}

void analog_bus::note_rate(bool rising, picoseconds length) {
    std::optional<picoseconds>& slowest = rising ? rates_.rise : rates_.fall;
    std::optional<picoseconds>& fastest = rising ? rates_.fastest_rise : rates_.fastest_fall;
    if (slowest && length <= *slowest && length >= *fastest)
        return;
    slowest = std::max(slowest.value_or(length), length);
    fastest = std::min(fastest.value_or(length), length);
    events_.emplace_back(rates_);
}

void analog_bus::follow_i2c(pin which, const schmitt_input& trace, const schmitt_input* data) {
    if (which == pin::data) {
        clocks_ = clock_high_ ? 0 : clocks_;
        weak_level_.reset();
        return;
    }
    clock_high_ = trace.is_high();
    // A level that has not become an edge by the end of the ninth clock was no passing one.
    if (clock_high_) {
        const bool weak = ++clocks_ % 9 == 0 && data != nullptr && data->is_weakly_low();
        weak_level_ = weak ? std::optional{data->level()} : std::nullopt;
    } else if (weak_level_ && data != nullptr && data->level().value > 0.2 * options_.vdd.value &&
               !std::exchange(weak_reported_, true)) {
        events_.emplace_back(outside_finding{
            finding_code::i2c_weak_ack,
            fmt::format("the acknowledge pulls SDA down only to {}; a low level is {} or less",
                        rounded(std::min(*weak_level_, data->level())),
                        to_text(volts{0.2 * options_.vdd.value}))});
    }
}

void analog_bus::judge_level(const std::string& name, const schmitt_input& trace) {
    const volts most{options_.highest_vdd.value + 0.3};
    if (options_.bus && trace.high_level().value > most.value + 0.05)
        events_.emplace_back(outside_finding{
            finding_code::power_pin_level,
            fmt::format("{} is driven to {}; the absolute maximum is VDD + 0.3 V, which is {}",
                        in_quotes(name), rounded(trace.high_level()), rounded(most))});
}

stimulus_event analog_bus::take_event() {
    if (events_.empty())
        return {};
    stimulus_event event = std::move(events_.front());
    events_.pop_front();
    return event;
}

} // namespace oledsim
