#include "model/core/page_ram.h"

#include <algorithm>
#include <bitset>
#include <cstring>
#include <random>

namespace oledsim {

page_ram::page_ram() {
    std::minstd_rand noise{1306};
    for (page_bytes& page : bits_)
        for (std::uint8_t& byte : page)
            byte = static_cast<std::uint8_t>(noise() >> 11);
}

void page_ram::write_transposed(const chip& part, const registers& regs, std::uint8_t value) {
    for (int bit = 0; bit < 8; ++bit) {
        const ram_cell cell = cell_of(part, regs, {regs.page.at, regs.column.at, bit});
        const auto mask = static_cast<std::uint8_t>(1 << (cell.row % 8));
        std::uint8_t& byte = bits_[cell.row / 8][cell.seg];
        byte = static_cast<std::uint8_t>((value >> bit & 1) != 0 ? byte | mask : byte & ~mask);
        written_[cell.row / 8][cell.seg] |= mask;
    }
}

std::uint8_t page_ram::read(const chip& part, const registers& regs) const {
    int value = 0;
    if (regs.column.at < columns_in(part, regs.mode))
        for (int index = 0; index < 8; ++index)
            value |= bit(cell_of(part, regs, {regs.page.at, regs.column.at, index})) ? 1 << index : 0;
    return static_cast<std::uint8_t>(value);
}

int page_ram::ones(int pages) const {
    static_assert(max_segs % sizeof(std::uint32_t) == 0);
    std::size_t count = 0;
    for (int page = 0; page < pages; ++page) {
        for (std::size_t seg = 0; seg < max_segs; seg += sizeof(std::uint32_t)) {
            std::uint32_t word = 0;
            std::memcpy(&word, &bits_[page][seg], sizeof word);
            count += std::bitset<32>{word}.count();
        }
    }
    return static_cast<int>(count);
}

void page_ram::scroll(const chip& part, const registers& regs, const scroll_setup& setup,
                      std::int64_t columns) {
    const int width = setup.last_column - setup.first_column + 1;
    if (width < 1)
        return;
    const int first_seg = remapped(part, regs, regs.seg_remap ? setup.last_column : setup.first_column);
    const std::int64_t upward = regs.seg_remap ? -columns : columns;
    const std::int64_t new_first = (width - upward % width) % width;
    const int incoming = remapped(part, regs, columns > 0 ? setup.first_column : setup.last_column);
    for (int page = setup.first_page; page <= setup.last_page; ++page) {
        for (page_bytes* bytes : {&bits_[page], &written_[page]}) {
            auto* const begin = bytes->data() + first_seg;
            std::rotate(begin, begin + new_first, begin + width);
        }
        if (setup.blanks) {
            bits_[page][incoming] = 0;
            written_[page][incoming] = 0xFF;
        }
    }
}

} // namespace oledsim
