#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace oledsim {

/// Something that the user gave cannot be used. The message is "FILE:LINE: cause", as far as those are known.
class input_error : public std::runtime_error {
public:
    explicit input_error(const std::string& cause) : std::runtime_error{cause} {}
    input_error(const std::string& file, const std::string& cause) : input_error{file + ": " + cause} {}
    input_error(const std::string& file, std::uint64_t line, const std::string& cause)
        : input_error{file + ":" + std::to_string(line), cause} {}
};

} // namespace oledsim
