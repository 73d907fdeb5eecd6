#pragma once

#include "model/base/input_error.h"

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace oledsim {

/// A write failed because nobody reads the other end any more.
class closed_pipe : public input_error {
public:
    using input_error::input_error;
};

/// An open file descriptor. Each failure is an input_error that names the file.
class file_handle {
public:
    file_handle() = default;
    file_handle(int descriptor, std::string name) : descriptor_{descriptor}, name_{std::move(name)} {}
    file_handle(file_handle&& other) noexcept
        : descriptor_{std::exchange(other.descriptor_, -1)}, name_{std::move(other.name_)} {}
    file_handle& operator=(file_handle&& other) noexcept {
        std::swap(descriptor_, other.descriptor_);
        std::swap(name_, other.name_);
        return *this;
    }
    file_handle(const file_handle&) = delete;
    file_handle& operator=(const file_handle&) = delete;
    ~file_handle();

    /// A file without a name, which vanishes however the program ends.
    static file_handle temporary();
    /// The two ends of a stream.
    static std::array<file_handle, 2> socket_pair();

    int descriptor() const { return descriptor_; }
    std::uint64_t size() const;
    /// Each returns 0 at the end.
    std::size_t read(char* into, std::size_t most) const;
    std::size_t read_at(std::uint64_t offset, char* into, std::size_t most) const;
    void write(std::string_view bytes) const;
    /// Writes all of this file to `target`.
    void copy_to(const file_handle& target) const;

    /// Throws for the system call that has just failed.
    [[noreturn]] void fail(std::string_view action) const;

private:
    int descriptor_ = -1;
    std::string name_;
};

} // namespace oledsim
