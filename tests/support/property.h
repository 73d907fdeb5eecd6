// RapidCheck, for tests that are written with GoogleTest's assertions. Its header is slow to compile, so only
// property.cpp has it.
#pragma once

#include "tests/support/wave.h"

#include <algorithm>
#include <initializer_list>

namespace oledsim::test {

/// Under sanitizers, which are there for other faults, each case takes far longer.
constexpr int cases_to_try(int usual) {
    return sizeof(SANITIZER_FLAGS) > 1 ? std::max(usual / 10, 1) : usual;
}

/// Runs `property` on random cases, and reports the failures of the smallest that fails. The cases are the
/// same each time, unless RC_PARAMS asks for others, as in "seed=7 max_success=1000".
void for_all(int usual_cases, const std::function<void()>& property);

/// What a property picks its case with. Each shrinks towards its first or lowest value.
namespace any {

int between(int low, int high);
int one_of(std::initializer_list<int> values);
template <class Range>
auto element_of(const Range& all) {
    return all[between(0, static_cast<int>(all.size()) - 1)];
}
bool flag();
std::uint8_t byte();
/// One at least.
byte_list bytes(int most);
/// For bulk whose values do not matter, as one pick.
byte_list noise(std::size_t count);

} // namespace any
} // namespace oledsim::test
