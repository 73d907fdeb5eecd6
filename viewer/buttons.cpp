#include "viewer/buttons.h"

#include "model/base/text.h"

#include <utility>

namespace oledsim {

buttons::buttons(const input_notes& notes) {
    for (const auto& [key, pin_name] : notes.keys)
        all_.push_back({key, pin_name, key_named(key)});
}

std::vector<key_code> buttons::keys() const {
    std::vector<key_code> codes;
    codes.reserve(all_.size());
    for (const button& each : all_)
        codes.push_back(each.code);
    return codes;
}

void buttons::take(const window::input& input) {
    for (const auto& [code, down] : input.keys)
        for (button& each : all_)
            if (each.code == code) {
                each.tapped = each.tapped || (down && !each.down);
                each.down = down;
            }
}

bool buttons::holds(const std::string& key, picoseconds now) {
    constexpr picoseconds shortest_press = 60ms;
    for (button& each : all_) {
        if (each.key != key)
            continue;
        if (std::exchange(each.tapped, false))
            each.held_until = now + shortest_press;
        return each.down || now < each.held_until;
    }
    return false;
}

std::string buttons::legend() const {
    std::string text;
    for (const button& each : all_)
        text += (text.empty() ? "" : ", ") + printable(each.key) + ": " + each.pin_name;
    return text;
}

} // namespace oledsim
