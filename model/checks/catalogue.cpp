#include "model/checks/catalogue.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

using code = finding_code;

/// A script that lights a cleared 128x64 glass, with `setup` before the first command and `rest` after AF.
std::string working(std::string_view setup, std::string_view rest = {}) {
    return fmt::format("{}cmd 8D 14 20 00 A1 C8\ndata 00*1024\ncmd AF\n{}", setup, rest);
}

struct limit_text {
    interval which;
    std::string_view effect;
    std::string_view fix;
    std::string_view example;
};

constexpr std::string_view wrong_bits = "Bits can be misread, more so when the part is warm or VDD is low.";
constexpr std::string_view lost_frame = "The chip can miss the start or the end of a transfer.";
constexpr std::string_view wrong_kind = "A command can be stored as a picture byte, or the reverse.";
constexpr std::string_view soft_edge = "A slow edge can count twice; a very fast one rings.";
constexpr std::string_view spi_edge_fix = "Shorten the wires or raise the pins' drive strength.";

constexpr std::array<limit_text, interval_count> limit_texts{{
    {interval::i2c_cycle, "Many parts keep up for a while; none is guaranteed to.", "Lower the I2C clock.",
     "bus i2c 1MHz\n"},
    {interval::i2c_low, wrong_bits, "Lower the I2C clock, or give its low phase a larger share.",
     "timing t_low 1250ns\n"},
    {interval::i2c_high, wrong_bits, "Lower the I2C clock, or give its high phase a larger share.",
     "timing t_high 500ns\n"},
    {interval::i2c_start_hold, lost_frame, "Wait longer between pulling SDA low and pulling SCL low.",
     "timing t_hstart 200ns\n"},
    {interval::i2c_start_setup, lost_frame, "Keep SCL high for longer before a repeated START.",
     "timing t_sstart 200ns\ni2c 3C 00 AE nostop\n"},
    {interval::i2c_stop_setup, lost_frame, "Wait longer between releasing SCL and releasing SDA.",
     "timing t_sstop 200ns\n"},
    {interval::i2c_data_setup, wrong_bits, "Wait longer between setting SDA and releasing SCL.",
     "timing t_sd 50ns\n"},
    {interval::i2c_data_hold,
     "While SCL is still falling, a change of SDA can be taken for a START or a STOP.",
     "Set the delay from SCL falling to SDA changing: the controller's SDA hold or SDADEL setting, or a wait "
     "in bit-banged code.",
     "timing t_hd 100ns\n"},
    {interval::i2c_data_out_hold, "None: the limit is 0, and an earlier edge is a START or a STOP.",
     "Nothing to do. This row marks the edges that the display makes itself.", ""},
    {interval::i2c_idle, lost_frame, "Wait longer between a STOP and the next START.",
     "timing t_idle 500ns\n"},
    {interval::i2c_rise, soft_edge, "Choose the pull-ups for the bus load: smaller ones give a faster rise.",
     "timing t_r 800ns\n"},
    {interval::i2c_fall, soft_edge, "Change the pins' drive strength or the series resistors.",
     "timing t_f 400ns\n"},
    {interval::spi_cycle, "Many parts keep up for a while; none is guaranteed to.", "Lower the SPI clock.",
     "bus spi4 20MHz\n"},
    {interval::spi_low, wrong_bits, "Lower the SPI clock, or keep SCLK low for longer.",
     "bus spi4 4MHz\ntiming t_clkl 10ns\n"},
    {interval::spi_high, wrong_bits, "Lower the SPI clock, or keep SCLK high for longer.",
     "bus spi4 4MHz\ntiming t_clkh 10ns\n"},
    {interval::spi_dc_setup, wrong_kind, "Set D/C# before the byte starts.",
     "bus spi4 4MHz\ntiming t_as 5ns\n"},
    {interval::spi_dc_hold, wrong_kind, "Wait until the SPI controller is idle before changing D/C#.",
     "bus spi4 4MHz\ntiming t_ah 5ns\n"},
    {interval::spi_cs_setup, lost_frame, "Wait longer between lowering CS# and the first clock.",
     "bus spi4 4MHz\ntiming t_css 5ns\n"},
    {interval::spi_cs_hold, lost_frame, "Wait until the SPI controller is idle before raising CS#.",
     "bus spi4 4MHz\ntiming t_csh 5ns\n"},
    {interval::spi_data_setup, wrong_bits,
     "Use SPI mode 0 or 3; in bit-banged code, wait between setting SDIN and raising SCLK.",
     "bus spi4 4MHz\ntiming t_dsw 5ns\n"},
    {interval::spi_data_hold, wrong_bits,
     "Use SPI mode 0 or 3; in bit-banged code, wait after raising SCLK before changing SDIN.",
     "bus spi4 4MHz\ntiming t_dhw 5ns\n"},
    {interval::spi_rise, soft_edge, spi_edge_fix, "bus spi4 4MHz\ntiming t_r 60ns\n"},
    {interval::spi_fall, soft_edge, spi_edge_fix, "bus spi4 4MHz\ntiming t_f 60ns\n"},
    {interval::reset_low, "Some registers can keep their old values.", "Hold RES# low for longer.",
     "reset 1us\n"},
}};

/// The same, for limits that only the HTOLED-096-E sheet has.
std::string working_htoled(std::string_view setup) {
    return fmt::format("module htoled-096-e\n{}cmd 20 09 A1 C8\ndata 00*1024\ncmd AF\n", setup);
}

catalogue_entry limit_entry(const limit_text& text) {
    const bool module_only = text.which == interval::i2c_low || text.which == interval::i2c_high;
    finding_example example;
    if (!text.example.empty())
        example.script = module_only ? working_htoled(text.example) : working(text.example);
    return {code_of(text.which),
            std::string{name_of(text.which)},
            severity::error,
            fmt::format("The {} is outside the module's limit.", meaning_of(text.which)),
            std::string{text.effect},
            std::string{text.fix},
            "The module's AC table, or the chip's (SSD1306 Tables 13-1 and 13-4 to 13-6).",
            example};
}

std::vector<catalogue_entry> i2c_entries() {
    return {
        {code::i2c_bus_load,
         "i2c.c_b",
         severity::error,
         "The stated capacitance of a bus line is above the limit.",
         "Edges become too slow for the pull-ups.",
         "Shorten the bus, take devices off it or add a buffer.",
         "HTOLED-096-E 3.3.4.1.",
         {working_htoled("timing c_b 500pF\n")}},
        {code::i2c_no_device,
         "i2c.no_device",
         severity::error,
         "There was I2C traffic, and none of it was for the display.",
         "Nothing acknowledges; the glass stays dark.",
         "Use the 7-bit address 3C (3D with SA0 high). An API that wants the whole first byte takes 78 or "
         "7A.",
         "SSD1306 8.1.5.",
         {"i2c 1E 00 8D 14 AF\n"}},
        {code::i2c_control_byte,
         "i2c.control_byte",
         severity::error,
         "A byte in the control byte's place has some of bits 5:0 set: the control byte was left out, or cut "
         "off from its payload.",
         "That byte is lost, and its top two bits decide whether the next ones are commands or picture data.",
         "Begin every transfer with 00 for commands or 40 for data. After 80 or C0, only one byte follows.",
         "SSD1306 8.1.5.2.",
         {"i2c 3C AE 8D 14 AF\n"}},
        {code::i2c_no_stop,
         "i2c.no_stop",
         severity::warning,
         "Transfers to the display never end in STOP.",
         "The display works, by repeated START, but the bus is never free for another master.",
         "To stop: SDA low, then SCL high, then SDA high. Raising SDA while SCL is low makes no STOP.",
         "SSD1306 8.1.5.1.",
         {"i2c 3C 00 8D 14 A5 nostop\ni2c 3C 00 AF nostop\n"}},
        {code::i2c_buffer,
         "i2c.buffer",
         severity::warning,
         "Transfers end at the size of a common I2C buffer, before the row or the init is complete.",
         "The rest of each write is lost: part of the glass keeps its old content, or the display is never "
         "switched on.",
         "Send pieces that fit the buffer, each with its own control byte.",
         "Arduino's Wire, whose buffer holds 32 bytes on an AVR.",
         {"cmd 8D 14 20 00 A1 C8 AF 21 00 7F 22 00 07\ndata 55*31\n"}},
    };
}

std::vector<catalogue_entry> spi_entries() {
    return {
        {code::spi_partial_byte,
         "spi.partial_byte",
         severity::warning,
         "CS# rose in the middle of a byte.",
         "The byte is dropped.",
         "Wait until the SPI controller is idle before raising CS#, and check the word length: 8 bits with "
         "D/C#, 9 without.",
         "SSD1306 8.1.3 and 8.1.4.",
         {working("bus spi4 4MHz\npin cs 0\npin sclk 1\npin sclk 0\npin cs 1\n")}},
        {code::spi_dc_mid_byte,
         "spi.dc_mid_byte",
         severity::warning,
         "D/C# changed between the first and the last clock of a byte.",
         "The chip reads D/C# on the eighth clock, so the byte counts as the other kind.",
         "Wait until the SPI controller is idle before changing D/C#.",
         "SSD1306 8.1.3.",
         {working("bus spi4 4MHz\n", "pin cs 0\npin sclk 1\npin sclk 0\npin dc 1\ndata 00\n")}},
        {code::spi_dc_stuck,
         "spi.dc_stuck",
         severity::error,
         "D/C# never changes, or it is inverted.",
         "The init goes into RAM, or the picture runs as commands.",
         "Drive D/C# low for commands and high for picture data, and check its wire and that its pin is an "
         "output.",
         "SSD1306 8.1.3.",
         {"bus spi4\ndata AE 8D 14 20 00 A1 C8 AF\ndata 55*1024\n"}},
        {code::spi_mode,
         "spi.mode",
         severity::error,
         "SDIN changes as SCLK rises, which is SPI mode 1 or 2.",
         "The chip reads SDIN on that edge, so it can take the neighbour of each bit.",
         "Use SPI mode 0 or 3.",
         "SSD1306 8.1.3.",
         {working("bus spi4\ntiming t_dsw 0ns\n", "data 55*8\n")}},
        {code::spi_bit_order,
         "spi.bit_order",
         severity::error,
         "The bytes make sense only with their bits reversed.",
         "The chip gets other commands than were meant.",
         "Send the most significant bit first.",
         "SSD1306 8.1.3.",
         {"bus spi4\ncmd 75 B1 28 85 13 A5 F5\n"}},
        {code::spi_word_length,
         "spi.word_length",
         severity::error,
         "The words on the bus are not the length that the chip expects.",
         "The chip gets other commands than were meant.",
         "Send 8-bit words on 4-wire SPI. On 3-wire SPI, send 9-bit words, each beginning with its D/C bit.",
         "SSD1306 8.1.3 and 8.1.4.",
         {"bus spi4\ncmd 00 8D 00 14 00 A1 00 C8 00 A5 00 AF\n"}},
        {code::spi_extra_clock,
         "spi.extra_clock",
         severity::error,
         "A rising edge of SCLK comes after CS# has fallen and before the first bit.",
         "Every byte is shifted by one bit.",
         "Bring SCLK to its idle level, by setting the SPI mode, before CS# falls.",
         "SSD1306 8.1.3.",
         {"bus spi4\npin cs 0\npin sclk 1\npin sclk 0\ncmd 8D 14 A1 C8 A5 AF\npin cs 1\n"}},
    };
}

std::vector<catalogue_entry> command_entries() {
    return {
        {code::cmd_unknown,
         "cmd.unknown",
         severity::warning,
         "An opcode is not in this chip's command table. It is a note if that changes nothing that is seen.",
         "It is taken as one byte that does nothing, so its arguments run as commands of their own.",
         "Remove it with its arguments, or use the driver for the chip that is really on the module.",
         "The chip's command table (SSD1306 Table 9-1).",
         {"module ssd1309-128x64\n" + working("", "data 55\n")}},
        {code::cmd_bad_argument,
         "cmd.bad_argument",
         severity::warning,
         "An argument is invalid, or so large that the chip cuts it to another value.",
         "The setting is not the one that was meant.",
         "Use a value from the command table.",
         "The chip's command table (SSD1306 Table 9-1).",
         {working("cmd 20 03\n")}},
        {code::cmd_incomplete,
         "cmd.incomplete",
         severity::warning,
         "A command did not get all its arguments.",
         "The next command bytes are swallowed as its arguments.",
         "Send every argument, and send it as a command byte: D/C# low, or control byte 00.",
         "SSD1306 9.",
         {working("", "cmd 81\n")}},
        {code::cmd_sent_as_data,
         "cmd.sent_as_data",
         severity::warning,
         "Bytes that were sent as picture data read exactly as commands, and do not fit the picture.",
         "The commands have no effect, and everything drawn after them is shifted.",
         "Send commands after the control byte 00, or with D/C# low.",
         "SSD1306 8.1.3 and 8.1.5.2.",
         {working("", "data 21 00 7F 22 00 07\ndata FF*128 00*896\n")}},
        {code::cmd_locked,
         "cmd.locked",
         severity::warning,
         "Commands or data arrived while the chip was locked.",
         "They are ignored.",
         "Send FD 12 first.",
         "SSD1309 Table 9-1.",
         {"module ssd1309-128x64\ncmd A5 AF FD 16\ncmd 81 20\n"}},
        {code::cmd_too_soon,
         "cmd.too_soon",
         severity::warning,
         "A one-column scroll came less than two frames after the last.",
         "A step can be lost.",
         "Wait two frames after 2C or 2D.",
         "SSD1316 Table 8-1.",
         {working("", "cmd 2C 00 00 01 07 00 7F\ncmd 2C 00 00 01 07 00 7F\n")}},
        {code::cmd_off_datasheet,
         "cmd.off_datasheet",
         severity::note,
         "A command or value is not as the datasheet lists it, but widely used drivers send it.",
         "None is known.",
         "Nothing, unless the code must keep to the datasheet.",
         "The chip's command table, against public drivers.",
         {working("cmd DB 40\n"), "oledsim run example.oled --notes"}},
    };
}

std::vector<catalogue_entry> ram_entries() {
    return {
        {code::ram_write_while_scrolling,
         "ram.write_while_scrolling",
         severity::error,
         "RAM was written while scrolling was active.",
         "The picture can be corrupted.",
         "Send 2E, write the picture, then send the scroll set-up and 2F again.",
         "SSD1306 10.2.4.",
         {working("", "cmd 26 00 00 00 07 00 FF 2F\ndata 55\n")}},
        {code::ram_unwritten_visible,
         "ram.unwritten_visible",
         severity::warning,
         "The glass showed RAM that had not been written since power-up.",
         "Random pixels light up.",
         "Clear all the RAM that the glass shows before AF.",
         "MT-2832TSWFG02 4.2.1.",
         {"cmd 8D 14 AF\n"}},
        {code::ram_off_glass,
         "ram.off_glass",
         severity::warning,
         "Drawn content lies in RAM that the glass does not show.",
         "The picture is shifted or cut off.",
         "Draw at the columns and pages that this glass shows.",
         "The module's wiring: `oledsim modules NAME`.",
         {"module ssd1306-64x32\ncmd A8 1F\n" + working("", "data 7E 81 81 7E\n")}},
        {code::ram_sent_as_commands,
         "ram.sent_as_commands",
         severity::warning,
         "A long run of command bytes reads as picture data.",
         "The picture is not drawn, and its bytes move the pointer or change the set-up.",
         "Send picture data after the control byte 40, or with D/C# high. After C0, only one byte is data.",
         "SSD1306 8.1.3 and 8.1.5.2.",
         {working("", "data FF*1024\ni2c 3C C0 00*1024\n")}},
        {code::ram_address_mode,
         "ram.address_mode",
         severity::warning,
         "The picture is sent in a way that does not suit the addressing mode.",
         "A whole frame lands in one page, or rows run down the glass.",
         "Send 20 00 to stream whole frames, or 20 02 to write page by page.",
         "SSD1306 10.1.3.",
         {"cmd 8D 14 A1 C8\ndata 55*1024\ncmd AF\n"}},
        {code::ram_window,
         "ram.window",
         severity::warning,
         "The window set by 21 and 22 does not fit the picture that is sent into it.",
         "The picture is sheared, or overwrites itself.",
         "Give the first and the last column and page. The last is the first plus the size, less one.",
         "SSD1306 10.1.4 and 10.1.5.",
         {working("", "cmd 21 10 20 22 00 01\ndata 55*32\n")}},
        {code::ram_pointer,
         "ram.pointer",
         severity::warning,
         "A frame follows a second init, and nothing has moved the pointer back from where the last write "
         "ended.",
         "After a restart of the microcontroller alone, the picture is shifted and wraps round.",
         "Set the window or the pointer before each frame.",
         "SSD1306 8.5: only RES# resets the pointer.",
         {working("", "data 55*300\ncmd AE 8D 14 20 00 A1 C8 AF\ndata FF*128 00*896\n")}},
        {code::ram_column_wrap,
         "ram.column_wrap",
         severity::warning,
         "Rows as wide as the glass start a few columns in, and run past the last column.",
         "The picture is shifted, and its right edge comes round on the left.",
         "Start each row at the first column of the glass. An offset of 2 is for the SH1106.",
         "The module's wiring: `oledsim modules NAME`.",
         {working("", "cmd 20 02 B0 02 10\ndata 00 FF*127\ncmd B1 02 10\ndata 00 FF*127\n")}},
    };
}

std::vector<catalogue_entry> panel_entries() {
    return {
        {code::panel_com_pins,
         "panel.com_pins",
         severity::warning,
         "The pin configuration (DA) does not match how this glass is wired.",
         "Rows are skipped, interleaved or swapped; columns, on the SSD1312 and SSD1316.",
         "Send the DA value of this glass.",
         "SSD1306 Table 10-3, SSD1316 Table 8-2.",
         {working("cmd DA 02\n")}},
        {code::panel_mux,
         "panel.mux",
         severity::warning,
         "The multiplex ratio (A8) or the display offset (D3) does not fit this glass.",
         "Some rows stay dark, the picture wraps round, or the glass shows the wrong part of RAM.",
         "Set A8 to the number of rows less one, and D3 as for this glass.",
         "SSD1306 Tables 10-1 and 10-2.",
         {working("cmd A8 1F\n")}},
        {code::panel_mirrored,
         "panel.mirrored",
         severity::warning,
         "The segment remap (A0, A1) and the scan direction (C0, C8) mirror this glass.",
         "Text reads backwards, unless the driver flips it in software. A picture turned by 180 degrees is "
         "not reported.",
         "Change one of the two. A0 and A1 act only on data written afterwards.",
         "SSD1306 10.1.8 and 10.1.14.",
         {working("", "cmd C0\n")}},
        {code::panel_never_on,
         "panel.never_on",
         severity::warning,
         "The display was never switched on. It is an error if the driver drew a picture or sent AF.",
         "The glass stays dark.",
         "End the init with AF.",
         "SSD1306 10.1.12.",
         {"cmd AE 8D 14 A1 C8\n"}},
        {code::panel_dark,
         "panel.dark",
         severity::error,
         "The driver drew a picture or sent AF, and the glass ends dark although the driver neither switched "
         "it off nor blanked it.",
         "Nothing is seen.",
         "Send the init and AF after the last reset.",
         "docs/reports.md.",
         {working("", "wait 200ms\ncmd AE AF\nreset 10us\n")}},
        {code::panel_no_iref,
         "panel.no_iref",
         severity::warning,
         "This module has no IREF resistor, and the internal reference is off.",
         "The picture is very dim.",
         "Send AD 30 in the init.",
         "Reports on 72x40 modules, and the U8g2 init for them.",
         {"module ssd1306-72x40\ncmd A8 27\n" + working("")}},
        {code::panel_flicker,
         "panel.flicker",
         severity::warning,
         "The glass is scanned fewer than 45 times a second.",
         "The picture flickers.",
         "Raise the oscillator or lower the divider, with D5.",
         "SSD1306 8.3. The threshold is an estimate.",
         {working("cmd D5 0F\n")}},
        {code::panel_all_on,
         "panel.all_on",
         severity::note,
         "A5 lit every pixel before the first picture. It is a warning if A5 still hides a picture at the "
         "end.",
         "The glass flashes white, and draws its greatest current just as the board starts.",
         "Send A4 in the init.",
         "SSD1306 10.1.9.",
         {working("cmd A5\n", "wait 200ms\ncmd A4\n"), "oledsim run example.oled --notes"}},
    };
}

std::vector<catalogue_entry> power_entries() {
    return {
        {code::power_no_panel_supply,
         "power.no_panel_supply",
         severity::error,
         "The display is on, with neither a running pump nor an external VCC.",
         "The glass stays dark.",
         "Enable the pump before AF, or supply VCC.",
         "SSD1306 8.9.",
         {"cmd A5 AF\n"}},
        {code::power_range,
         "power.range",
         severity::error,
         "A supply is outside its operating range, or above its absolute maximum.",
         "The part is not guaranteed to work; above the absolute maximum it can be destroyed.",
         "Keep the rail within the module's DC table.",
         "The module's DC table, or SSD1306 Tables 11-1 and 12-1.",
         {working("power vdd 5V\npower vbat 3.7V\nreset 10us\n")}},
        {code::power_bus_unpowered,
         "power.bus_unpowered",
         severity::error,
         "The display was addressed with VDD off.",
         "The bytes are lost, and the bus feeds the chip through its protection diodes.",
         "Switch VDD on first.",
         "ZJY018 8.1.",
         {working("cmd AE\npower vdd 3.3V\npower vbat 3.7V\nreset 10us\n")}},
        {code::power_sequence,
         "power.sequence",
         severity::warning,
         "The supplies, the reset and AF or AE came in the wrong order, or without the delay between them.",
         "The panel can flash, and wears faster.",
         "Up: VDD, reset, init, panel supply, wait, AF. Down: AE, panel supply off, wait, VDD off.",
         "The module's power sequence, or SSD1306 8.9.",
         {working("power vdd 3.3V\npower vbat 3.7V\nreset 10us\n", "wait 200ms\npower vdd off\n")}},
        {code::power_two_supplies,
         "power.two_supplies",
         severity::warning,
         "The pump runs while VCC is also supplied from outside.",
         "The two sources work against each other.",
         "Leave the pump off where VCC is external.",
         "SSD1306 7.",
         {working("power vdd 3.3V\npower vbat 3.7V\nreset 10us\npower vcc 9V\n")}},
        {code::power_pump_overload,
         "power.pump_overload",
         severity::note,
         "At its peak, the estimated panel current is more than the pump is rated for.",
         "The panel voltage can sag, so that rows with many lit pixels are darker. Common modules work all "
         "the same.",
         "Lower the contrast, light fewer pixels or supply VCC from outside.",
         "SSD1306 Table 12-1, SSD1316 DC table.",
         {working("cmd 81 FF A7\n"), "oledsim run example.oled --notes"}},
        {code::power_off_datasheet,
         "power.off_datasheet",
         severity::note,
         "The supplies are not used as the module's sheet describes, but the chip's own rules are kept.",
         "None is known.",
         "Nothing, unless the design must keep to the module's sheet.",
         "The module's DC table and power sequence.",
         {"module zjy018\ncmd A8 1F 81 45 8D 14 A5 AF\n", "oledsim run example.oled --notes"}},
    };
}

std::vector<catalogue_entry> reset_entries() {
    return {
        {code::reset_missing,
         "reset.missing",
         severity::warning,
         "RES# was not pulsed after VDD came on.",
         "The registers can start with any value, so the init works on some days and not on others.",
         "Hold RES# low after VDD is stable. A four-pin board has no such pin and resets itself: there, just "
         "wait about 100 ms after VDD.",
         "SSD1306 8.9.",
         {working("power vdd 3.3V\npower vbat 3.7V\n")}},
        {code::reset_traffic,
         "reset.traffic",
         severity::warning,
         "Bytes were sent while RES# was low.",
         "They are ignored.",
         "Release RES# before the first command.",
         "SSD1306 8.5.",
         {working("pin res 0\ncmd AE\npin res 1\n")}},
        {code::reset_init_lost,
         "reset.init_lost",
         severity::error,
         "RES# or a power cycle undid the init, and the driver went on without another.",
         "The display is off, and the glass stays dark.",
         "Send the whole init after every reset and every power-up.",
         "SSD1306 8.5.",
         {working("", "wait 200ms\nreset 10us\ndata 55*1024\n")}},
    };
}

std::vector<catalogue_entry> input_entries() {
    return {
        {code::input_no_traffic,
         "input.no_traffic",
         severity::error,
         "No byte reached the decoder. A script is at fault only if it sent some.",
         "Nothing was checked, and the glass stays dark.",
         "The message says where the bytes went: CS# high, RES# low, another address, or pins that never "
         "moved.",
         "docs/reports.md.",
         {working("pin res 0\n")}},
        {code::capture_undersampled,
         "capture.undersampled",
         severity::warning,
         "The capture has fewer than about four samples per clock.",
         "None, but the bytes read from the capture may not be those that the display received.",
         "Capture at four times the bus clock or more, or slow the bus down.",
         "The sampling rule in docs/timing.md.",
         {working("bus spi4 10MHz\n"), "oledsim run example.oled --vcd - | oledsim run - --resolution 50ns"}},
        {code::capture_no_init,
         "capture.no_init",
         severity::warning,
         "The capture seems to begin after the init.",
         "None, but the model starts from reset, so its picture can differ from the real one.",
         "Play the init first with --init FILE, or capture from power-up.",
         "docs/inputs.md.",
         {"cmd AF\ndata FF*8\n", "oledsim run example.oled --vcd - | grep -v oledsim: | oledsim run -"}},
        {code::program_failed,
         "program.failed",
         severity::error,
         "The program under `oledsim exec` ended with a failure, or the AVR firmware crashed.",
         "The glass keeps whatever had been sent.",
         "See the program's own output.",
         "docs/firmware.md.",
         {working(""), "oledsim exec --init example.oled -- false"}},
        {code::picture_mismatch,
         "picture.mismatch",
         severity::error,
         "The glass differs from the expected picture.",
         "The user sees another picture than the test expects.",
         "Look at the difference image (--diff). If the new picture is right, save it with --pbm.",
         "--expect, or a script's `expect`.",
         {working(""),
          "echo 'cmd 8D 14 A5 AF' | oledsim run - --pbm lit.pbm; oledsim run example.oled --expect lit.pbm"}},
    };
}

std::vector<catalogue_entry> build_catalogue() {
    std::vector<catalogue_entry> entries;
    entries.reserve(static_cast<std::size_t>(code::picture_mismatch) + 1);
    for (const limit_text& text : limit_texts)
        entries.push_back(limit_entry(text));
    for (const auto& group : {i2c_entries(), spi_entries(), command_entries(), ram_entries(), panel_entries(),
                              power_entries(), reset_entries(), input_entries()})
        entries.insert(entries.end(), group.begin(), group.end());
    return entries;
}

} // namespace

const std::vector<catalogue_entry>& catalogue() {
    static const std::vector<catalogue_entry> entries = build_catalogue();
    return entries;
}

} // namespace oledsim
