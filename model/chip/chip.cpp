#include "model/base/text.h"
#include "model/chip/table_writing.h"

namespace oledsim {

std::optional<std::uint8_t> chip::opcode_of(op what) const {
    for (std::size_t code = 0; code < opcodes.size(); ++code)
        if (opcodes[code].what == what)
            return static_cast<std::uint8_t>(code);
    return std::nullopt;
}

const std::vector<chip>& all_chips() {
    static const std::vector<chip> chips = [] {
        std::vector<chip> all = tables::one_bit_chips();
        for (chip& each : tables::graded_chips())
            all.push_back(std::move(each));
        for (chip& each : all)
            tables::add_parallel_buses(each);
        return all;
    }();
    return chips;
}

const chip* find_chip(std::string_view name) {
    for (const chip& candidate : all_chips())
        if (candidate.name == upper(name))
            return &candidate;
    return nullptr;
}

} // namespace oledsim
