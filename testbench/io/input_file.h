#pragma once

#include "testbench/io/file_handle.h"

#include <memory>

namespace oledsim {

class byte_stream {
public:
    byte_stream() = default;
    byte_stream(const byte_stream&) = delete;
    byte_stream& operator=(const byte_stream&) = delete;
    virtual ~byte_stream() = default;

    /// Returns 0 only at the end.
    virtual std::size_t read(char* into, std::size_t most) = 0;

    /// Returns less than `size` only at the end.
    std::size_t fill(char* into, std::size_t size);
    /// The rest; an error that names `what` if it is more than limits::whole_file_bytes.
    std::string read_all(const std::string& what);
};

/// A file that can be read from its start any number of times, and that is unpacked if it is gzip.
/// Standard input and pipes are first copied to a temporary file.
class input_file {
public:
    /// "-" is standard input.
    explicit input_file(const std::string& path);
    /// For text that the program holds in memory.
    input_file(std::string name, std::string_view content);

    /// For what another program has written.
    input_file(std::string name, file_handle content) : name_{std::move(name)}, file_{std::move(content)} {}

    /// For messages.
    const std::string& name() const { return name_; }
    /// Where `path`, as written inside this file, points.
    std::string resolve(const std::string& path) const;

    /// The stream must not outlive this object.
    std::unique_ptr<byte_stream> open() const;
    std::string head(std::size_t size) const;
    /// The content, unpacked, in a file that can seek.
    const file_handle& seekable() const;
    /// How much of the file the latest stream has read, from 0 to 1.
    double progress() const;

private:
    void look_for_gzip();

    std::string name_;
    std::string folder_;
    file_handle file_;
    bool gzip_ = false;
    mutable file_handle unpacked_;
    mutable std::uint64_t position_ = 0;
};

} // namespace oledsim
