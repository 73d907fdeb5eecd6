#include "benchmark/measure.h"

#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <stdexcept>

namespace oledsim::benchmark {

seconds time_of(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::steady_clock::now() - start;
}

std::vector<seconds> race(int rounds, const std::vector<contender>& contenders) {
    std::vector<std::vector<seconds>> times(contenders.size());
    for (int round = 0; round < rounds; ++round)
        for (std::size_t i = 0; i < contenders.size(); ++i)
            times[i].push_back(contenders[i]());
    std::vector<seconds> medians;
    for (std::vector<seconds>& each : times) {
        std::sort(each.begin(), each.end());
        medians.push_back(each[each.size() / 2]);
    }
    return medians;
}

void print_row(const std::string& what, const std::string& figures, const std::string& outcome) {
    fmt::print("{:34} {:46} {}\n", what, figures, outcome);
    std::fflush(stdout);
}

std::string in_ms(seconds time) {
    return fmt::format("{:.1f} ms", time.count() * 1e3);
}

void require(bool holds, const std::string& what) {
    if (!holds)
        throw std::runtime_error{"this does not hold: " + what};
}

std::vector<std::uint8_t> random_frames(int count) {
    std::mt19937 engine{1};
    std::vector<std::uint8_t> bytes(count * frame_bytes);
    std::generate(bytes.begin(), bytes.end(), [&] { return static_cast<std::uint8_t>(engine()); });
    return bytes;
}

std::string script_of(const std::string& opening, const std::vector<std::uint8_t>& frames) {
    std::string script = opening + "\ncmd 8D 14 20 00 AF\n";
    for (auto frame = frames.begin(); frame != frames.end(); frame += frame_bytes)
        script += fmt::format("data {:02X}\n", fmt::join(frame, frame + frame_bytes, " "));
    return script;
}

} // namespace oledsim::benchmark
