#include "testbench/input/program/pin_survey.h"

#include "testbench/input/program/find_wiring.h"
#include "testbench/io/interrupt.h"

#include <algorithm>
#include <utility>

namespace oledsim {
namespace {

constexpr picoseconds step = 10ms;
constexpr std::size_t most_samples = 1'000'000;

/// The moves of many pins as samples of a few channels. A pin gets its channel when it first goes low.
class pin_recording {
public:
    explicit pin_recording(const pinout& pins) : pins_{pins}, channels_(pins.size()), driven_(pins.size()) {
        clues_.buses = pins.buses();
        clues_.settled = pins.settled();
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

} // namespace

std::optional<wiring_plan> survey_pins(bridge_process& bridge, const pinout& pins, i2c_peers& peers,
                                       picoseconds longest) {
    bridge.link().send({message_kind::survey});
    for (const message& press : pins.presses())
        bridge.link().send(press);
    pin_recording recording{pins};
    std::optional<found_wiring> found;
    std::vector<pin_move> moves;
    std::size_t looked_at = 0;
    std::size_t size_before = 0;
    for (picoseconds time{}; !(found && found->sure) && time < longest && recording.size() < most_samples;) {
        throw_if_interrupted();
        time = std::min(time + step + time / 16, longest);
        bridge.link().send({message_kind::run, {}, 0, time});
        for (message next; next.what != message_kind::reached || !next.flag;) {
            next = bridge.receive();
            if (next.what == message_kind::call || next.what == message_kind::fetch)
                bridge.link().send(peers.answer(next));
            if (next.what != message_kind::moves || recording.size() >= most_samples)
                continue;
            next.copy_records(moves);
            for (const pin_move& move : moves)
                recording.add(move);
        }
        // Each look reads all that there is, so the looks get rarer.
        const std::size_t size = recording.size();
        const bool paused = std::exchange(size_before, size) == size;
        if (size > looked_at && (size > looked_at * 2 || (paused && size > looked_at + looked_at / 4) ||
                                 time == longest || size >= most_samples)) {
            looked_at = size;
            found = recording.look();
        }
    }
    return found ? std::optional{recording.plan_of(*found)} : std::nullopt;
}

} // namespace oledsim
