#pragma once

#include "model/base/text.h"
#include "model/core/controller.h"

namespace oledsim::test {

/// A controller with its module, without kernel, bus or checks.
class bare_chip {
    module_spec spec_;

public:
    explicit bare_chip(std::string_view module = default_module_name,
                       oscillator_speed speed = oscillator_speed::typical)
        : spec_{builtin_module(module)}, state{spec_, spec_.usual_rails(supply_kind::external), speed} {}

    bare_chip& cmd(std::string_view hex) {
        for (const std::string_view word : split(hex))
            state.write_command(parse_hex_byte(word).value());
        return *this;
    }
    /// Bytes in brackets go with D/C# high: "A0 [04 01] 5C [12]".
    bare_chip& send(std::string_view hex) {
        byte_kind kind = byte_kind::command;
        for (const std::string_view word : split(hex)) {
            kind = word.front() == '[' ? byte_kind::data : kind;
            state.write(kind, parse_hex_byte(split(word, "[]").front()).value());
            kind = word.back() == ']' ? byte_kind::command : kind;
        }
        return *this;
    }
    bare_chip& data(std::uint8_t value, int count = 1) {
        for (int i = 0; i < count; ++i)
            state.write_data(value);
        return *this;
    }
    /// Zeroes all RAM and leaves the pointer at its start.
    bare_chip& clear() {
        for (int page = pages_in(state.part(), regs().mode) - 1; page >= 0; --page) {
            state.write_command(static_cast<std::uint8_t>(0xB0 + page));
            cmd("00 10").data(0, columns_in(state.part(), regs().mode));
        }
        return cmd("B0 00 10");
    }
    bare_chip& frames(int count) {
        for (int i = 0; i < count; ++i)
            state.advance(state.next_frame());
        return *this;
    }

    const registers& regs() const { return state.regs(); }
    /// Page and column.
    std::pair<int, int> pointer() const { return {regs().page.at, regs().column.at}; }

    controller state;
};

} // namespace oledsim::test
