#include "library/handle.h"
#include "model/systemc/sc_display.h"

#include <oledsim/systemc.hpp>

#include <set>

namespace oledsim {
namespace {

/// The variables that a trace file follows.
class traced_state : public observer {
public:
    void on_rails(const origin& /*where*/, const controller& state) override { follow(state); }
    void on_reset(const origin& /*where*/, const controller& state) override { follow(state); }
    void on_byte(const origin& /*where*/, byte_kind /*kind*/, std::uint8_t value,
                 const controller& state) override {
        last_byte = value;
        follow(state);
    }

    void follow(const controller& state) {
        display_on = state.regs().display_on;
        page = static_cast<std::uint8_t>(state.regs().page.at);
        column = static_cast<std::uint8_t>(state.regs().column.at);
        contrast = static_cast<std::uint8_t>(state.regs().contrast);
    }

    bool display_on = false;
    std::uint8_t page = 0;
    std::uint8_t column = 0;
    std::uint8_t contrast = 0;
    std::uint8_t last_byte = 0;
};

} // namespace

struct sc_oled::parts : tlm::tlm_fw_transport_if<> {
    parts(const sc_oled& module, const oledsim_options& options)
        : owner{module}, handle{library_setup{&options}},
          chip{"chip", handle.setup.module, handle.setup.settings}, master{chip.core(), chip.port(),
                                                                           handle.setup.clock} {
        handle.core = &chip.core();
        handle.port = &chip.port();
        handle.catch_up = [this] { catch_up(); };
        chip.port().assume_rails(handle.setup.starting_rails);
        chip.core().add_observer(traced);
        traced.follow(chip.core().state());
        chip.core().log().listen([this](const finding& first) {
            // Only the end of the run shows whether an unknown opcode does any harm.
            if (first.code == finding_code::cmd_unknown)
                return;
            const verdict judged = reach_verdict({first}, handle.setup.policy);
            if (!judged.findings.empty())
                report(judged.findings.front());
        });
    }

    void catch_up() {
        const picoseconds time = std::max(chip.now(), busy_until);
        if (sc_core::sc_delta_count() != seen_delta || time != handle.now)
            handle.changed();
        seen_delta = sc_core::sc_delta_count();
        handle.now = time;
    }

    void report(const finding& each) {
        if (!reported.insert(each.code).second)
            return;
        const std::string type = "oledsim/" + entry_of(each.code).name;
        const std::string text = std::string{owner.name()} + ": " + std::string{name_of(each.level)} + ": " +
                                 each.message + ". " + each.fix;
        if (each.level == severity::note)
            SC_REPORT_INFO(type.c_str(), text.c_str());
        else
            SC_REPORT_WARNING(type.c_str(), text.c_str());
    }

    tlm::tlm_response_status transport(tlm::tlm_generic_payload& payload, picoseconds& time) {
        const sc_dt::uint64 address = payload.get_address();
        const bool i2c = chip.port().bus() == bus_kind::i2c;
        if (payload.get_byte_enable_ptr() != nullptr)
            return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
        if (address > (i2c ? 0x7FU : 1U))
            return tlm::TLM_ADDRESS_ERROR_RESPONSE;
        if (!payload.is_write() && !payload.is_read())
            return tlm::TLM_OK_RESPONSE;
        if (family_of(chip.port().bus()) == bus_family::spi && payload.is_read())
            return tlm::TLM_COMMAND_ERROR_RESPONSE;
        const unsigned length = payload.get_data_length();
        const unsigned beat = payload.get_streaming_width() > 0 ? payload.get_streaming_width() : length;
        unsigned done = 0;
        do {
            std::uint8_t* const bytes = payload.get_data_ptr() + done;
            const unsigned count = std::min(beat, length - done);
            const auto device = static_cast<i2c_address>(address);
            const byte_kind kind = address == 1 ? byte_kind::data : byte_kind::command;
            if (!i2c)
                payload.is_read() ? master.read(time, kind, bytes, count)
                                  : master.write(time, kind, bytes, count);
            else if (!(payload.is_read() ? master.i2c_read(time, device, bytes, count)
                                         : master.i2c_write(time, device, bytes, count)))
                return tlm::TLM_ADDRESS_ERROR_RESPONSE;
            done += count;
        } while (done < length);
        return tlm::TLM_OK_RESPONSE;
    }

    void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) override {
        busy_until = std::max(busy_until, chip.now() + from_seconds(delay.to_seconds()));
        payload.set_response_status(transport(payload, busy_until));
        delay = to_sc_time(busy_until - chip.now());
        handle.changed();
        chip.follow_scan();
    }

    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                       sc_core::sc_time& delay) override {
        b_transport(payload, delay);
        return tlm::TLM_COMPLETED;
    }
    bool get_direct_mem_ptr(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_dmi& /*region*/) override {
        return false;
    }

    unsigned transport_dbg(tlm::tlm_generic_payload& payload) override {
        // A copy, so that looking changes nothing; scrolling may have moved RAM since the last event.
        controller state = chip.core().state();
        state.advance(chip.now());
        registers at = state.regs();
        const auto columns = static_cast<sc_dt::uint64>(columns_in(state.part(), at.mode));
        const sc_dt::uint64 unit = state.part().graded ? bytes_per_column(state.part(), at.graded.format) : 1;
        const sc_dt::uint64 size = unit * columns * pages_in(state.part(), at.mode);
        unsigned count = 0;
        for (sc_dt::uint64 address = payload.get_address();
             payload.is_read() && count < payload.get_data_length() && address < size; ++address) {
            at.page.at = static_cast<int>(address / unit / columns);
            at.column.at = static_cast<int>(address / unit % columns);
            at.graded.gathered = static_cast<std::uint8_t>(address % unit);
            payload.get_data_ptr()[count++] = state.ram().read(state.part(), at);
        }
        return count;
    }

    const sc_oled& owner;
    oledsim_display handle;
    traced_state traced;
    sc_display chip;
    byte_master master;
    picoseconds busy_until{};
    sc_dt::uint64 seen_delta = 0;
    std::set<finding_code> reported;
};

sc_oled::sc_oled(const sc_core::sc_module_name& name, const oledsim_options& options)
    : sc_module{name}, parts_{std::make_unique<parts>(*this, options)} {
    sc_display& chip = parts_->chip;
    chip.scl(scl);
    chip.sda(sda);
    chip.sa0(sa0);
    chip.sclk(sclk);
    chip.sdin(sdin);
    chip.cs_n(cs_n);
    chip.dc(dc);
    chip.res_n(res_n);
    chip.vdd(vdd);
    chip.vbat(vbat);
    chip.vcc(vcc);
    chip.fr(fr);
    chip.dclk(dclk);
    chip.com(com);
    chip.phase(phase);
    chip.seg(seg);
    chip.wide_seg(wide_seg);
    chip.wr_n(wr_n);
    chip.rd_n(rd_n);
    chip.e(e);
    chip.rw(rw);
    chip.d_in(d_in);
    chip.d_out(d_out);
    socket.bind_every_width(*parts_);
}

sc_oled::~sc_oled() = default;

oled_view sc_oled::results() const {
    return oled_view{&parts_->handle};
}

void sc_oled::report_findings() {
    for (const finding& each : parts_->handle.result().outcome.findings)
        parts_->report(each);
}

void sc_oled::end_of_simulation() {
    report_findings();
}

void sc_oled::trace(sc_core::sc_trace_file* file) const {
    const traced_state& state = parts_->traced;
    const std::string prefix = std::string{name()} + ".";
    sc_core::sc_trace(file, state.display_on, prefix + "display_on");
    sc_core::sc_trace(file, state.page, prefix + "page");
    sc_core::sc_trace(file, state.column, prefix + "column");
    sc_core::sc_trace(file, state.contrast, prefix + "contrast");
    sc_core::sc_trace(file, state.last_byte, prefix + "last_byte");
}

} // namespace oledsim
