#include "testbench/input/program/boards.h"

#include "model/base/input_error.h"
#include "model/base/signals.h"
#include "model/base/text.h"

namespace oledsim {
namespace {

// From the boards' schematics.
constexpr std::string_view uno_digital =
    "PD0 PD1 PD2 PD3 PD4 PD5 PD6 PD7 PB0 PB1 PB2 PB3 PB4 PB5 PC0 PC1 PC2 PC3 PC4 PC5";
constexpr std::string_view uno_analog = "PC0 PC1 PC2 PC3 PC4 PC5";
constexpr std::string_view uno_labels = "SDA=PC4 SCL=PC5 SS=PB2 MOSI=PB3 MISO=PB4 SCK=PB5";
constexpr std::string_view leonardo_digital =
    "PD2 PD3 PD1 PD0 PD4 PC6 PD7 PE6 PB4 PB5 PB6 PB7 PD6 PC7 PB3 PB1 "
    "PB2 PB0 PF7 PF6 PF5 PF4 PF1 PF0";
constexpr std::string_view leonardo_analog = "PF7 PF6 PF5 PF4 PF1 PF0 PD4 PD7 PB4 PB5 PB6 PD6";

constexpr std::array<board_preset, 7> boards{{
    {"uno", "atmega328p", {16e6}, uno_digital, uno_analog, uno_labels},
    {"nano", "atmega328p", {16e6}, uno_digital, uno_analog, uno_labels},
    {"mega",
     "atmega2560",
     {16e6},
     "PE0 PE1 PE4 PE5 PG5 PE3 PH3 PH4 PH5 PH6 PB4 PB5 PB6 PB7 PJ1 PJ0 PH1 PH0 PD3 PD2 PD1 PD0 PA0 PA1 PA2 "
     "PA3 "
     "PA4 PA5 PA6 PA7 PC7 PC6 PC5 PC4 PC3 PC2 PC1 PC0 PD7 PG2 PG1 PG0 PL7 PL6 PL5 PL4 PL3 PL2 PL1 PL0 PB3 "
     "PB2 "
     "PB1 PB0",
     "PF0 PF1 PF2 PF3 PF4 PF5 PF6 PF7 PK0 PK1 PK2 PK3 PK4 PK5 PK6 PK7",
     "SDA=PD1 SCL=PD0 SS=PB0 MOSI=PB2 MISO=PB3 SCK=PB1"},
    {"leonardo",
     "atmega32u4",
     {16e6},
     leonardo_digital,
     leonardo_analog,
     "SDA=PD1 SCL=PD0 SS=PB0 MOSI=PB2 MISO=PB3 SCK=PB1"},
    {"arduboy",
     "atmega32u4",
     {16e6},
     leonardo_digital,
     leonardo_analog,
     "UP=PF7 RIGHT=PF6 LEFT=PF5 DOWN=PF4 A=PE6 B=PB4",
     "sclk=PB1 sdin=PB2 cs=PD6 dc=PD4 res=PD7",
     "Up=UP Down=DOWN Left=LEFT Right=RIGHT Z=A X=B"},
    {"bluepill", "stm32f103", {8e6}},
    {"blackpill", "stm32f411", {25e6}, "", "", "KEY=PA0"},
}};

} // namespace

std::string board_preset::port_pin(const std::string& label) const {
    for (const std::string_view pair : split(labels))
        if (starts_with(pair, label + "="))
            return std::string{pair.substr(label.size() + 1)};
    const bool is_analog = starts_with(label, "A");
    const auto pins = split(is_analog ? analog : digital);
    const auto number = parse_unsigned(label.substr(is_analog || starts_with(label, "D") ? 1 : 0));
    if (number && *number < pins.size())
        return std::string{pins[*number]};
    // A board that has no numbers of its own prints B6 for PB6.
    return digital.empty() && !starts_with(label, "P") ? "P" + label : label;
}

const board_preset& find_board(std::string_view name) {
    for (const board_preset& board : boards)
        if (board.name == lower(name))
            return board;
    throw input_error{"--board: expected " + list_of(names_of(boards), "or") + ", not " + in_quotes(name)};
}

} // namespace oledsim
