#include "testbench/stimulus/master_timing.h"

#include <algorithm>

namespace oledsim {
namespace {

constexpr picoseconds shortest = 1ns;

/// Round values keep a VCD's timescale coarse, and so keep it quick to load in other tools.
picoseconds tidy(picoseconds length) {
    return length - length % (length >= 100ns ? 50ns : 1ns);
}

/// The first of two intervals that make up `total`: slack is shared evenly, and a shortfall by proportion.
picoseconds share(picoseconds total, picoseconds first_min, picoseconds second_min) {
    if (first_min + second_min <= total)
        return first_min + tidy((total - first_min - second_min) / 2);
    return std::chrono::floor<std::chrono::nanoseconds>(
        total * (in_seconds(first_min) / in_seconds(first_min + second_min)));
}

class planner {
public:
    explicit planner(const timing_wishes& wishes)
        : wishes_{wishes}, period_{std::max(wishes.bent[cycle_of(wishes.limits.bus)].value_or(wishes.period),
                                            2 * shortest)} {}

    per_interval<picoseconds> i2c() {
        const picoseconds data_min = min(interval::i2c_data_hold) + min(interval::i2c_data_setup);
        plan_clock(interval::i2c_low, interval::i2c_high, std::max(min(interval::i2c_low), data_min));
        picoseconds& low = plan_[interval::i2c_low];
        picoseconds& high = plan_[interval::i2c_high];
        const picoseconds hold_min = bent_or(interval::i2c_data_hold, min(interval::i2c_data_hold));
        const picoseconds setup_min = bent_or(interval::i2c_data_setup, min(interval::i2c_data_setup));
        const bool data_bent = bent(interval::i2c_data_hold) || bent(interval::i2c_data_setup);
        if (data_bent && !bent(interval::i2c_low) && low <= hold_min + setup_min) {
            low = hold_min + setup_min + shortest;
            high = bent_or(interval::i2c_high,
                           std::max({period_ - low, min(interval::i2c_high), tidy(period_ / 4), shortest}));
        }
        const picoseconds hold = std::min({share(low, hold_min, setup_min), hold_min + 300ns,
                                           wishes_.limits.limits[interval::i2c_data_hold].max.value_or(low)});
        plan_[interval::i2c_data_hold] = std::min(bent_or(interval::i2c_data_hold, hold), low);
        plan_[interval::i2c_data_setup] = std::min(bent_or(interval::i2c_data_setup, low), low);
        for (const interval which :
             {interval::i2c_start_hold, interval::i2c_start_setup, interval::i2c_stop_setup})
            plan_roomy(which, high);
        plan_roomy(interval::i2c_idle, period_);
        return plan_;
    }

    per_interval<picoseconds> spi() {
        plan_clock(interval::spi_low, interval::spi_high, min(interval::spi_low));
        const picoseconds low = plan_[interval::spi_low];
        const picoseconds high = plan_[interval::spi_high];
        // SDIN changes on the falling edge, unless that breaks a limit.
        const bool falling_fits =
            low >= min(interval::spi_data_setup) && high >= min(interval::spi_data_hold);
        const picoseconds setup =
            falling_fits ? low
                         : share(low + high, min(interval::spi_data_setup), min(interval::spi_data_hold));
        plan_[interval::spi_data_setup] =
            std::min(bent_or(interval::spi_data_setup, setup), low + high - shortest);
        plan_[interval::spi_data_hold] =
            std::min(bent_or(interval::spi_data_hold, low + high - setup), low + high - shortest);
        for (const interval which :
             {interval::spi_cs_setup, interval::spi_cs_hold, interval::spi_dc_setup, interval::spi_dc_hold})
            plan_roomy(which, low + high);
        return plan_;
    }

    per_interval<picoseconds> parallel() {
        // A master's reads are slow enough to get their data, unless its clock is too fast even for writes.
        const picoseconds write_period = period_;
        const picoseconds read_min =
            std::max(min(interval::par_read_pulse),
                     wishes_.limits.limits[interval::par_access].max.value_or(shortest));
        if (period_ >= min(interval::par_cycle))
            period_ =
                std::max({period_, min(interval::par_read_cycle), read_min + min(interval::par_read_idle)});
        period_ = std::max(bent_or(interval::par_read_cycle, period_), 2 * shortest);
        plan_clock(interval::par_read_pulse, interval::par_read_idle,
                   read_min + min(interval::par_read_idle) <= period_ ? read_min
                                                                      : min(interval::par_read_pulse));
        period_ = write_period;
        plan_clock(interval::par_write_pulse, interval::par_write_idle, min(interval::par_write_pulse));

        const picoseconds cycle = plan_[interval::par_cycle];
        const picoseconds setup =
            share(cycle, std::max(min(interval::par_data_setup), shortest), min(interval::par_data_hold));
        const picoseconds hold =
            bent_or(interval::par_data_hold,
                    bent(interval::par_data_width) ? min(interval::par_data_hold) : cycle - setup);
        const picoseconds usual_setup =
            bent(interval::par_data_width) ? *wishes_.bent[interval::par_data_width] - hold : setup;
        plan_[interval::par_data_hold] = std::min(hold, cycle - shortest);
        plan_[interval::par_data_setup] =
            std::clamp(bent_or(interval::par_data_setup, usual_setup), shortest, cycle - shortest);
        for (const interval which :
             {interval::par_dc_setup, interval::par_dc_hold, interval::par_cs_free, interval::par_release})
            plan_roomy(which, cycle);
        for (const interval which : {interval::par_cs_setup, interval::par_cs_hold})
            plan_[which] = bent_or(which, plan_[interval::par_write_idle]);
        return plan_;
    }

private:
    bool bent(interval which) const { return wishes_.bent[which].has_value(); }
    picoseconds bent_or(interval which, picoseconds otherwise) const {
        return wishes_.bent[which].value_or(otherwise);
    }
    picoseconds min(interval which) const { return wishes_.limits.limits[which].min.value_or(picoseconds{}); }

    void plan_roomy(interval which, picoseconds at_least) {
        plan_[which] =
            std::max(bent_or(which, std::max(min(which) + tidy(min(which) / 4), at_least)), shortest);
    }

    /// If a bent half leaves the other too little of the period, the period grows.
    void plan_clock(interval low_id, interval high_id, picoseconds low_min) {
        picoseconds low = std::clamp(share(period_, low_min, min(high_id)), shortest, period_ - shortest);
        picoseconds high = period_ - low;
        if (bent(high_id))
            low = std::max(period_ - *wishes_.bent[high_id],
                           std::min(low, std::max(low_min, tidy(period_ / 4))));
        if (bent(low_id))
            high = std::max(period_ - *wishes_.bent[low_id],
                            std::min(high, std::max(min(high_id), tidy(period_ / 4))));
        plan_[low_id] = std::max(bent_or(low_id, low), shortest);
        plan_[high_id] = std::max(bent_or(high_id, high), shortest);
        plan_[cycle_of(wishes_.limits.bus)] = plan_[low_id] + plan_[high_id];
    }

    const timing_wishes& wishes_;
    picoseconds period_;
    per_interval<picoseconds> plan_;
};

} // namespace

picoseconds master_period(hertz clock) {
    return std::chrono::floor<std::chrono::nanoseconds>(period_of(clock));
}

per_interval<picoseconds> plan_timing(const timing_wishes& wishes) {
    planner plan{wishes};
    return wishes.limits.bus == bus_kind::i2c ? plan.i2c()
           : is_parallel(wishes.limits.bus)   ? plan.parallel()
                                              : plan.spi();
}

} // namespace oledsim
