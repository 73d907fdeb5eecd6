#include "tests/support/property.h"

#include <gtest/gtest-spi.h>
#include <rapidcheck.h>

#include <cstdlib>
#include <random>
#include <sstream>

namespace oledsim::test {
namespace {

/// What GoogleTest would have reported.
std::string failures_of(const std::function<void()>& property) {
    testing::TestPartResultArray results;
    {
        const testing::ScopedFakeTestPartResultReporter intercept{&results};
        property();
    }
    std::ostringstream text;
    for (int i = 0; i < results.size(); ++i)
        if (results.GetTestPartResult(i).failed())
            text << results.GetTestPartResult(i);
    return text.str();
}

} // namespace

void for_all(int usual_cases, const std::function<void()>& property) {
    setenv("RC_PARAMS", "seed=1", 0);
    rc::detail::TestParams params = rc::detail::configuration().testParams;
    if (std::string_view{std::getenv("RC_PARAMS")}.find("max_success") == std::string_view::npos)
        params.maxSuccess = cases_to_try(usual_cases);
    const auto holds = [&] {
        if (const std::string failures = failures_of(property); !failures.empty())
            RC_FAIL(failures);
    };
    const std::string name = testing::UnitTest::GetInstance()->current_test_info()->name();
    const auto result = rc::detail::checkTestable(holds, rc::detail::TestMetadata{name, name}, params);
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

namespace any {

int between(int low, int high) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

int one_of(std::initializer_list<int> values) {
    return values.begin()[between(0, static_cast<int>(values.size()) - 1)];
}

bool flag() {
    return between(0, 1) == 1;
}

std::uint8_t byte() {
    return static_cast<std::uint8_t>(between(0, 255));
}

byte_list bytes(int most) {
    const auto each = rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint8_t>());
    return *rc::gen::resize(most, rc::gen::nonEmpty(rc::gen::container<byte_list>(each)));
}

byte_list noise(std::size_t count) {
    std::minstd_rand next{static_cast<unsigned>(between(1, 1'000'000))};
    byte_list values(count);
    std::generate(values.begin(), values.end(), [&] { return static_cast<std::uint8_t>(next() >> 8); });
    return values;
}

} // namespace any
} // namespace oledsim::test
