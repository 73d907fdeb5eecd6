#pragma once

#include "model/base/input_error.h"
#include "testbench/io/input_file.h"

#include <vector>

namespace oledsim {

/// Little-endian numbers from a stream. Running out of bytes is an input_error that gives the place.
class binary_reader {
public:
    binary_reader(std::unique_ptr<byte_stream> stream, std::string name)
        : stream_{std::move(stream)}, name_{std::move(name)}, buffer_(std::size_t{1} << 14) {}

    bool at_end() {
        if (at_ == filled_) {
            passed_ += filled_;
            filled_ = stream_->read(buffer_.data(), buffer_.size());
            at_ = 0;
        }
        return filled_ == 0;
    }

    std::uint8_t byte() {
        if (at_end())
            throw error("the data is cut off");
        return static_cast<std::uint8_t>(buffer_[at_++]);
    }

    std::uint64_t number(int bytes) {
        std::uint64_t value = 0;
        for (int i = 0; i < bytes; ++i)
            value |= std::uint64_t{byte()} << 8 * i;
        return value;
    }

    std::uint64_t offset() const { return passed_ + at_; }
    input_error error(const std::string& cause) const {
        return {name_, cause + " at byte " + std::to_string(offset())};
    }

private:
    std::unique_ptr<byte_stream> stream_;
    std::string name_;
    std::vector<char> buffer_;
    std::size_t at_ = 0;
    std::size_t filled_ = 0;
    std::uint64_t passed_ = 0;
};

} // namespace oledsim
