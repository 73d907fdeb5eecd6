#include "testbench/input/source/command_table.h"

#include <algorithm>

namespace oledsim::listing {

bool is_plainly_commands(const placed_bytes& table, const chip& part) {
    std::size_t opcodes = 0;
    std::size_t odd = 0;
    for (std::size_t i = 0; i < table.size(); i += 1U + part.opcodes[table[i].value].arguments) {
        const std::uint8_t opcode = table[i].value;
        const bool sets_column = i + 1 < table.size() && table[i + 1].value >> 4 == 1;
        const bool is_odd = part.opcodes[opcode].what == op::unknown || (opcode < 0x10 && !sets_column);
        // A table that opens with a count, an address or a control byte.
        if (i == 0 && (is_odd || opcode >> 4 == 1 || (opcode | 1) == 0x3D || (opcode | 2) == 0x7A))
            return false;
        ++opcodes;
        odd += is_odd ? 1 : 0;
    }
    const auto high =
        std::count_if(table.begin(), table.end(), [](const placed_byte& each) { return each.value >= 0x80; });
    return high > 0 && odd * 4 <= opcodes && table.size() <= 256;
}

init_summary summarise(std::string_view commands, const chip& part) {
    init_summary found;
    for (std::size_t i = 0; i < commands.size(); ++found.commands) {
        const auto opcode = static_cast<std::uint8_t>(commands[i]);
        found.switches_on = found.switches_on || opcode == 0xAF;
        const bool is_mux = part.opcodes[opcode].what == op::mux;
        found.sets_up = found.sets_up || opcode == 0x8D || is_mux;
        // Arguments that go as data are not among these bytes.
        const unsigned arguments =
            part.argument_kind() == byte_kind::command ? part.opcodes[opcode].arguments : 0;
        if (is_mux && arguments > 0 && i + 1 < commands.size())
            found.rows = static_cast<std::uint8_t>(commands[i + 1]) + 1;
        i += 1U + arguments;
    }
    return found;
}

} // namespace oledsim::listing
