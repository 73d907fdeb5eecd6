#include "testbench/input/source/c/syntax.h"

#include <array>

namespace oledsim::listing {

const type* integer_type(int size, bool is_signed) {
    constexpr type::kind integer = type::kind::integer;
    static constexpr std::array<type, 8> all{{{integer, 1, false},
                                              {integer, 1, true},
                                              {integer, 2, false},
                                              {integer, 2, true},
                                              {integer, 4, false},
                                              {integer, 4, true},
                                              {integer, 8, false},
                                              {integer, 8, true}}};
    return &all[(size == 8 ? 6 : size / 2 * 2) + (is_signed ? 1 : 0)];
}

const type* plain_type(type::kind which) {
    static constexpr std::array<type, 5> all{{{type::kind::nothing, 1},
                                              {type::kind::boolean, 1, false},
                                              {type::kind::floating},
                                              {type::kind::automatic},
                                              {type::kind::opaque}}};
    for (const type& each : all)
        if (each.is == which)
            return &each;
    return &all.back();
}

const type* unit::pointer_to(const type* target) {
    const type*& known = pointers_[target];
    if (known == nullptr)
        known = &types.emplace_back(type{type::kind::pointer, 4, false, target});
    return known;
}

const type* unit::array_of(const type* element, std::int64_t count, const node* length) {
    return &types.emplace_back(type{type::kind::array, 0, false, element, length, count});
}

record& unit::record_named(std::string_view name) {
    if (const auto known = tags.find(name); known != tags.end())
        return *known->second;
    record& added = records.emplace_back();
    added.name = name;
    added.as_type =
        &types.emplace_back(type{type::kind::record, 0, false, nullptr, nullptr, -1, &added, name});
    if (!name.empty()) {
        tags[name] = &added;
        type_names.emplace(name, added.as_type);
    }
    return added;
}

} // namespace oledsim::listing
