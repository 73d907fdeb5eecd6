#include "testbench/input/program/pin_survey.h"

#include "testbench/input/program/find_wiring.h"
#include "testbench/io/interrupt.h"

#include <algorithm>
#include <utility>

namespace oledsim {
namespace {

constexpr picoseconds step = 10ms;
/// How long a program that runs in real time may keep its picture from the user, once it has shown a bus.
constexpr picoseconds longest_doubt = 2s;
constexpr picoseconds longest_real_step = 50ms;
constexpr std::size_t most_samples = 1'000'000;

/// The moves of many pins as samples of a few channels. A pin gets its channel when it first goes low.
class pin_recording {
public:
    pin_recording(const pinout& pins, bool runs_once)
        : pins_{pins}, channels_(pins.size()), driven_(pins.size()) {
        clues_.buses = pins.buses();
        clues_.settled = pins.settled();
        // Under Linux, a system call is pause enough.
        if (runs_once)
            clues_.shortest_reset = {};
        for (const pin role : all_pins)
            if (const auto given = pins.given().pins[role])
                clues_.given[role] = channel_of(*given);
    }

    void add(const pin_move& move) {
        const auto index = static_cast<std::size_t>(move.which);
        if (index >= channels_.size())
            return;
        const bool is_first = !driven_[index];
        driven_[index] = true;
        const std::optional<int> channel = move.high != 0 ? channels_[index] : channel_of(move.which);
        if (!channel)
            return;
        const channel_levels mask = channel_levels{1} << *channel;
        if (is_first && move.high == 0)
            clues_.began_low |= mask;
        if (move.time > window_.back().time || window_.size() == 1)
            window_.push_back({move.time, window_.back().levels});
        window_.back().levels = move.high != 0 ? window_.back().levels | mask : window_.back().levels & ~mask;
    }

    std::size_t size() const { return window_.size(); }
    std::optional<found_wiring> look() const { return find_wiring(window_, clues_); }

    /// Nothing if the user has said that the display is elsewhere.
    std::optional<found_wiring> look_at_call(const message& call) {
        std::vector<pin_number> lines;
        call.copy_records(lines);
        const auto fits = [&](pin role, pin_number which) {
            return static_cast<std::size_t>(which) < channels_.size() && channel_of(which) &&
                   pins_.given().pins[role].value_or(which) == which;
        };
        if (lines.size() != 2 || !fits(pin::clock, lines[0]) || !fits(pin::data, lines[1]) ||
            clues_.buses.front() != bus_kind::i2c)
            return std::nullopt;
        return wiring_at_call(window_, clues_, *channel_of(lines[0]), *channel_of(lines[1]));
    }

    wiring_plan plan_of(const found_wiring& found) const {
        wiring_plan plan{found.bus, {}, {}};
        for (const pin role : all_pins) {
            if (!found.channels[role])
                continue;
            plan.pins[role] = pin_of_channel_[*found.channels[role]];
            plan.guessed = plan.guessed.with(role, !pins_.settled()[role]);
        }
        return plan;
    }

private:
    std::optional<int> channel_of(pin_number which) {
        std::optional<int>& channel = channels_[static_cast<std::size_t>(which)];
        if (!channel && pin_of_channel_.size() < most_selected_channels) {
            channel = static_cast<int>(pin_of_channel_.size());
            pin_of_channel_.push_back(which);
            std::vector<int>& order = clues_.in_order;
            order.insert(std::partition_point(order.begin(), order.end(),
                                              [&](int other) { return pin_of_channel_[other] < which; }),
                         *channel);
        }
        return channel;
    }

    const pinout& pins_;
    std::vector<std::optional<int>> channels_;
    std::vector<bool> driven_;
    std::vector<pin_number> pin_of_channel_;
    wiring_clues clues_;
    sample_window window_{{picoseconds{}, ~channel_levels{}}};
};

class pin_survey {
public:
    pin_survey(bridge_process& bridge, const pinout& pins, i2c_peers& peers, bool runs_once)
        : bridge_{bridge}, peers_{peers}, runs_once_{runs_once}, recording_{pins, runs_once} {}

    survey_result run(picoseconds longest, live_console* console) {
        std::size_t looked_at = 0;
        std::size_t size_before = 0;
        while (!over_ && !(found_ && found_->sure)) {
            throw_if_interrupted();
            const picoseconds stride = step + time_ / 16;
            run_until(std::min(time_ + (runs_once_ ? std::min(stride, longest_real_step) : stride), longest));
            const std::size_t size = recording_.size();
            over_ = over_ || time_ >= longest || size >= most_samples ||
                    (runs_once_ &&
                     (interrupts_deferred::count() > 0 || (console != nullptr && !console->stand_by())));
            // Each look reads all that there is, so the looks get rarer.
            const bool paused = std::exchange(size_before, size) == size;
            if (!(found_ && found_->sure) && size > looked_at &&
                (size > looked_at * 2 || (paused && size > looked_at + looked_at / 4) || over_)) {
                looked_at = size;
                found_ = recording_.look();
            }
            if (runs_once_ && found_ && found_->bus != bus_kind::i2c)
                longest = std::min(longest, time_ + longest_doubt);
        }
        return {found_ ? std::optional{recording_.plan_of(*found_)} : std::nullopt, std::move(said_)};
    }

private:
    void run_until(picoseconds time) {
        bridge_.link().send({message_kind::run, {}, 0, time});
        for (;;) {
            message next = bridge_.receive();
            if (next.what == message_kind::moves) {
                next.copy_records(moves_);
                for (std::size_t i = 0; i < moves_.size() && recording_.size() < most_samples; ++i)
                    recording_.add(moves_[i]);
            } else if (next.what == message_kind::call || next.what == message_kind::fetch) {
                if (calls_a_display(next))
                    return;
                bridge_.link().send(peers_.answer(next));
            } else if (next.what == message_kind::reached) {
                time_ = next.time;
                over_ = next.number != 0;
                if (next.flag || over_)
                    return;
            } else if (runs_once_) {
                said_.push_back(std::move(next));
            }
        }
    }

    /// The answer must then come from the display itself.
    bool calls_a_display(const message& question) {
        const auto address = static_cast<i2c_address>(question.number);
        if (!runs_once_ || (address != i2c_address::sa0_low && address != i2c_address::sa0_high))
            return false;
        const std::optional<found_wiring> called = recording_.look_at_call(question);
        found_ = called ? called : found_;
        return called.has_value();
    }

    bridge_process& bridge_;
    i2c_peers& peers_;
    bool runs_once_;
    pin_recording recording_;
    std::vector<pin_move> moves_;
    std::vector<message> said_;
    std::optional<found_wiring> found_;
    picoseconds time_{};
    bool over_ = false;
};

} // namespace

survey_result survey_pins(bridge_process& bridge, const pinout& pins, i2c_peers& peers,
                          const survey_terms& terms) {
    bridge.link().send({message_kind::survey});
    for (const message& press : pins.presses())
        bridge.link().send(press);
    return pin_survey{bridge, pins, peers, terms.runs_once}.run(terms.longest, terms.console);
}

} // namespace oledsim
