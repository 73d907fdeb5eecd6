#pragma once

#include "tests/support/wave.h"

#include <algorithm>
#include <random>

namespace oledsim::test {

/// How many random cases to try. Under sanitizers, which are there for other faults, each takes far longer.
constexpr unsigned cases_to_try(unsigned usual) {
    return sizeof(SANITIZER_FLAGS) > 1 ? std::max(usual / 10, 1U) : usual;
}

/// Seeded, so that a failure repeats.
class dice {
public:
    explicit dice(unsigned seed) : engine_{seed} {}

    int between(int low, int high) {
        return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1));
    }
    std::uint8_t byte() { return static_cast<std::uint8_t>(between(0, 255)); }
    byte_list bytes(int most) {
        byte_list values(between(1, most));
        std::generate(values.begin(), values.end(), [&] { return byte(); });
        return values;
    }
    int one_of(std::initializer_list<int> values) {
        return values.begin()[between(0, static_cast<int>(values.size()) - 1)];
    }

private:
    std::mt19937 engine_;
};

} // namespace oledsim::test
