#include "testbench/input/program/i2c_peers.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// "68 00", "6800", "0x68,0x00".
std::optional<std::vector<std::uint8_t>> parse_bytes(std::string_view text) {
    std::vector<std::uint8_t> bytes;
    for (std::string_view word : split(text, " ,:")) {
        word.remove_prefix(starts_with(lower(word), "0x") ? 2 : 0);
        if (word.size() > 1 && word.size() % 2 != 0)
            return std::nullopt;
        for (std::size_t at = 0; at < word.size(); at += 2) {
            const auto value = parse_unsigned(word.substr(at, 2), 16);
            if (!value)
                return std::nullopt;
            bytes.push_back(static_cast<std::uint8_t>(*value));
        }
    }
    return bytes.empty() ? std::nullopt : std::optional{bytes};
}

} // namespace

i2c_peers::i2c_peers(const std::vector<std::string>& devices) {
    for (const std::string_view option : devices) {
        const std::size_t equals = option.find('=');
        const auto address = parse_hex_byte(trim(option.substr(0, equals)));
        const auto bytes = parse_bytes(equals == std::string_view::npos ? "00" : option.substr(equals + 1));
        const auto refuse = [&](const std::string& cause) {
            return input_error{"--device " + in_quotes(option), cause};
        };
        if (!address || !bytes)
            throw refuse(
                "expected an address in hex, and perhaps the bytes that it answers with, as in 68=7100");
        if (*address > 0x7F)
            throw refuse(
                fmt::format("that is the 8-bit form; give the 7-bit address, {:02X}", *address >> 1));
        if (!devices_.emplace(static_cast<i2c_address>(*address), device{*bytes}).second)
            throw refuse("there is a device at that address already");
    }
}

void i2c_peers::place_display(i2c_address address) {
    if (devices_.count(address) > 0)
        throw input_error{fmt::format("--device {:02X}: that is the display's address", value_of(address))};
    display_ = address;
}

bool i2c_peers::acknowledges(i2c_address address, bool on_display_bus) {
    const bool answered = devices_.count(address) > 0 || (on_display_bus && address == display_ &&
                                                          (state_ == nullptr || state_->listening()));
    if (!answered)
        unanswered_.insert(address);
    return answered;
}

std::uint8_t i2c_peers::read(i2c_address address) {
    if (const auto found = devices_.find(address); found != devices_.end())
        return found->second.bytes[found->second.next++ % found->second.bytes.size()];
    if (from_display_.empty())
        return 0;
    const std::uint8_t value = from_display_.front();
    from_display_.erase(from_display_.begin());
    return value;
}

message i2c_peers::answer(const message& question) {
    const auto address = static_cast<i2c_address>(question.number & 0x7F);
    if (question.what == message_kind::fetch)
        return {message_kind::answer, {static_cast<char>(read(address))}};
    return {message_kind::answer, {}, 0, {}, acknowledges(address, question.flag)};
}

} // namespace oledsim
