// The encodings are those of the Armv7-M Architecture Reference Manual, A5. The cycles are those of the
// Cortex-M0, M3 and M4 Technical Reference Manuals' instruction tables, and an estimate where flash is read.
#include "bridges/stm32/thumb.h"

#include <algorithm>
#include <bitset>

namespace oledsim::stm32 {
namespace {

constexpr unsigned stack_pointer = 13;
constexpr unsigned program_counter = 15;

unsigned count_ones(unsigned bits) {
    return static_cast<unsigned>(std::bitset<16>{bits}.count());
}

class block_reader {
public:
    block_reader(block& out, const core_pace& pace) : out_{out}, pace_{pace} {}

    void read_narrow(unsigned code) {
        const bool loads = (code & 0x0800) != 0;
        const unsigned base = code >> 3 & 7;
        const unsigned small = code >> 6 & 31;
        if (code >> 11 == 0x09)
            return transfer({0, false, program_counter, {}, 0, 0, 1, {}}, 1);
        switch (code >> 12) {
        case 0x5: return transfer({0, (code >> 9 & 7) < 3, base, code >> 6 & 7, 0, 0, 1, {}}, 1);
        case 0x6: return single(!loads, base, small * 4);
        case 0x7: return single(!loads, base, small);
        case 0x8: return single(!loads, base, small * 2);
        case 0x9: return single(!loads, stack_pointer, 0);
        case 0xC: return several(!loads, code >> 8 & 7, count_ones(code & 0xFF));
        default: break;
        }
        if ((code & 0xF600) == 0xB400) { // push, pop
            if (loads && (code & 0x0100) != 0)
                out_.exit = block_exit::computed_jump;
            return several(!loads, stack_pointer, count_ones(code & 0x1FF));
        }
        if ((code & 0xFF00) == 0x4700 || (code & 0xFF87) == 0x4687) // bx, blx, mov pc
            out_.exit = (code & 0xFF80) == 0x4780 ? block_exit::call : block_exit::computed_jump;
        if (code == 0xBF10 || code == 0xBF20)
            out_.exit = code == 0xBF10 ? block_exit::yield : block_exit::wait_for_event;
        out_.sends_event = out_.sends_event || code == 0xBF40;
        out_.changes_masks = out_.changes_masks || (code & 0xFFE0) == 0xB660;
        // An IT can be folded into the instruction before it.
        spend((code & 0xFF00) == 0xBF00 && (code & 0x0F) != 0 ? 0 : 1, 1);
    }

    void read_wide(unsigned first, unsigned second) {
        const bool loads = (first & 0x10) != 0;
        const unsigned base = first & 15;
        if ((first & 0xFE00) == 0xF800) {
            if (loads && second >> 12 == program_counter)
                out_.exit = block_exit::computed_jump;
            const std::uint32_t small = (second & 0x200) != 0 ? second & 0xFF : 0 - (second & 0xFF);
            if ((first & 0x80) != 0 || (second & 0x800) != 0)
                return single(!loads, base,
                              (first & 0x80) != 0     ? second & 0xFFF
                              : (second & 0x400) != 0 ? small
                                                      : 0);
            return transfer({0, !loads, base, second & 15, second >> 4 & 3, 0, 1, {}}, 1);
        }
        if ((first & 0xFE40) == 0xE800 && loads && (second & 0x8000) != 0)
            out_.exit = block_exit::computed_jump;
        if ((first & 0xFE00) == 0xE800) // ldm and stm; or ldrd, strd, ldrex, strex and tbb
            return several(!loads, base, (first & 0x40) != 0 ? 2 : count_ones(second));
        if ((first & 0xEC00) == 0xEC00) {
            out_.uses_fpu = true;
            const bool divides =
                (first & 0xFFB0) == 0xEE80 || ((first & 0xFFBF) == 0xEEB1 && (second & 0xC0) == 0xC0);
            return spend(1, divides ? 14 : 3);
        }
        if ((first & 0xF800) == 0xF000 && (second & 0xD000) == 0xD000)
            out_.exit = block_exit::call;
        if ((first & 0xFFC0) == 0xF380 && (second & 0xD000) == 0x8000) { // msr, hints and barriers
            out_.changes_masks = true;
            return spend(1, 4);
        }
        if ((first & 0xFFD0) == 0xFB90) // sdiv, udiv
            return spend(2, 12);
        spend(1, (first & 0xFF80) == 0xFB80 ? 7 : (first & 0xFF80) == 0xFB00 ? 2 : 1);
    }

private:
    void spend(unsigned fastest, unsigned slowest) { out_.cost += cycle_range::between(fastest, slowest); }
    void single(bool stores, unsigned base, std::uint32_t offset) {
        transfer({0, stores, base, {}, 0, offset, 1, {}}, 1);
    }
    void several(bool stores, unsigned base, unsigned words) {
        transfer({0, stores, base, {}, 0, 0 - 1024U, 2048, {}}, words);
    }

    void transfer(data_access access, unsigned words) {
        // From the M3 on, neighbouring loads and stores overlap.
        spend(words + (pace_.core == core_model::m0 || words > 1 ? 1 : 0),
              words + 1 + (access.base == program_counter ? pace_.wait_states : 0));
        (access.stores ? out_.stores : out_.loads) = true;
        access.at = out_.last;
        access.done = out_.cost;
        if (access.base != stack_pointer && access.base != program_counter)
            out_.accesses.push_back(access);
    }

    block& out_;
    const core_pace& pace_;
};

} // namespace

cycle_range core_pace::taken_branch() const {
    return core == core_model::m0 ? cycle_range::between(2, 2 + wait_states)
                                  : cycle_range::between(1, 3 + wait_states);
}

block read_block(address start, const std::uint8_t* code, std::uint32_t size, const core_pace& pace) {
    block read;
    read.start = read.last = start;
    read.end = start + size;
    block_reader reader{read, pace};
    const auto halfword = [&](std::uint32_t at) {
        return code != nullptr && at + 2 <= size ? unsigned{code[at]} | unsigned{code[at + 1]} << 8 : 0U;
    };
    for (std::uint32_t at = 0; at < size; at += 2) {
        read.last = start + at;
        if (halfword(at) >> 11 < 0x1D) {
            reader.read_narrow(halfword(at));
        } else {
            reader.read_wide(halfword(at), halfword(at + 2));
            at += 2;
        }
    }
    // At its slowest, the core waits for the flash.
    const std::uint64_t slowest = (read.cost.mean + read.cost.leeway) / 2;
    const std::uint64_t fetching =
        std::max<std::uint64_t>(size * (pace.wait_states + 1) / pace.flash_line, 1);
    read.cost += cycle_range::between(0, static_cast<unsigned>(std::max(fetching, slowest) - slowest));
    return read;
}

} // namespace oledsim::stm32
