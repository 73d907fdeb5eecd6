// Sizes of types, and where members lie.
#include "testbench/input/source/c/machine.h"
#include "testbench/io/limits.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

/// For a member whose length is not known: room for the largest frame buffer.
constexpr std::int64_t assumed_length = 2048;

std::int64_t rounded_up(std::int64_t size, std::int64_t unit) {
    return (size + unit - 1) / unit * unit;
}

} // namespace

std::int64_t machine::count_of(const type& array, const token& at) {
    if (array.count >= 0)
        return array.count;
    const value length = array.length != nullptr ? evaluate(*array.length) : inexplicable("", at);
    return length.is_number() ? std::clamp<std::int64_t>(length.bits, 0, limits::listing_memory + 1)
                              : assumed_length;
}

std::int64_t machine::size_of(const type& of, const token& at) {
    if (!of.is_aggregate())
        return of.size;
    const depth_guard nested{depth_, deepest_run, at};
    if (of.is == type::kind::record)
        return layout_of(*of.members, at).size;
    return std::min(count_of(of, at) * size_of(*of.target, at), limits::listing_memory + 1);
}

const machine::layout& machine::layout_of(const record& members, const token& at) {
    if (const auto known = layouts_.find(&members); known != layouts_.end())
        return known->second;
    layout made;
    std::int64_t next_bit = 0;
    for (const variable& each : members.fields) {
        spend(at);
        const std::int64_t size = size_of(*each.of, at);
        const type* inner = each.of;
        while (inner->is == type::kind::array)
            inner = inner->target;
        const std::int64_t alignment =
            inner->is == type::kind::record ? layout_of(*inner->members, at).alignment : inner->size;
        const bool packs = each.bit_count != nullptr && !each.of->is_aggregate();
        const std::int64_t bits =
            packs ? std::clamp<std::int64_t>(evaluate(*each.bit_count).bits, 0, 8 * size) : 0;
        std::int64_t first = members.is_union ? 0 : next_bit;
        if (bits == 0 || first % (8 * size) + bits > 8 * size)
            first = rounded_up(first, 8 * alignment);
        const std::int64_t offset = first / 8 / alignment * alignment;
        next_bit = first + (packs ? bits : 8 * size);
        if (!packs || each.name != nullptr)
            made.fields.push_back({&each, each.of, offset, static_cast<std::uint8_t>(first - 8 * offset),
                                   static_cast<std::uint8_t>(bits)});
        made.alignment = std::max(made.alignment, alignment);
        made.size = std::max(made.size, offset + size);
    }
    made.size =
        rounded_up(std::clamp<std::int64_t>(made.size, 1, limits::listing_memory + 1), made.alignment);
    return layouts_.emplace(&members, std::move(made)).first->second;
}

std::optional<location> machine::find_field(const location& object, std::string_view name, const token& at) {
    if (object.of->is != type::kind::record)
        return std::nullopt;
    const depth_guard nested{depth_, deepest_run, at};
    const std::vector<field>& fields = layout_of(*object.of->members, at).fields;
    spend(at, 1 + static_cast<std::int64_t>(fields.size()) / 16);
    for (const field& each : fields)
        if (each.declared->name != nullptr && each.declared->name->text == name)
            return each.in(object);
    for (const field& each : fields)
        if (const auto found =
                each.declared->name == nullptr ? find_field(each.in(object), name, at) : std::nullopt)
            return found;
    return std::nullopt;
}

const record* machine::class_of(const type& of) const {
    if (of.is == type::kind::record)
        return of.members;
    const auto found = of.is == type::kind::opaque ? unit_.tags.find(of.name) : unit_.tags.end();
    return found != unit_.tags.end() ? found->second : nullptr;
}

bool machine::derives(const record* from, std::string_view base, const token& at) {
    if (from == nullptr || from->name == base)
        return from != nullptr && !base.empty();
    const depth_guard nested{depth_, deepest_run, at};
    spend(at);
    return std::any_of(from->fields.begin(), from->fields.begin() + static_cast<std::ptrdiff_t>(from->bases),
                       [&](const variable& each) { return derives(each.of->members, base, at); });
}

} // namespace oledsim::listing
