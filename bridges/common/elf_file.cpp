#include "bridges/common/elf_file.h"

#include "model/base/input_error.h"

#include <gelf.h>

namespace oledsim::bridge {

elf_file::elf_file(std::string content) : content_{std::move(content)} {
    elf_version(EV_CURRENT);
    handle_ = elf_memory(content_.data(), content_.size());
    GElf_Ehdr header{};
    if (handle_ == nullptr || gelf_getehdr(handle_, &header) == nullptr)
        throw input_error{"the ELF file is damaged or cut off"};
}

elf_file::~elf_file() {
    elf_end(handle_);
}

std::string_view elf_file::part(std::uint64_t offset, std::uint64_t size) const {
    return offset <= content_.size() && size <= content_.size() - offset ? content().substr(offset, size)
                                                                         : "";
}

std::vector<segment> elf_file::segments() const {
    GElf_Ehdr header{};
    gelf_getehdr(handle_, &header);
    if (header.e_type == ET_REL)
        throw input_error{"is an object file; give the linked program"};
    if (header.e_type == ET_DYN || !section(".interp").empty() || !section(".note.ABI-tag").empty())
        throw input_error{"is a Linux program, not firmware. To run one, use `oledsim exec -- PROGRAM`"};
    std::vector<segment> found;
    std::size_t count = 0;
    elf_getphdrnum(handle_, &count);
    for (std::size_t i = 0; i < std::min<std::size_t>(count, 64); ++i) {
        GElf_Phdr load{};
        if (gelf_getphdr(handle_, static_cast<int>(i), &load) == nullptr || load.p_type != PT_LOAD ||
            load.p_filesz == 0)
            continue;
        if (part(load.p_offset, load.p_filesz).empty())
            throw input_error{"the ELF file is cut off"};
        // A segment may begin with the file's own headers, as it does behind a boot loader.
        std::uint64_t begin = load.p_offset + load.p_filesz;
        for (Elf_Scn* each = nullptr; (each = elf_nextscn(handle_, each)) != nullptr;)
            if (GElf_Shdr head{}; gelf_getshdr(each, &head) != nullptr && (head.sh_flags & SHF_ALLOC) != 0 &&
                                  head.sh_size > 0 && head.sh_offset >= load.p_offset)
                begin = std::min(begin, head.sh_offset);
        const std::uint64_t skipped = begin < load.p_offset + load.p_filesz ? begin - load.p_offset : 0;
        found.push_back({static_cast<std::uint32_t>(load.p_paddr + skipped),
                         std::string{part(load.p_offset + skipped, load.p_filesz - skipped)}});
    }
    if (found.empty())
        throw input_error{"the ELF file is cut off, or holds no linked program"};
    return found;
}

std::string_view elf_file::section(std::string_view name) const {
    std::size_t names = 0;
    elf_getshdrstrndx(handle_, &names);
    for (Elf_Scn* each = nullptr; (each = elf_nextscn(handle_, each)) != nullptr;) {
        GElf_Shdr head{};
        const char* own =
            gelf_getshdr(each, &head) != nullptr ? elf_strptr(handle_, names, head.sh_name) : nullptr;
        if (own != nullptr && own == name)
            return part(head.sh_offset, head.sh_size);
    }
    return {};
}

} // namespace oledsim::bridge
