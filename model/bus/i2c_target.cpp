#include "model/bus/i2c_target.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <utility>

namespace oledsim {

bool i2c_target::begin(picoseconds time, i2c_address address) {
    if (selected_ && restarts_++ == 0)
        first_restart_ = display_.at(time);
    display_.mark_boundary();
    control_.restart();
    after_address_ = true;
    selected_ = address == address_;
    ever_selected_ = ever_selected_ || selected_;
    if (!selected_) {
        if (others_.none())
            first_other_ = display_.at(time);
        others_.set(value_of(address) & 0x7F);
    }
    return selected_;
}

void i2c_target::note_answer(picoseconds time, bool acknowledged) {
    present_ = present_ || acknowledged;
    acknowledged_ = acknowledged_ || acknowledged;
    if (!acknowledged && !unanswered_ && display_.traits().recorded)
        unanswered_ = display_.at(time);
}

void i2c_target::write(picoseconds time, std::uint8_t value) {
    present_ = true;
    const bool first = std::exchange(after_address_, false);
    if (control_.take(value)) {
        display_.write(time, control_.kind(), value);
        return;
    }
    ++control_bytes_;
    display_.record().add({display_.at(time), item_kind::control, value, 0, false, !is_control_byte(value)});
    if (!is_control_byte(value)) {
        display_.log().add(finding_code::i2c_control_byte, 0, [&] {
            return occurrence{
                display_.at(time),
                fmt::format("{:02X} stands where a control byte belongs, {}", value,
                            first ? "straight after the address" : "since 80 and C0 cover only one byte"),
                {}};
        });
    }
}

void i2c_target::stop() {
    ever_stopped_ = ever_stopped_ || selected_;
    selected_ = false;
    display_.mark_boundary();
}

occurrence i2c_target::explain_no_device() const {
    constexpr std::size_t most_listed = 6;
    const unsigned own = value_of(address_);
    std::vector<std::string> seen;
    for (std::size_t address = 0; address < others_.size() && seen.size() < most_listed; ++address)
        if (others_[address])
            seen.push_back(fmt::format("{:02X}", address));
    if (others_.count() > seen.size())
        seen.push_back(fmt::format("{} more", others_.count() - seen.size()));
    occurrence text{first_other_,
                    fmt::format("the display is at {:02X}, but all traffic went to {}", own, list_of(seen)),
                    {}};
    if (others_[own ^ 1] && display_.state().spec().fixed_address)
        text.fix = fmt::format("Send to {:02X}: this module has no SA0 pin.", own);
    else if (others_[own ^ 1])
        text.fix = fmt::format("Send to {:02X} or, if SA0 is {} on your module, pass --address 0x{:02X}.",
                               own, (own & 1) != 0 ? "low" : "high", own ^ 1);
    else if (others_[own >> 1])
        text.fix = fmt::format("{:02X} is {:02X} shifted right: this API wants the 8-bit form, {:02X}.",
                               own >> 1, own, own << 1);
    else if (others_[own << 1] || others_[(own << 2) & 0x7F])
        text.fix =
            fmt::format("{:02X} is the 8-bit form: this API wants the 7-bit address, {:02X}.", own << 1, own);
    return text;
}

occurrence i2c_target::explain_silence(const origin& end) const {
    if (control_bytes_ > 0)
        return {end, fmt::format("all {} went as control bytes", count_of(control_bytes_, "byte")),
                "Send the control byte and its commands or data in one transfer."};
    if (ever_selected_)
        return {end,
                fmt::format("address {:02X} was called, but nothing was written to it", value_of(address_)),
                "See why the driver gives up after the address. It may have had no acknowledge."};
    if (others_.any())
        return {first_other_, "all traffic went to another address", explain_no_device().fix};
    return {end, "no transfer got as far as an address",
            "Check that SCL and SDA are the right way round, and that both have a pull-up."};
}

void i2c_target::finish() {
    if (!ever_selected_ && others_.any())
        display_.log().add(finding_code::i2c_no_device, explain_no_device());
    if (unanswered_ && !present_)
        display_.log().add(
            finding_code::i2c_no_device,
            {*unanswered_, fmt::format("nothing acknowledged address {:02X}", value_of(address_)),
             fmt::format("Check the display's supply, RES# and wiring, and try address {:02X}.",
                         value_of(address_) ^ 1)});
    if (unanswered_ && present_ && !acknowledged_ && !display_.traits().simulated)
        display_.log().add(
            finding_code::i2c_no_ack,
            {*unanswered_,
             fmt::format("nothing acknowledged address {:02X}, and the master went on regardless",
                         value_of(address_)),
             fmt::format("See that the display is powered, out of reset, and not at {:02X}. If its SDAout is "
                         "not wired, waive this.",
                         value_of(address_) ^ 1)});
    if (restarts_ > 0 && !ever_stopped_)
        display_.log().add(
            finding_code::i2c_no_stop,
            {first_restart_,
             fmt::format("none of the {} transfers to the display ended in STOP", restarts_ + 1),
             {}});
}

} // namespace oledsim
