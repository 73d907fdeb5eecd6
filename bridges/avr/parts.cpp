#include "bridges/avr/parts.h"

#include "model/base/input_error.h"
#include "model/base/text.h"

#include <sim_avr.h>

#include <algorithm>

namespace oledsim::avr {
namespace {

constexpr std::array<part_facts, 12> families{{
    {"atmega48 atmega88 atmega168 atmega328", "PC5 PC4", "PB5 PB3", {"PD4 PD1"}, "", 0x61, 0x64},
    {"atmega8", "PC5 PC4", "PB5 PB3", {}, ""},
    {"atmega16 atmega32", "PC0 PC1", "PB7 PB5", {}, ""},
    {"atmega164 atmega324 atmega644 atmega1284",
     "PC0 PC1",
     "PB7 PB5",
     {"PB0 PD1", "PD4 PD3"},
     "",
     0x61,
     0x64},
    {"atmega128", "PD0 PD1", "PB1 PB2", {}, ""},
    {"atmega1280 atmega1281 atmega2560 atmega128rfa1 atmega128rfr2",
     "PD0 PD1",
     "PB1 PB2",
     {"PE2 PE1", "PD5 PD3", "PH2 PH1", "PJ2 PJ1"},
     "",
     0x61,
     0x64},
    {"atmega32u4", "PD0 PD1", "PB1 PB2", {"", "PD5 PD3"}, "", 0x61, 0x64},
    {"at90usb162", "", "PB1 PB2", {"", "PD5 PD3"}, "", 0x61, 0x64},
    {"attiny25 attiny45 attiny85", "", "", {}, "PB2 PB1 PB0", 0x46, 0x40},
    {"attiny24 attiny44 attiny84", "", "", {}, "PA4 PA5 PA6", 0x46, 0x20},
    {"attiny2313 attiny4313", "", "", {}, "PB7 PB6 PB5", 0x46},
    {"attiny13", "", "", {}, "", 0x46},
}};
constexpr part_facts no_facts{};

/// The start-up code of avr-libc puts the stack at the end of RAM, which with the size of a vector all but
/// names the part. Where two parts share them, this has the commoner.
struct signature {
    unsigned ram_end;
    bool long_vectors;
    const char* part;
};
constexpr std::array<signature, 11> signatures{{{0x08FF, true, "atmega328p"},
                                                {0x0AFF, true, "atmega32u4"},
                                                {0x21FF, true, "atmega2560"},
                                                {0x04FF, true, "atmega168"},
                                                {0x04FF, false, "atmega88"},
                                                {0x045F, true, "atmega16"},
                                                {0x045F, false, "atmega8"},
                                                {0x085F, true, "atmega32"},
                                                {0x40FF, true, "atmega1284p"},
                                                {0x025F, false, "attiny85"},
                                                {0x015F, false, "attiny45"}}};

std::string stem_of(const std::string& name) {
    return name.substr(0, name.find_last_of("0123456789") + 1);
}

/// avr-libc's note: a header, six memory sizes, a table of offsets, and the strings that they point to.
std::string named_in_note(const bridge::job& code) {
    constexpr std::size_t strings_at = 48;
    const std::string_view note = code.elf ? code.elf->section(".note.gnu.avr.deviceinfo") : "";
    const auto words = split(note.substr(std::min(strings_at, note.size())), {"\0", 1});
    return words.empty() ? "" : lower(words[0]);
}

std::string guessed_from_start_up(const bridge::job& code) {
    const auto first = std::find_if(code.segments.begin(), code.segments.end(),
                                    [](const auto& each) { return each.address == 0; });
    if (first == code.segments.end())
        return {};
    const std::string& flash = first->bytes;
    const auto word = [&](std::size_t at) -> unsigned {
        return at + 1 < flash.size()
                   ? static_cast<std::uint8_t>(flash[at + 1]) << 8 | static_cast<std::uint8_t>(flash[at])
                   : 0;
    };
    const auto constant_of = [](unsigned ldi) { return (ldi >> 4 & 0xF0) | (ldi & 0x0F); };
    // With linker relaxation, a long vector is an rjmp and a nop.
    const bool long_vectors = (word(0) & 0xFE0E) == 0x940C || word(2) == 0;
    for (std::size_t at = 0; at < flash.size(); at += 2) {
        // out SREG, r1; ldi r28, ...; ldi r29, ...
        if (word(at) != 0xBE1F || (word(at + 2) & 0xF0F0) != 0xE0C0 || (word(at + 4) & 0xF0F0) != 0xE0D0)
            continue;
        for (const signature& each : signatures)
            if (each.ram_end == (constant_of(word(at + 4)) << 8 | constant_of(word(at + 2))) &&
                each.long_vectors == long_vectors)
                return each.part;
    }
    return {};
}

bool simavr_has(const std::string& name) {
    avr_t* const core = avr_make_mcu_by_name(name.c_str());
    std::free(core);
    return core != nullptr;
}

} // namespace

part_choice choose_part(const bridge::job& code) {
    const std::string named = named_in_note(code);
    const std::string wanted = !code.part.empty() ? code.part
                               : !named.empty()   ? named
                                                  : guessed_from_start_up(code);
    if (wanted.empty())
        throw input_error{
            "does not show its part; give it with --mcu, such as --mcu atmega328p, or with --board"};
    // A, L, P and V after the number mark a process or a voltage range, and a package may follow a hyphen.
    const std::string stem = stem_of(wanted.substr(0, wanted.find('-')));
    part_choice choice{simavr_has(wanted) ? wanted : simavr_has(stem) ? stem : stem + "p", &no_facts, {}};
    if (!simavr_has(choice.name))
        throw input_error{"simavr has no part " + in_quotes(wanted) +
                          "; give another with --mcu, such as atmega328p, atmega2560 or atmega32u4"};
    for (const part_facts& family : families)
        if (is_among(stem, family.stems))
            choice.facts = &family;
    if (code.part.empty() && named.empty())
        choice.remark = "the part is a guess from the start-up code; --mcu or --board overrides";
    else if (!named.empty() && stem_of(named) != stem)
        choice.remark = "it was built for the " + printable(named);
    else if (ends_with(wanted, "b"))
        choice.remark = "the units that the " + printable(wanted) + " has beyond those are not simulated";
    return choice;
}

} // namespace oledsim::avr
