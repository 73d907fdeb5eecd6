// An ELF file in memory, read through libelf.
#pragma once

#include "testbench/input/program/bridge_link.h"

#include <memory>

struct Elf;

namespace oledsim::bridge {

/// What a programmer writes at one address.
struct segment {
    std::uint32_t address = 0;
    std::string bytes;
};

class elf_file {
public:
    /// Throws input_error.
    explicit elf_file(std::string content);
    elf_file(const elf_file&) = delete;
    elf_file& operator=(const elf_file&) = delete;
    ~elf_file();

    /// Of firmware, by their load addresses. Throws input_error.
    std::vector<segment> segments() const;
    /// Empty if there is none of that name.
    std::string_view section(std::string_view name) const;
    std::string_view content() const { return content_; }
    Elf* handle() const { return handle_; }

private:
    std::string_view part(std::uint64_t offset, std::uint64_t size) const;

    std::string content_;
    Elf* handle_;
};

} // namespace oledsim::bridge
