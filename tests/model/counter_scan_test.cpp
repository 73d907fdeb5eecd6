// The computed scan against one that counts every display clock, written from SSD1306 8.3, 8.6 and 10.1.
#include "model/systemc/sc_display.h"
#include "testbench/run/kernel_scope.h"
#include "tests/support/property.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

constexpr double oscillator_hz = 370e3;

/// An SSD1306 in page mode. A row takes its settings and its RAM as it begins.
class counter_scan {
public:
    void command(const byte_list& bytes) {
        const int opcode = bytes[0];
        const int argument = bytes.back();
        switch (opcode) {
        case 0xA0:
        case 0xA1: remap_ = opcode == 0xA1; break;
        case 0xA4:
        case 0xA5: entire_on_ = opcode == 0xA5; break;
        case 0xA6:
        case 0xA7: inverse_ = opcode == 0xA7; break;
        case 0xA8: mux_ = argument + 1; break;
        case 0xC0:
        case 0xC8: reverse_ = opcode == 0xC8; break;
        case 0xD3: offset_ = argument; break;
        case 0xD5: next_divider_ = argument % 16 + 1; break;
        case 0xD9: next_phases_ = argument; break;
        case 0xDA: pins_ = argument; break;
        default: break;
        }
        if (opcode >> 6 == 1)
            start_line_ = opcode % 64;
        else if (opcode >> 3 == 0xB0 >> 3)
            page_ = opcode % 8;
        else if (opcode < 0x20)
            column_ = opcode < 0x10 ? (column_ & 0x70) | opcode : (column_ & 0x0F) | (opcode & 7) << 4;
    }

    void data(std::uint8_t value) {
        for (int bit = 0; bit < 8; ++bit)
            ram_[page_ * 8 + bit][remap_ ? 127 - column_ : column_] = (value >> bit & 1) != 0;
        column_ = (column_ + 1) % 128;
    }

    void switch_on() {
        row_ = clock_ = 0;
        cycles = 0;
        begin_row();
    }

    void tick() {
        cycles += divider;
        if (++clock_ < phases_ % 16 + phases_ / 16 + 50)
            return;
        clock_ = 0;
        row_ = row_ + 1 == mux_ ? 0 : (row_ + 1) % 64;
        begin_row();
    }

    int phase() const { return clock_ < phases_ % 16 ? 1 : clock_ < phases_ % 16 + phases_ / 16 ? 2 : 3; }
    bool fr() const { return row_ == 0 && phase() < 3; }
    bool begins_frame() const { return row_ == 0 && clock_ == 0; }

    /// Of the oscillator, since AF.
    std::int64_t cycles = 0;
    int divider = 1;
    int com = 0;
    sc_dt::sc_bv<132> seg;
    /// What each COM pad lit last in the last whole frame.
    std::array<std::bitset<128>, 64> frame{};

private:
    void begin_row() {
        divider = next_divider_;
        phases_ = next_phases_;
        const int line = (reverse_ ? mux_ - 1 - row_ + offset_ + 64 : row_ - offset_ + 64) % 64;
        com = ((pins_ & 0x10) != 0 ? line / 2 + line % 2 * 32 : line) ^ (pins_ & 0x20); // Table 10-3
        const bool driving = static_cast<double>(cycles) / oscillator_hz >= 0.1;        // tAF
        std::bitset<128> lit = ram_[(row_ + start_line_) % 64];
        lit = !driving ? lit.reset() : entire_on_ ? lit.set() : inverse_ ? ~lit : lit;
        seg = lit.to_string().c_str();
        if (row_ == 0)
            frame = std::exchange(scanning_, {});
        scanning_[com] = lit;
    }

    std::array<std::bitset<128>, 64> ram_{};
    std::array<std::bitset<128>, 64> scanning_{};
    int page_ = 0;
    int column_ = 0;
    bool remap_ = false;
    bool entire_on_ = false;
    bool inverse_ = false;
    bool reverse_ = false;
    int mux_ = 64;
    int offset_ = 0;
    int start_line_ = 0;
    int pins_ = 0x12;
    int next_divider_ = 1;
    int next_phases_ = 0x22;
    int phases_ = 0x22;
    int row_ = 0;
    int clock_ = 0;
};

byte_list random_command() {
    const auto bytes = [](auto... values) { return byte_list{static_cast<std::uint8_t>(values)...}; };
    switch (any::between(0, 9)) {
    case 0: return bytes(0xA8, any::between(15, 63));
    case 1: return bytes(0xD3, any::between(0, 63));
    case 2: return bytes(0xD5, 0x80 + any::one_of({0, 0, 1, 2}));
    case 3: return bytes(0xD9, any::between(1, 15) * 16 + any::between(1, 15));
    case 4: return bytes(0xDA, any::one_of({0x02, 0x12, 0x22, 0x32}));
    case 5: return bytes(0x40 + any::between(0, 63));
    case 6: return bytes(0xB0 + any::between(0, 7));
    case 7: return bytes(any::between(0x00, 0x17));
    default: return bytes(any::one_of({0xA0, 0xA1, 0xA4, 0xA4, 0xA4, 0xA5, 0xA6, 0xA7, 0xC0, 0xC8}));
    }
}

struct both_scans {
    both_scans() {
        oled.fr(fr);
        oled.dclk(dclk);
        oled.com(com);
        oled.phase(phase);
        oled.seg(seg);
        oled.port().assume_rails(oled.core().state().spec().usual_rails(supply_kind::external));
        sc_core::sc_start(sc_core::SC_ZERO_TIME);
        for (int page = 0; page < 8; ++page) {
            command({static_cast<std::uint8_t>(0xB0 + page)});
            for (const std::uint8_t value : any::noise(128))
                data(value);
        }
    }

    void command(const byte_list& bytes) {
        for (const std::uint8_t value : bytes)
            oled.core().write(oled.now(), byte_kind::command, value);
        oled.follow_scan();
        counter.command(bytes);
    }
    void data(std::uint8_t value) {
        oled.core().write(oled.now(), byte_kind::data, value);
        counter.data(value);
    }

    /// Runs to this fraction of the present display clock, and compares.
    bool agree_at(double fraction) {
        const double cycles = static_cast<double>(counter.cycles) + fraction * counter.divider;
        sc_core::sc_start(to_sc_time(switched_on + from_seconds(cycles / oscillator_hz) - oled.now()));
        return dclk.read() == (fraction < 0.5) && fr.read() == counter.fr() && com.read() == counter.com &&
               phase.read() == counter.phase() && seg.read() == counter.seg;
    }

    /// The glass is wired for DA 12, and is upright with A1 and C8.
    bool frames_agree() {
        const picture glass = oled.glass();
        for (int line = 0; line < 64; ++line)
            for (int pad = 0; pad < 128; ++pad)
                if (glass.lit(127 - pad, 63 - line) != counter.frame[line / 2 + line % 2 * 32][pad])
                    return false;
        return true;
    }

    void expect_to_agree();

    kernel_scope kernel;
    sc_display oled{"oled", "ssd1306-128x64"};
    sc_core::sc_signal<bool> fr{"fr"};
    sc_core::sc_signal<bool> dclk{"dclk"};
    sc_core::sc_signal<int> com{"com"};
    sc_core::sc_signal<int> phase{"phase"};
    sc_core::sc_signal<sc_dt::sc_bv<132>> seg{"seg"};
    counter_scan counter;
    picoseconds switched_on{};
};

void both_scans::expect_to_agree() {
    int to_command = 0;
    byte_list pixels;
    for (int turn = 0; turn < 2; ++turn) {
        command({0xAF});
        switched_on = oled.now();
        counter.switch_on();
        int frames = 0;
        for (; oled.now() < switched_on + 250ms; counter.tick()) {
            ASSERT_TRUE(agree_at(0.001)) << "at cycle " << counter.cycles;
            if (counter.begins_frame() && frames++ > 0) {
                ASSERT_TRUE(frames_agree()) << "in frame " << frames;
            }
            ASSERT_TRUE(agree_at(0.999)) << "at cycle " << counter.cycles;
            if (to_command-- == 0) {
                command(random_command());
                to_command = 200 - any::between(0, 200);
                pixels = any::noise(to_command + 1);
            }
            if (pixels[to_command] % 11 == 0)
                data(pixels[to_command]);
        }
        EXPECT_GT(frames, 5);
        command({0xAE});
        sc_core::sc_start(to_sc_time(1ms));
        EXPECT_EQ(std::tuple(com.read(), phase.read(), dclk.read(), seg.read().or_reduce()),
                  std::tuple(-1, 0, false, 0));
    }
}

TEST(scan, agrees_with_counters_on_every_display_clock_and_every_frame) {
    for_all(3, [] { both_scans{}.expect_to_agree(); });
}

} // namespace
} // namespace oledsim::test
