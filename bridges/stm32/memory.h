#pragma once

#include "bridges/common/elf_file.h"
#include "bridges/stm32/family.h"

namespace oledsim::stm32 {

/// Flash and RAM. They outlast a reset.
class memory {
public:
    struct region {
        address_range range;
        std::vector<std::uint8_t> bytes;
        bool writable = true;
        /// How much of it the core has been given. RAM above the first stack is seldom used, and to leave it
        /// out until it is makes comparing quick.
        address reached = range.size;
    };

    /// Throws input_error if the program is not for this family's flash.
    memory(const family& chip, const std::vector<bridge::segment>& program);

    std::vector<region>& regions() { return regions_; }
    /// Null unless all of it is in one region.
    std::uint8_t* find(address at, std::size_t size);
    /// 0 where there is no memory.
    std::uint32_t word(address at);
    address vector_table() const { return vector_table_; }

    /// For telling whether a loop changes anything.
    void remember_ram();
    bool ram_is_unchanged() const;

private:
    std::vector<region> regions_;
    /// The first regions are RAM.
    std::vector<std::vector<std::uint8_t>> remembered_;
    address vector_table_ = ~address{};
};

} // namespace oledsim::stm32
