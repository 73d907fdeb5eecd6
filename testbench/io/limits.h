// Bounds on what a file may ask of the program, far above real use. docs/inputs.md lists them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace oledsim::limits {

inline constexpr std::size_t line_bytes = std::size_t{8} << 20;
/// For files that are read whole: pictures, module files, listings and the headers of archives.
inline constexpr std::size_t whole_file_bytes = std::size_t{16} << 20;
/// An ELF file with its debug information.
inline constexpr std::size_t firmware_bytes = std::size_t{128} << 20;
inline constexpr std::uint64_t unpacked_bytes = std::uint64_t{32} << 30;
/// Bytes that one line of a script may send, repeats included.
inline constexpr std::uint64_t bytes_per_statement = std::uint64_t{1} << 22;
inline constexpr std::uint64_t bytes_per_script = std::uint64_t{1} << 27;
inline constexpr std::size_t channels = 100'000;
inline constexpr std::size_t nesting = 200;
/// For each function of a listing that is tried as its init.
inline constexpr std::int64_t listing_steps = 50'000'000;
inline constexpr std::int64_t listing_memory = std::int64_t{1} << 22;
inline constexpr int picture_side = 8192;

} // namespace oledsim::limits
