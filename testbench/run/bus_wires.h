#pragma once

#include "model/systemc/sc_display.h"

#include <utility>

namespace oledsim {

/// The signals between a master and a display. Make it a member of the module that drives them.
class bus_wires {
public:
    explicit bus_wires(bus_kind bus) : bus_{bus} {}

    void connect(sc_display& oled) {
        oled.scl(scl_);
        oled.sda(sda_);
        oled.sclk(sclk_);
        oled.sdin(sdin_);
        oled.cs_n(cs_n_);
        oled.dc(dc_);
        oled.res_n(res_n_);
        oled.wr_n(strobe_);
        oled.e(strobe_);
        oled.rd_n(read_);
        oled.rw(read_);
        oled.d_in(data_);
    }
    /// Makes the process that was declared last sensitive to every wire.
    void wake(sc_core::sc_sensitive& process) {
        process << scl_ << sda_ << sclk_ << sdin_ << cs_n_ << dc_ << res_n_ << strobe_ << read_ << data_;
    }

    void drive(pin_levels levels) {
        const pin_levels changed = levels ^ std::exchange(driven_, levels);
        const auto set = [&](pin which, sc_core::sc_signal<bool>& wire) {
            if (changed[which])
                wire.write(levels[which]);
        };
        const auto pull = [&](pin which, sc_core::sc_signal_resolved& wire) {
            if (changed[which])
                wire.write(levels[which] ? sc_dt::SC_LOGIC_Z : sc_dt::SC_LOGIC_0);
        };
        if (bus_ == bus_kind::i2c) {
            pull(pin::clock, scl_);
            pull(pin::data, sda_);
        } else {
            set(pin::clock, is_parallel(bus_) ? strobe_ : sclk_);
            set(pin::read, read_);
            if (changed.byte() != 0)
                data_.write(levels.byte());
            set(pin::data, sdin_);
            set(pin::cs_n, cs_n_);
            set(pin::dc, dc_);
        }
        set(pin::res_n, res_n_);
    }

private:
    bus_kind bus_;
    pin_levels driven_ = pin_levels::idle(bus_);
    sc_core::sc_signal_resolved scl_{"scl", sc_dt::SC_LOGIC_Z};
    sc_core::sc_signal_resolved sda_{"sda", sc_dt::SC_LOGIC_Z};
    sc_core::sc_signal<bool> sclk_{"sclk"};
    sc_core::sc_signal<bool> sdin_{"sdin"};
    sc_core::sc_signal<bool> cs_n_{"cs_n", true};
    sc_core::sc_signal<bool> dc_{"dc"};
    sc_core::sc_signal<bool> res_n_{"res_n", true};
    sc_core::sc_signal<bool> strobe_{"strobe", driven_[pin::clock]};
    sc_core::sc_signal<bool> read_{"read", driven_[pin::read]};
    sc_core::sc_signal<sc_dt::sc_uint<8>> data_{"data"};
};

} // namespace oledsim
