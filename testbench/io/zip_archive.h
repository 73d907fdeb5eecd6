#pragma once

#include "testbench/io/input_file.h"

#include <vector>

struct zip;

namespace oledsim {

class zip_archive {
public:
    explicit zip_archive(const input_file& file);
    zip_archive(const zip_archive&) = delete;
    zip_archive& operator=(const zip_archive&) = delete;
    ~zip_archive();

    const std::string& name() const { return name_; }
    bool has(const std::string& member) const;
    /// The members `prefix` + first, `prefix` + (first + 1) and so on. A gap in the numbers is an error.
    std::vector<std::string> numbered(const std::string& prefix, int first) const;
    std::uint64_t size_of(const std::vector<std::string>& members) const;

    /// The members one after the other. The stream must not outlive the archive.
    std::unique_ptr<byte_stream> open(std::vector<std::string> members) const;
    std::string read(const std::string& member) const;

private:
    std::string name_;
    zip* archive_ = nullptr;
};

} // namespace oledsim
