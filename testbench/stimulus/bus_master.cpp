#include "testbench/stimulus/bus_master.h"

#include "testbench/stimulus/selecting_master.h"

namespace oledsim {
namespace {

/// What a `pin` or `power` statement takes when no `wait` parts it from the last change.
constexpr picoseconds statement_time = 1us;

/// Inside a transfer, now() is the last falling edge of SCL.
class i2c_master : public bus_master {
public:
    explicit i2c_master(i2c_address display)
        : bus_master{pin_levels::idle(bus_kind::i2c)}, display_{display} {}

    void open(byte_kind kind) override {
        open_i2c({display_});
        send(kind == byte_kind::data ? 0x40 : 0x00);
    }

    void open_i2c(const step::open_i2c& transfer) override {
        // A bent t_sstart needs a repeated START to show.
        const bool needs_restart = bent(interval::i2c_start_setup) && edges_.planned()[pin::clock];
        if (needs_restart) {
            start();
            send(static_cast<std::uint8_t>(value_of(transfer.address) << 1));
        }
        start();
        acknowledge_ = transfer.acknowledged;
        send(static_cast<std::uint8_t>(value_of(transfer.address) << 1 | (transfer.read ? 1 : 0)));
    }

    void send(std::uint8_t value) override {
        for (int bit = 7; bit >= 0; --bit) {
            place_bit((value >> bit & 1) != 0);
            pulse();
        }
        set_sda(!(replays_answers_ && acknowledge_));
        pulse();
    }

    void receive(bool last) override {
        for (int bit = 0; bit < 9; ++bit) {
            set_sda(bit < 8 || last);
            pulse();
        }
    }

    void close(bool stop) override {
        if (!stop)
            return;
        set_sda(false);
        raise_scl();
        now_ += timing_[interval::i2c_stop_setup];
        edges_.set(now_, pin::data, true);
        stopped_at_ = now_;
    }

    void replay_answers() override { replays_answers_ = true; }

private:
    void start() {
        if (edges_.planned()[pin::clock] && edges_.planned()[pin::data]) {
            now_ = std::max(free_at(), stopped_at_ + timing_[interval::i2c_idle]);
        } else {
            if (edges_.planned()[pin::clock]) {
                now_ = free_at();
                edges_.set(now_, pin::clock, false);
            }
            set_sda(true);
            raise_scl();
            now_ += timing_[interval::i2c_start_setup];
        }
        edges_.set(now_, pin::data, false);
        now_ += timing_[interval::i2c_start_hold];
        edges_.set(now_, pin::clock, false);
    }

    void set_sda(bool high) { edges_.set(now_ + timing_[interval::i2c_data_hold], pin::data, high); }

    void place_bit(bool high) {
        if (!bent(interval::i2c_data_setup)) {
            set_sda(high);
            return;
        }
        // One edge fixes both hold and setup. Where the hold must be another, SDA turns over twice.
        const picoseconds late = timing_[interval::i2c_low] - timing_[interval::i2c_data_setup];
        if (bent(interval::i2c_data_hold) ||
            late > wishes_.limits.limits[interval::i2c_data_hold].max.value_or(late))
            set_sda(!edges_.planned()[pin::data]);
        edges_.set(
            now_ + std::max(late, bent(interval::i2c_data_hold) ? timing_[interval::i2c_data_hold] : late),
            pin::data, high);
    }

    void raise_scl() {
        now_ += timing_[interval::i2c_low];
        edges_.set(now_, pin::clock, true);
    }

    void pulse() {
        raise_scl();
        now_ += timing_[interval::i2c_high];
        edges_.set(now_, pin::clock, false);
    }

    i2c_address display_;
    picoseconds stopped_at_{};
    bool replays_answers_ = false;
    bool acknowledge_ = true;
};

/// Inside a transfer, now() is the last rising edge of SCLK.
class spi_master : public selecting_master {
public:
    spi_master(bus_kind bus, i2c_address display, bus_mode mode)
        : selecting_master{pin_levels::idle(bus).with(pin::clock, mode == bus_mode::mode3), display},
          three_wire_{bus == bus_kind::spi3}, mode_{mode} {}

    void set_mode(bus_mode mode) override {
        mode_ = mode;
        if (edges_.planned()[pin::clock] != (mode == bus_mode::mode3))
            set_pin(pin::clock, mode == bus_mode::mode3);
    }

    void write(std::uint8_t value) override {
        if (!selected_)
            select();
        if (three_wire_)
            send_bit(kind_ == byte_kind::data);
        for (int bit = 7; bit >= 0; --bit)
            send_bit((value >> bit & 1) != 0);
    }

    void close(bool /*stop*/) override {
        if (!selected_)
            return;
        selected_ = false;
        if (mode_ != bus_mode::mode3)
            edges_.set(now_ + timing_[interval::spi_high], pin::clock, false);
        if (!cs_tied_low_)
            edges_.set(now_ + timing_[interval::spi_cs_hold], pin::cs_n, true);
        if (bent(interval::spi_dc_hold) && !three_wire_)
            edges_.set(now_ + timing_[interval::spi_dc_hold], pin::dc, kind_ != byte_kind::data);
        now_ = std::max(edges_.last(), now_ + timing_[interval::spi_dc_hold]);
    }

private:
    void select() {
        const picoseconds period = timing_[interval::spi_cycle];
        const picoseconds begin = free_at() + period;
        const bool data = kind_ == byte_kind::data;
        const picoseconds first_rise =
            begin + std::max({period, timing_[interval::spi_cs_setup], timing_[interval::spi_dc_setup]});
        if (!three_wire_) {
            // A bent t_as needs D/C# to be wrong until just before the eighth clock.
            const bool late = bent(interval::spi_dc_setup) && timing_[interval::spi_dc_setup] < period;
            edges_.set(begin, pin::dc, data != late);
            edges_.set(first_rise + 7 * period - timing_[interval::spi_dc_setup], pin::dc, data);
        }
        edges_.set(first_rise - timing_[interval::spi_cs_setup], pin::cs_n, false);
        now_ = first_rise - period;
        selected_ = true;
        first_bit_ = true;
    }

    void send_bit(bool high) {
        const picoseconds rise = now_ + timing_[interval::spi_cycle];
        picoseconds set_at = rise - timing_[interval::spi_data_setup];
        if (bent(interval::spi_data_hold) && !first_bit_) {
            // One edge fixes both hold and setup. Where both are bent, SDIN turns over twice.
            const picoseconds early = now_ + timing_[interval::spi_data_hold];
            if (bent(interval::spi_data_setup) && early < set_at)
                edges_.set(early, pin::data, !edges_.planned()[pin::data]);
            else
                set_at = early;
        }
        edges_.set(set_at, pin::data, high);
        edges_.set(now_ + timing_[interval::spi_high], pin::clock, false);
        edges_.set(rise, pin::clock, true);
        now_ = rise;
        first_bit_ = false;
    }

    bool three_wire_;
    bus_mode mode_;
    bool first_bit_ = false;
};

} // namespace

std::unique_ptr<bus_master> bus_master::create(bus_kind bus, i2c_address display, bus_mode mode) {
    if (bus == bus_kind::i2c)
        return std::make_unique<i2c_master>(display);
    if (is_parallel(bus))
        return make_parallel_master(bus, display, mode);
    return std::make_unique<spi_master>(bus, display, mode);
}

picoseconds bus_master::free_at() const {
    return std::max(now_, last_own_instant_ + statement_time);
}

picoseconds bus_master::own_instant() {
    if (now_ == last_own_instant_ || now_ == edges_.last())
        now_ += statement_time;
    return last_own_instant_ = now_;
}

void bus_master::pulse_reset(picoseconds length) {
    set_pin(pin::res_n, false);
    last_own_instant_ = now_ += std::max(length, picoseconds{1});
    edges_.set(now_, pin::res_n, true);
}

} // namespace oledsim
