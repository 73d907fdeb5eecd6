// Sound drivers of many styles, made at random: they get no finding, and a fault planted in one is named.
#include "tests/support/property.h"
#include "tests/support/runs.h"

#include <fmt/format.h>

namespace oledsim::test {
namespace {

/// One call of a driver's write function or, with `statement`, a line of script.
struct write_call {
    bool data = false;
    byte_list bytes;
    std::string statement;
};

byte_list listed(std::initializer_list<int> values) {
    byte_list bytes;
    for (const int value : values)
        bytes.push_back(static_cast<std::uint8_t>(value));
    return bytes;
}

/// A fault is planted by changing a choice before init() and frames(), or the calls after them.
struct driver {
    void cmd(std::initializer_list<int> bytes) { calls.push_back({false, listed(bytes), {}}); }
    void line(const std::string& statement) { calls.push_back({false, {}, statement}); }
    void data(const byte_list& bytes) {
        for (std::size_t at = 0; at < bytes.size(); at += piece)
            calls.push_back({true, {&bytes[at], bytes.data() + std::min(at + piece, bytes.size())}, {}});
    }

    /// Strokes and blanks, as in text and line drawings; now and then noise, as in a photograph.
    static byte_list picture(int count) {
        const byte_list noise = any::noise(2 * static_cast<std::size_t>(count));
        byte_list bytes;
        const bool noisy = any::between(0, 3) == 3;
        for (auto next = noise.begin(); bytes.size() < static_cast<std::size_t>(count); next += 2)
            bytes.insert(bytes.end(), noisy ? 1 : 1 + next[0] % 5,
                         noisy || bytes.size() < 4 || next[0] >= 128 ? next[1] : 0);
        bytes.resize(count);
        return bytes;
    }

    void init() {
        std::vector<byte_list> settings{{0xD5, 0x80},
                                        listed({0xA8, pages * 8 - 1}),
                                        {0xD3, 0x00},
                                        {0x40},
                                        {0x8D, 0x14},
                                        {0xA1},
                                        {0xC8},
                                        listed({0xDA, pages == 4 ? 0x02 : 0x12}),
                                        listed({0x81, any::one_of({0x7F, 0xCF, 0xFF, 0x8F})}),
                                        listed({0xD9, any::one_of({0x22, 0xF1})}),
                                        listed({0xDB, any::one_of({0x20, 0x30, 0x40})}),
                                        {0xA4},
                                        {0xA6},
                                        listed({0x20, mode.value_or(by_page ? 2 : 0)})};
        for (int i = static_cast<int>(settings.size()) - 1; i > 0; --i)
            std::swap(settings[i], settings[any::between(0, i)]);
        settings.insert(settings.begin(), {0xAE});
        settings.push_back({0xAF});
        if (edit_init)
            edit_init(settings);
        if (init_style == 0)
            cmd({});
        for (const byte_list& setting : settings) {
            if (init_style == 0)
                calls.back().bytes.insert(calls.back().bytes.end(), setting.begin(), setting.end());
            else if (init_style == 1)
                calls.push_back({false, setting, {}});
            else
                for (const std::uint8_t value : setting)
                    cmd({value});
        }
    }

    void frames(int count) {
        for (int i = 0; i < count; ++i) {
            if (!by_page && sets_window)
                cmd({0x21, column, column + width - 1, 0x22, 0, pages - 1});
            if (!by_page)
                data(picture(width * pages));
            for (int page = 0; by_page && page < pages; ++page) {
                cmd({0xB0 + page, column & 0x0F, 0x10 | column >> 4});
                data(picture(width));
            }
            if (pauses)
                line("wait 40ms");
        }
    }

    /// A sprite or some text, anywhere on the glass.
    void patch() {
        const int w = any::between(1, width / 2);
        const int h = by_page ? 1 : any::between(1, pages);
        const int x = column + any::between(0, width - w);
        const int y = any::between(0, pages - h);
        by_page ? cmd({0xB0 + y, x & 0x0F, 0x10 | x >> 4}) : cmd({0x21, x, x + w - 1, 0x22, y, y + h - 1});
        data(picture(w * h));
    }

    void sound() {
        init();
        frames(length);
    }

    /// One of the calls that set an address.
    write_call& any_address() {
        std::vector<write_call*> found;
        for (write_call& call : calls)
            if (!call.data && call.bytes.size() >= 3 && call.bytes[0] != 0xAE)
                found.push_back(&call);
        return *found[any::between(0, static_cast<int>(found.size()) - 1)];
    }

    /// Makes a call into a raw I2C write that begins with `control`.
    static void raw(write_call& call, const std::string& control) {
        call.statement = fmt::format("i2c 3C {} {:02X}", control, fmt::join(call.bytes, " "));
    }

    std::string script() const {
        std::string text = "module " + module + "\nbus " + bus + "\n";
        for (const write_call& call : calls)
            text += (call.statement.empty()
                         ? fmt::format("{} {:02X}", call.data ? "data" : "cmd", fmt::join(call.bytes, " "))
                         : call.statement) +
                    "\n";
        return text + "wait 200ms\n";
    }

    int pages = any::one_of({4, 8});
    int width = 128;
    int column = 0;
    std::string module = fmt::format("ssd1306-128x{}", pages * 8);
    std::string bus = "i2c";
    bool by_page = any::flag();
    std::optional<int> mode;
    bool sets_window = true;
    bool pauses = any::flag();
    int init_style = any::between(0, 2);
    std::size_t piece = any::one_of({16, 32, 64, 128, 1024});
    /// Frames. The most are more than the record of the traffic holds.
    int length = any::one_of({1, 2, 2, 3, 3, 4, 90});
    std::function<void(std::vector<byte_list>&)> edit_init;
    std::vector<write_call> calls;
};

TEST(planted, nothing_gives_no_finding) {
    for_all(96, [] {
        driver d;
        d.bus = any::between(0, 2) == 2 ? "spi4" : "i2c";
        d.piece = any::one_of({1, 5, 6, 8, 15, 16, 24, 31, 32, 127, 255, 1024});
        d.length = d.piece < 8 ? std::min(d.length, 30) : d.length;
        d.sound();
        for (int patches = any::between(0, 30); patches > 0; --patches)
            d.patch();
        if (any::flag())
            d.sound();
        EXPECT_THAT(run_text(d.script()).codes(), IsEmpty());
    });
}

struct fault {
    const char* name;
    const char* cause;
    /// A pattern in the message or the fix.
    const char* says;
    void (*plant)(driver& d);
};

void expect_cause(const run& result, const char* cause, const char* says) {
    ASSERT_THAT(result.codes(), ElementsAre(cause));
    const finding& found = result.found(cause);
    EXPECT_THAT(found.message + " " + found.fix, testing::ContainsRegex(says));
    EXPECT_TRUE(found.fix_tried);
    EXPECT_TRUE(result.glass.lit_count() > 0 || !result.outcome.passed);
}

std::vector<byte_list>::iterator setting_of(std::vector<byte_list>& init, int opcode) {
    return std::find_if(init.begin(), init.end(), [&](const byte_list& each) { return each[0] == opcode; });
}

const std::vector<fault> faults{
    {"commands_without_control_byte", "i2c.control_byte", "no control byte",
     [](driver& d) {
         d.sound();
         driver::raw(d.any_address(), "");
     }},
    {"no_command_has_a_control_byte", "i2c.control_byte", "no control byte",
     [](driver& d) {
         d.sound();
         for (write_call& call : d.calls)
             if (!call.data && call.statement.empty())
                 driver::raw(call, "");
     }},
    {"data_without_control_byte", "i2c.control_byte", "with 40",
     [](driver& d) {
         d.sound();
         for (write_call& call : d.calls)
             if (call.data)
                 driver::raw(call, "");
     }},
    {"control_byte_cut_off", "i2c.control_byte", "cut off",
     [](driver& d) {
         d.sound();
         for (write_call& call : d.calls)
             if (call.data)
                 driver::raw(call, "40\ni2c 3C");
     }},
    {"control_byte_twice", "i2c.control_byte", "twice",
     [](driver& d) {
         d.sound();
         for (write_call& call : d.calls)
             if (call.data)
                 driver::raw(call, "40 40");
     }},
    {"co_set_before_commands", "i2c.control_byte", "80 covers only one byte",
     [](driver& d) {
         d.by_page = false;
         d.sound();
         driver::raw(d.any_address(), "80");
     }},
    {"co_set_before_data", "", "C0 covers only one byte",
     [](driver& d) {
         d.sound();
         for (write_call& call : d.calls)
             if (call.data)
                 driver::raw(call, "C0");
     }},
    {"co_clear_between_commands", "i2c.control_byte", "Set Co",
     [](driver& d) {
         d.init_style = 0;
         d.sound();
         for (write_call& call : d.calls)
             if (!call.data && call.statement.empty())
                 call.statement = fmt::format("i2c 3C 00 {:02X}", fmt::join(call.bytes, " 00 "));
     }},
    {"stale_control_byte", "cmd.sent_as_data", "control byte 00",
     [](driver& d) {
         d.sound();
         const std::size_t from = d.calls.size();
         d.frames(1);
         for (std::size_t i = from; i < d.calls.size(); ++i)
             d.calls[i].data = true;
     }},
    {"data_as_commands", "ram.sent_as_commands", "with D/C# high",
     [](driver& d) {
         d.bus = "spi4";
         d.sound();
         const std::size_t from = d.calls.size();
         d.piece = std::max<std::size_t>(d.piece, 64);
         d.frames(1);
         for (std::size_t i = from; i < d.calls.size(); ++i)
             d.calls[i].data = false;
     }},
    {"arguments_as_data", "cmd.incomplete", "sent as picture data",
     [](driver& d) {
         d.init_style = 1;
         d.sound();
         for (write_call& call : d.calls)
             if (call.bytes.size() == 2 && !call.data)
                 call.statement = fmt::format("cmd {:02X}\ndata {:02X}", call.bytes[0], call.bytes[1]);
     }},
    {"dc_stuck_high", "spi.dc_stuck", "never goes low",
     [](driver& d) {
         d.bus = "spi4";
         d.sound();
         for (write_call& call : d.calls)
             call.data = true;
     }},
    {"dc_stuck_low", "spi.dc_stuck", "never goes high",
     [](driver& d) {
         d.bus = "spi4";
         d.piece = any::one_of({1, 32, 1024});
         d.length = std::min(d.length, 4);
         d.sound();
         for (write_call& call : d.calls)
             call.data = false;
     }},
    {"dc_inverted", "spi.dc_stuck", "inverted",
     [](driver& d) {
         d.bus = "spi4";
         d.sound();
         for (write_call& call : d.calls)
             call.data = !call.data;
     }},
    {"argument_left_out", "cmd.incomplete", "taken as an argument",
     [](driver& d) {
         d.edit_init = [&d](std::vector<byte_list>& init) {
             const auto cut = setting_of(init, any::one_of({0xD5, 0xD3, 0x81, 0xD9, 0xDB}));
             const byte_list opcode{(*cut)[0]};
             init.erase(cut);
             init.insert(setting_of(init, any::one_of({0x8D, 0xA1, 0xC8})), opcode);
         };
         d.sound();
     }},
    {"frames_in_page_mode", "ram.address_mode", "20 to 00",
     [](driver& d) {
         d.by_page = false;
         d.mode = 2;
         d.sound();
     }},
    {"pages_in_vertical_mode", "ram.address_mode", "vertical",
     [](driver& d) {
         d.by_page = true;
         d.mode = 1;
         d.sound();
     }},
    {"window_one_too_wide", "ram.window", "sheared",
     [](driver& d) {
         d.by_page = false;
         d.sound();
         const int x = any::between(0, 60);
         const int w = any::between(8, 60);
         const int h = any::between(2, d.pages);
         d.cmd({0x21, x, x + w, 0x22, 0, h - 1});
         d.data(driver::picture(w * h));
     }},
    {"window_left_small", "ram.window", "21 00 7F 22 00",
     [](driver& d) {
         d.by_page = d.sets_window = false;
         d.cmd({0x22, 0, d.pages - 1});
         d.sound();
         d.patch();
         d.line("wait 50ms");
         d.frames(1);
     }},
    {"page_range_too_tall", "ram.off_glass", "22 00 03",
     [](driver& d) {
         d.by_page = d.sets_window = false;
         d.pages = 4;
         d.module = "ssd1306-128x32";
         d.length += 1;
         d.sound();
     }},
    {"column_offset_missing", "ram.off_glass", "Add 32 to",
     [](driver& d) {
         d.pages = 6;
         d.width = 64;
         d.module = "ssd1306-64x48";
         d.sound();
     }},
    {"column_offset_wrong", "ram.off_glass", "offset from .* to 32",
     [](driver& d) {
         d.pages = 6;
         d.width = 64;
         d.column = any::one_of({2, 16, 28, 30, 34, 64});
         d.module = "ssd1306-64x48";
         d.sound();
     }},
    {"column_offset_of_the_sh1106", "ram.column_wrap", "offset from 2 to 0",
     [](driver& d) {
         d.by_page = true;
         d.column = 2;
         d.sound();
     }},
    {"pointer_after_restart", "ram.pointer", "nothing set the pointer",
     [](driver& d) {
         d.by_page = d.sets_window = false;
         d.cmd({0x22, 0, d.pages - 1});
         d.sound();
         d.data(driver::picture(any::between(1, 128 * d.pages - 1)));
         d.line("wait 300ms");
         d.sound();
     }},
    {"writes_cut_by_a_buffer", "i2c.buffer", "stops at",
     [](driver& d) {
         const int room = any::one_of({15, 31, 127});
         d.piece = 1024;
         d.sound();
         for (write_call& call : d.calls)
             call.bytes.resize(call.data ? room : call.bytes.size());
     }},
    {"pieces_lose_a_byte", "i2c.buffer", "lost its last byte",
     [](driver& d) {
         d.piece = any::one_of({16, 32});
         d.sound();
         for (write_call& call : d.calls)
             call.bytes.resize(call.bytes.size() - (call.data ? 1 : 0));
     }},
    {"init_cut_by_a_buffer", "i2c.buffer", "cut off",
     [](driver& d) {
         d.init_style = 0;
         d.sound();
         d.calls[0].bytes.resize(any::one_of({15, 16}));
     }},
    {"init_in_reset", "reset.traffic", "RES# was low",
     [](driver& d) {
         d.line("pin res 0");
         d.init();
         d.line("pin res 1");
         d.frames(d.length);
     }},
    {"init_before_power", "power.bus_unpowered", "VDD was off",
     [](driver& d) {
         d.init();
         d.line("power vdd 3.3V\npower vbat 3.7V\nreset 10us");
         d.frames(d.length);
     }},
    {"reset_after_init", "reset.init_lost", "RES# undid the init",
     [](driver& d) {
         d.init();
         d.frames(any::one_of({0, 1, 90}));
         d.line("reset 10us");
         d.frames(d.length);
     }},
    {"power_cycle", "reset.init_lost", "power cycle",
     [](driver& d) {
         const std::string on = "power vdd 3.3V\npower vbat 3.7V\nreset 10us";
         d.line(on);
         d.sound();
         d.line("wait 200ms\ncmd AE 8D 10\nwait 100ms\npower vbat off\npower vdd off\nwait 1s\n" + on);
         d.frames(d.length);
     }},
};

class planted_in_a_script : public testing::TestWithParam<fault> {};

TEST_P(planted_in_a_script, is_named_as_the_one_cause) {
    for_all(12, [] {
        driver d;
        GetParam().plant(d);
        const run result = run_text(d.script());
        // Which of two findings a wrong Co bit raises depends on the pixel that is taken as a control byte.
        const bool flawed = testing::Value(result.codes(), Contains("i2c.control_byte"));
        expect_cause(result,
                     *GetParam().cause != 0 ? GetParam().cause
                     : flawed               ? "i2c.control_byte"
                                            : "ram.sent_as_commands",
                     GetParam().says);
    });
}

INSTANTIATE_TEST_SUITE_P(each, planted_in_a_script, testing::ValuesIn(faults),
                         [](const auto& given) { return given.param.name; });

/// How a broken SPI master sends one call, while CS# is low.
struct wire_fault {
    const char* name;
    const char* cause;
    const char* says;
    bus_kind bus;
    void (*send)(wave& bus, const write_call& call);
};

template <class Word>
void each_byte(wave& bus, const write_call& call, int bits, const Word& word) {
    for (const unsigned value : call.bytes)
        bus.spi_bits(word(value), bits);
}

unsigned as_it_is(unsigned value) {
    return value;
}

const std::vector<wire_fault> wire_faults{
    {"mode_1", "spi.mode", "mode 1 or 2", bus_kind::spi4,
     [](wave& bus, const write_call& call) {
         for (const unsigned value : call.bytes)
             for (int bit = 7; bit >= 0; --bit)
                 bus.wait(100).set(0, true).wait(20).set(1, (value >> bit & 1) != 0).wait(80).set(0, false);
     }},
    {"lsb_first", "spi.bit_order", "LSB first", bus_kind::spi4,
     [](wave& bus, const write_call& call) {
         for (const unsigned value : call.bytes)
             for (int bit = 0; bit < 8; ++bit)
                 bus.spi_bits(value >> bit & 1, 1);
     }},
    {"words_of_16_bits", "spi.word_length", "16-bit", bus_kind::spi4,
     [](wave& bus, const write_call& call) { each_byte(bus, call, 16, as_it_is); }},
    {"words_of_9_bits", "spi.word_length", "9-bit", bus_kind::spi4,
     [](wave& bus, const write_call& call) {
         each_byte(bus, call, 9, [&](unsigned value) { return value | (call.data ? 0x100 : 0); });
     }},
    {"words_of_8_bits", "spi.word_length", "8-bit words", bus_kind::spi3,
     [](wave& bus, const write_call& call) { each_byte(bus, call, 8, as_it_is); }},
    {"one_dc_bit", "spi.word_length", "one D/C bit", bus_kind::spi3,
     [](wave& bus, const write_call& call) {
         each_byte(bus.spi_bits(call.data ? 1 : 0, 1), call, 8, as_it_is);
     }},
    {"clock_before", "spi.extra_clock", "idle level", bus_kind::spi4,
     [](wave& bus, const write_call& call) { each_byte(bus.spi_bits(0, 1), call, 8, as_it_is); }},
    {"clock_after", "spi.partial_byte", "one clock too many", bus_kind::spi4,
     [](wave& bus, const write_call& call) {
         each_byte(bus, call, 8, as_it_is);
         bus.spi_bits(0, 1);
     }},
};

class planted_on_spi : public testing::TestWithParam<wire_fault> {};

TEST_P(planted_on_spi, is_named_as_the_one_cause) {
    for_all(12, [] {
        driver d;
        d.length = std::min(d.length, 2);
        d.sound();
        wave bus = spi_wave();
        for (const write_call& call : d.calls) {
            if (!call.statement.empty())
                continue;
            bus.set(3, call.data).wait(200).set(2, false).wait(200);
            GetParam().send(bus, call);
            bus.wait(200).set(0, false).wait(200).set(2, true).wait(200);
        }
        run_options options = on_module(d.module);
        options.bus = GetParam().bus;
        expect_cause(run_text(bus.vcd(), options), GetParam().cause, GetParam().says);
    });
}

INSTANTIATE_TEST_SUITE_P(each, planted_on_spi, testing::ValuesIn(wire_faults),
                         [](const auto& given) { return given.param.name; });

} // namespace
} // namespace oledsim::test
