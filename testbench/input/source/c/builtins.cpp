// The functions of the C library and of common SDKs that only compute.
#include "model/base/text.h"
#include "testbench/input/source/c/machine.h"

#include <algorithm>

namespace oledsim::listing {

value machine::move_bytes(const call& made) {
    const token& at = *made.at;
    const location to = target_of(made[0], at);
    const bool sets = made.name == "memset";
    const location from = sets ? to : target_of(made[1], at);
    const std::int64_t room = memory_.room(to);
    const std::int64_t size = made[2].is_number() ? std::clamp<std::int64_t>(made[2].bits, 0, room) : room;
    spend(at, size / 4);
    if (made[1].is_unknown() || (!sets && made[2].is_unknown()))
        memory_.fill(to, size, unknown_cell(made[made[1].is_unknown() ? 1 : 2].ref));
    else if (sets)
        memory_.fill(to, size,
                     {value::kind::number, static_cast<std::uint8_t>(made[1].bits), 0, 0, at.where});
    else
        memory_.copy(to, from, std::min(size, memory_.room(from)));
    return made[0];
}

std::optional<value> machine::builtin(const call& made) {
    const token& at = *made.at;
    const std::string_view name = made.name;
    const std::size_t count = made.arguments.size();
    const auto combine = [&](operation op, const value& left, const value& right) {
        node operands;
        operands.at = &at;
        operands.op = op;
        operands.parts = {&operands, &operands};
        return binary(operands, left, right);
    };
    if (count == 3 && is_among(name, "memset memcpy memmove memcpy_P"))
        return move_bytes(made);
    if (count == 1 &&
        is_among(name, "_u UINT8_C UINT16_C UINT32_C pdMS_TO_TICKS PSTR F K_MSEC likely unlikely"))
        return made[0];
    if (count == 1 && starts_with(name, "pgm_read_"))
        return element(made[0], 0,
                       contains(name, "ptr") ? unit_.pointer_to(integer_type(1, false))
                                             : integer_type(contains(name, "byte")    ? 1
                                                            : contains(name, "dword") ? 4
                                                                                      : 2,
                                                            false),
                       at);
    if (count == 1 && is_among(name, "_BV BV BIT bit"))
        return combine(operation::shift_left, number(1, at.where), made[0]);
    if (count == 1 && is_among(name, "lowByte highByte"))
        return convert(combine(operation::shift_right, made[0], number(name == "lowByte" ? 0 : 8, at.where)),
                       integer_type(1, false), at);
    if (count == 1 && name == "abs")
        return made[0].is_number() && made[0].bits < 0
                   ? combine(operation::subtract, number(0, at.where), made[0])
                   : made[0];
    if (count == 2 && is_among(name, "min max MIN MAX")) {
        const value less = combine(operation::less, made[0], made[1]);
        return less.is_unknown() ? less : made[(less.bits != 0) == is_among(name, "min MIN") ? 0 : 1];
    }
    if (count == 1 && is_among(name, "strlen strlen_P")) {
        for (std::int64_t length = 0;; ++length)
            if (const value next = element(made[0], length, integer_type(1, false), at); truth(next) != true)
                return next.is_unknown() ? next : number(length, at.where, integer_type(4, false));
    }
    if (count > 0 &&
        is_among(name, "malloc calloc pvPortMalloc kmalloc kzalloc heap_caps_malloc heap_caps_calloc")) {
        const bool counted = ends_with(name, "calloc") && count > 1;
        const value size = counted ? combine(operation::multiply, made[0], made[1]) : made[0];
        const std::int64_t bytes = size.is_number() ? size.bits : 8192;
        const location block{plain_type(type::kind::nothing),
                             memory_.allocate(bytes, nullptr, memory::lifetime::run, at.where)};
        spend(at, bytes / 8);
        if (counted || name == "kzalloc")
            memory_.fill(block, bytes, {value::kind::number, 0, 0, 0, at.where});
        return address(block, at);
    }
    if (count == 1 && is_among(name, "free vPortFree kfree heap_caps_free")) {
        memory_.release(made[0].is_address() ? made[0].ref : 0);
        return value{};
    }
    return is_among(name, "va_start va_end") ? std::optional{value{}} : std::nullopt;
}

} // namespace oledsim::listing
