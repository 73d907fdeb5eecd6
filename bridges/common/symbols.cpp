#include "bridges/common/symbols.h"

#include <cxxabi.h>
#include <dwarf.h>
#include <elfutils/libdw.h>
#include <fmt/format.h>
#include <gelf.h>

#include <algorithm>
#include <utility>

namespace oledsim::bridge {
namespace {

/// Without parameters, and without the suffix of a copy that the compiler made.
std::string plain_name(const std::string& symbol) {
    const std::string stem = symbol.substr(0, symbol.find('.', 1));
    const std::unique_ptr<char, void (*)(void*)> demangled{
        stem.rfind("_Z", 0) == 0 ? abi::__cxa_demangle(stem.c_str(), nullptr, nullptr, nullptr) : nullptr,
        std::free};
    const std::string name = demangled ? demangled.get() : stem;
    return name.substr(0, std::min<std::size_t>(name.find_first_of("(<", 1), 80));
}

std::string text_or_empty(const char* text) {
    return text != nullptr ? text : "";
}

Dwarf_Word number_in(Dwarf_Die& entry, unsigned attribute) {
    Dwarf_Attribute found{};
    Dwarf_Word value = 0;
    dwarf_formudata(dwarf_attr(&entry, attribute, &found), &value);
    return value;
}

/// Appends the functions below `parent` that hold the address, outermost first. The linker leaves those that
/// it dropped at address 0, where an AVR has real code, so the outermost must begin where its symbol does.
void collect_scopes(Dwarf_Die parent, Dwarf_Addr address, Dwarf_Addr start, int depth,
                    std::vector<Dwarf_Die>& found) {
    Dwarf_Die child{};
    if (depth > 32 || dwarf_child(&parent, &child) != 0)
        return;
    const std::size_t before = found.size();
    do {
        const int tag = dwarf_tag(&child);
        const bool holds = tag != DW_TAG_namespace && dwarf_haspc(&child, address) == 1;
        if (Dwarf_Addr low = start;
            holds && tag == DW_TAG_subprogram && dwarf_lowpc(&child, &low) == 0 && low == 0 && start != 0)
            continue;
        if (holds && (tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine))
            found.push_back(child);
        if (holds || tag == DW_TAG_namespace)
            collect_scopes(child, address, start, depth + 1, found);
    } while (found.size() == before && dwarf_siblingof(&child, &child) == 0);
}

} // namespace

symbols::~symbols() {
    dwarf_end(dwarf_);
}

void symbols::read_functions() {
    Elf* const elf = file_->handle();
    GElf_Ehdr header{};
    const std::uint32_t thumb_bit =
        gelf_getehdr(elf, &header) != nullptr && header.e_machine == EM_ARM ? 1 : 0;
    for (Elf_Scn* table = nullptr; (table = elf_nextscn(elf, table)) != nullptr;) {
        GElf_Shdr head{};
        Elf_Data* const data = gelf_getshdr(table, &head) != nullptr && head.sh_type == SHT_SYMTAB
                                   ? elf_getdata(table, nullptr)
                                   : nullptr;
        GElf_Sym symbol{};
        for (int i = 0; data != nullptr && gelf_getsym(data, i, &symbol) != nullptr; ++i) {
            const std::string name = text_or_empty(elf_strptr(elf, head.sh_link, symbol.st_name));
            const bool is_function = GELF_ST_TYPE(symbol.st_info) == STT_FUNC;
            // Routines in assembly often have no type.
            if (name.empty() || symbol.st_shndx == SHN_ABS || symbol.st_shndx == SHN_UNDEF ||
                !(is_function ||
                  (GELF_ST_TYPE(symbol.st_info) == STT_NOTYPE && GELF_ST_BIND(symbol.st_info) == STB_GLOBAL)))
                continue;
            function& known = functions_[static_cast<std::uint32_t>(symbol.st_value) & ~thumb_bit];
            if (known.name.empty() || (is_function && GELF_ST_BIND(symbol.st_info) != STB_WEAK))
                known = {name, static_cast<std::uint32_t>(symbol.st_size)};
        }
    }
}

void symbols::read_stabs() {
    struct stab {
        std::uint32_t text;
        std::uint8_t type;
        std::uint8_t other;
        std::uint16_t line;
        std::uint32_t value;
    };
    enum stab_type : std::uint8_t {
        function_start = 0x24,
        source_line = 0x44,
        source_file = 0x64,
        included_file = 0x84
    };
    const std::string_view table = file_->section(".stab");
    const std::string_view strings = file_->section(".stabstr");
    std::string_view file;
    std::uint32_t start = 0;
    for (std::size_t at = 0; at + sizeof(stab) <= table.size(); at += sizeof(stab)) {
        stab entry{};
        std::memcpy(&entry, table.data() + at, sizeof entry);
        std::string_view text = strings.substr(std::min<std::size_t>(entry.text, strings.size()));
        text = text.substr(0, text.find('\0'));
        if (entry.type == source_file || entry.type == included_file)
            file = text;
        else if (entry.type == function_start)
            start = text.empty() ? 0 : entry.value;
        else if (entry.type == source_line && start != 0)
            lines_[start + entry.value] = {file, entry.line};
    }
}

std::vector<code_frame> symbols::from_dwarf(std::uint32_t address, std::uint32_t function_start) const {
    Dwarf_Die unit{};
    std::vector<Dwarf_Die> scopes;
    for (Dwarf_CU* each = nullptr;
         scopes.empty() && dwarf_get_units(dwarf_, each, &each, nullptr, nullptr, &unit, nullptr) == 0;)
        if (dwarf_haspc(&unit, address) == 1 ||
            dwarf_hasattr(&unit, DW_AT_ranges) + dwarf_hasattr(&unit, DW_AT_high_pc) == 0)
            collect_scopes(unit, address, function_start, 0, scopes);
    std::vector<code_frame> frames;
    Dwarf_Files* files = nullptr;
    if (scopes.empty() || dwarf_getsrcfiles(&unit, &files, nullptr) != 0)
        return frames;
    Dwarf_Line* const row = dwarf_getsrc_die(&unit, address);
    int line = 0;
    dwarf_lineno(row, &line);
    code_frame next{
        {}, text_or_empty(dwarf_linesrc(row, nullptr, nullptr)), static_cast<std::uint32_t>(line)};
    for (auto scope = scopes.rbegin(); scope != scopes.rend(); ++scope) {
        next.function = plain_name(text_or_empty(dwarf_diename(&*scope)));
        frames.push_back(next);
        next = {{},
                text_or_empty(dwarf_filesrc(files, number_in(*scope, DW_AT_call_file), nullptr, nullptr)),
                static_cast<std::uint32_t>(number_in(*scope, DW_AT_call_line))};
    }
    return frames;
}

const std::vector<code_frame>& symbols::at(std::uint32_t address) {
    if (!std::exchange(read_, true) && file_ != nullptr) {
        read_functions();
        read_stabs();
        dwarf_ = dwarf_begin_elf(file_->handle(), DWARF_C_READ, nullptr);
    }
    std::vector<code_frame>& frames = known_[address];
    if (!frames.empty())
        return frames;
    auto within = functions_.upper_bound(address);
    if (within == functions_.begin() ||
        (--within, within->second.size > 0 && address - within->first >= within->second.size))
        return frames = {{fmt::format("0x{:04X}", address), {}, 0}};
    if (dwarf_ != nullptr)
        frames = from_dwarf(address, within->first);
    frames.resize(std::max<std::size_t>(frames.size(), 1));
    frames.back().function = plain_name(within->second.name);
    if (auto row = lines_.upper_bound(address); row != lines_.begin() && (--row)->first >= within->first)
        frames = {{frames.back().function, std::string{row->second.first}, row->second.second}};
    return frames;
}

} // namespace oledsim::bridge
