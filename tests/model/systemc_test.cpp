// The module as a guest in a simulation that is not ours.
#include "model/systemc/sc_display.h"
#include "testbench/run/kernel_scope.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

using sc_dt::SC_LOGIC_0;
using sc_dt::SC_LOGIC_Z;

void pass(picoseconds time) {
    sc_core::sc_start(to_sc_time(time));
}

/// An open-drain master, stepped from outside the kernel.
class bit_banger : public sc_core::sc_module {
public:
    explicit bit_banger(const sc_core::sc_module_name& name) : sc_module{name} {
        SC_HAS_PROCESS(bit_banger);
        SC_METHOD(drive);
        sensitive << changed_;
    }

    void attach(sc_display& oled) {
        oled.scl(scl_);
        oled.sda(sda_);
    }

    /// How many of the bytes were acknowledged.
    int write(const std::vector<std::uint8_t>& bytes, bool stop = true) {
        step(true, true);
        step(true, false);
        int acknowledged = 0;
        for (const std::uint8_t value : bytes) {
            for (int bit = 7; bit >= 0; --bit)
                clock((value >> bit & 1) != 0);
            acknowledged += clock(true) ? 0 : 1;
        }
        if (stop)
            end();
        return acknowledged;
    }

    int read_last_byte() {
        int value = 0;
        for (int bit = 0; bit < 8; ++bit)
            value = value << 1 | (clock(true) ? 1 : 0);
        clock(true);
        end();
        return value;
    }

private:
    void drive() {
        scl_.write(clock_ ? SC_LOGIC_Z : SC_LOGIC_0);
        sda_.write(data_ ? SC_LOGIC_Z : SC_LOGIC_0);
    }
    void step(bool clock, bool data) {
        clock_ = clock;
        data_ = data;
        if (sc_core::sc_start_of_simulation_invoked())
            changed_.notify(sc_core::SC_ZERO_TIME);
        pass(2us);
    }
    bool clock(bool data) {
        step(false, data_);
        step(false, data);
        step(true, data);
        return sda_.read() != SC_LOGIC_0;
    }
    void end() {
        clock(false);
        step(true, true);
    }

    sc_core::sc_signal_resolved scl_{"scl"};
    sc_core::sc_signal_resolved sda_{"sda"};
    sc_core::sc_event changed_;
    bool clock_ = true;
    bool data_ = true;
};

TEST(systemc, two_displays_share_a_bus_and_each_acknowledges_its_own_address) {
    const kernel_scope kernel;
    bit_banger master{"master"};
    sc_display left{"left", "ssd1306-128x64"};
    sc_display right{"right", "ssd1306-128x32"};
    sc_core::sc_signal<bool> high{"high", true};
    right.sa0(high);
    master.attach(left);
    master.attach(right);

    EXPECT_EQ(master.write({0x78, 0x00, 0x8D, 0x14, 0xA5, 0xAF}), 6);
    EXPECT_EQ(master.write({0x7A, 0x00, 0x81, 0x11}), 4);
    EXPECT_EQ(master.write({0x7C, 0x00}), 0);
    pass(200ms);
    EXPECT_EQ(left.glass().lit_count(), 8192);
    EXPECT_EQ(right.glass().lit_count(), 0);
    EXPECT_EQ(right.core().state().regs().contrast, 0x11);

    EXPECT_EQ(master.write({0x79}, false), 1);
    EXPECT_EQ(master.read_last_byte(), 0x06);
    EXPECT_EQ(master.write({0x7B}, false), 1);
    EXPECT_EQ(master.read_last_byte(), 0x46);
    EXPECT_THAT(left.core().log().all(), IsEmpty());
}

TEST(systemc, answers_only_with_vdd_on_and_res_high_and_pulses_fr) {
    const kernel_scope kernel;
    bit_banger master{"master"};
    sc_display oled{"oled", "ssd1306-128x64"};
    sc_core::sc_signal<double> vdd{"vdd"};
    sc_core::sc_signal<bool> res_n{"res_n", false};
    sc_core::sc_signal<bool> fr{"fr"};
    oled.vdd(vdd);
    oled.res_n(res_n);
    oled.fr(fr);
    master.attach(oled);

    EXPECT_EQ(master.write({0x78}), 0);
    vdd.write(3.3);
    EXPECT_EQ(master.write({0x78}), 0);
    res_n.write(true);
    EXPECT_EQ(master.write({0x78, 0x00, 0xAF}), 3);
    pass(1ms);
    int pulses = 0;
    for (bool last = false; oled.now() < 1s; pass(5us))
        pulses += !std::exchange(last, fr.read()) && fr.read() ? 1 : 0;
    EXPECT_EQ(pulses, 107);
}

} // namespace
} // namespace oledsim::test
