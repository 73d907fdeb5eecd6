// The measurements of docs/performance.md. scripts/benchmark runs this in an empty folder.
#include "benchmark/measure.h"

#include <fmt/format.h>

#include <algorithm>

extern "C" int sc_main(int /*argc*/, char** /*argv*/) {
    return 0;
}

int main(int argc, char** argv) {
    using namespace oledsim::benchmark;
    const std::vector<std::string> words(argv + 1, argv + argc);
    const std::vector<std::pair<std::string, std::function<void()>>> groups{
        {"sigrok", [&] { against_sigrok(words[0], words[2]); }},
        {"limit", [&] { against_the_limit(words[0], words[2]); }},
        {"kernel", against_bare_kernel},
        {"simavr", against_simavr},
        {"short", [&] { short_runs(words[0], words[1] + "/traces"); }},
        {"firmware", [&] { firmware_pace(words[0], words[1]); }},
        {"growth", [&] { growing_input(words[0]); }}};
    const auto chosen = std::find_if(groups.begin(), groups.end(), [&](const auto& group) {
        return words.size() == 4 && group.first == words[3];
    });
    if (words.size() != 3 && chosen == groups.end()) {
        fmt::print(stderr, "usage: oledsim-benchmark PROGRAM ROOT CAPTURES "
                           "[sigrok|limit|kernel|simavr|short|firmware|growth]\n");
        return 2;
    }
    try {
        for (auto group = groups.begin(); group != groups.end(); ++group)
            if (chosen == groups.end() || chosen == group)
                group->second();
    } catch (const std::exception& error) {
        fmt::print(stderr, "oledsim-benchmark: {}\n", error.what());
        return 1;
    }
}
