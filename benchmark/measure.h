#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace oledsim::benchmark {

using seconds = std::chrono::duration<double>;
/// Does the work once, and says how long the part that counts took.
using contender = std::function<seconds()>;

seconds time_of(const std::function<void()>& work);
/// The median time of each. They take turns, so that a busy spell of the machine hits all alike.
std::vector<seconds> race(int rounds, const std::vector<contender>& contenders);

void print_row(const std::string& what, const std::string& figures, const std::string& outcome);
std::string in_ms(seconds time);
/// Throws unless `holds`: the speed of a wrong result is of no interest.
void require(bool holds, const std::string& what);

inline constexpr std::size_t frame_bytes = 1024;
/// The same on every run.
std::vector<std::uint8_t> random_frames(int count);
/// Lights a 128x64 SSD1306 in horizontal mode and sends the frames. `opening` is script text that comes
/// first.
std::string script_of(const std::string& opening, const std::vector<std::uint8_t>& frames);

// The groups of measurements. `oledsim` is the program, and `captures` may name no folder.
void against_sigrok(const std::string& oledsim, const std::string& captures);
void against_the_limit(const std::string& oledsim, const std::string& captures);
void short_runs(const std::string& oledsim, const std::string& traces);
/// `root` is the top of the source tree.
void firmware_pace(const std::string& oledsim, const std::string& root);
void growing_input(const std::string& oledsim);
void against_bare_kernel();
void against_simavr();

} // namespace oledsim::benchmark
