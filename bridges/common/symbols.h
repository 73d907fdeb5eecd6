// From an address to its function and source line: by the symbol table, and by DWARF or stabs.
#pragma once

#include "bridges/common/elf_file.h"

#include <map>

struct Dwarf;

namespace oledsim::bridge {

struct code_frame {
    /// Its address, where it has no name.
    std::string function;
    std::string file;
    std::uint32_t line = 0;
};

class symbols {
public:
    /// `file` may be null, and must outlive this object.
    explicit symbols(const elf_file* file) : file_{file} {}
    symbols(const symbols&) = delete;
    symbols& operator=(const symbols&) = delete;
    ~symbols();

    /// Never empty. Functions that were inlined there come first, the innermost at the front.
    const std::vector<code_frame>& at(std::uint32_t address);

private:
    struct function {
        std::string name;
        std::uint32_t size = 0;
    };

    void read_functions();
    void read_stabs();
    std::vector<code_frame> from_dwarf(std::uint32_t address, std::uint32_t function_start) const;

    const elf_file* file_;
    bool read_ = false;
    Dwarf* dwarf_ = nullptr;
    std::map<std::uint32_t, function> functions_;
    /// From stabs, which is what avr-gcc -g writes.
    std::map<std::uint32_t, std::pair<std::string_view, std::uint32_t>> lines_;
    std::map<std::uint32_t, std::vector<code_frame>> known_;
};

} // namespace oledsim::bridge
