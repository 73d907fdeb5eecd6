#include "library/handle.h"

#include "model/base/input_error.h"
#include "testbench/io/module_source.h"

#include <fmt/format.h>

#include <cstring>
#include <filesystem>

namespace oledsim {

library_setup::library_setup(const oledsim_options* given) {
    oledsim_options options = OLEDSIM_DEFAULTS;
    if (given != nullptr) {
        if (given->size < offsetof(oledsim_options, reserved))
            throw input_error{"the options must start from OLEDSIM_DEFAULTS"};
        std::memcpy(&options, given, std::min(given->size, sizeof options));
    }
    use_module(options.module != nullptr ? std::optional<std::string>{options.module} : std::nullopt);
    if (is_module_file(module_argument))
        module_argument = std::filesystem::absolute(module_argument).string();

    const auto in_range = [](int value, int last) { return value >= 0 && value <= last; };
    if (!in_range(options.bus, OLEDSIM_8080) || !in_range(options.supply, OLEDSIM_UNPOWERED) ||
        !in_range(options.oscillator, OLEDSIM_FAST))
        throw input_error{"the options have a bus, supply or oscillator that does not exist"};
    module->require(settings.bus = all_buses[options.bus]);
    if (options.address != 0 && (options.address & ~1U) != value_of(i2c_address::sa0_low))
        throw input_error{
            fmt::format("the display's 7-bit address is 0x3C or 0x3D, not 0x{:02X}", options.address)};
    settings.address = options.address != 0 ? static_cast<i2c_address>(options.address)
                                            : module->fixed_address.value_or(i2c_address::sa0_low);
    module->require(settings.address);
    settings.oscillator = std::array{oscillator_speed::typical, oscillator_speed::slow,
                                     oscillator_speed::fast}[options.oscillator];
    if (options.supply != OLEDSIM_UNPOWERED)
        module->require(supply.emplace(
            std::array{module->supplies.front(), supply_kind::pump, supply_kind::external}[options.supply]));
    if (supply)
        starting_rails = module->usual_rails(*supply);
    clock = options.clock_hz != 0 ? hertz{static_cast<double>(options.clock_hz)}
                                  : module->usual_clock(settings.bus);
    if (options.pin_write_ns != 0)
        pin_write = std::chrono::nanoseconds{options.pin_write_ns};
    policy.strict = options.strict;
    policy.show_notes = options.notes;
    record = options.record;
}

own_display::own_display(const library_setup& setup)
    : core{*setup.module, setup.settings.oscillator}, port{core, setup.settings.bus, setup.settings.address},
      master{core, port, setup.clock}, driven{pin_levels::idle(setup.settings.bus).with(pin::cs_n, false)} {
    port.assume_rails(setup.starting_rails);
    port.begin_input({}, {}, driven);
    if (setup.record)
        script =
            fmt::format("module \"{}\"\nbus {} {:.0f}Hz\naddress {:02X}\n{}\n{}", setup.module_argument,
                        name_of(setup.settings.bus), setup.clock.value, value_of(setup.settings.address),
                        setup.supply ? fmt::format("supply {}", name_of(*setup.supply)) : "power vdd off",
                        setup.settings.bus == bus_kind::i2c ? "" : "pin cs 0\n");
}

} // namespace oledsim

const oledsim::run_result& oledsim_display::result() {
    using namespace oledsim;
    if (catch_up)
        catch_up();
    if (result_)
        return *result_;
    port->preview(now,
                  [&](const picture& glass) { result_.emplace(setup, *core, *port, glass, setup.policy); });
    result_->inputs = {{"display", own ? "library calls" : "SystemC module", {}, {}}};
    result_->input_end = now;
    findings.clear();
    for (const finding& each : result_->outcome.findings)
        findings.push_back({entry_of(each.code).name.c_str(), static_cast<oledsim_severity>(each.level),
                            static_cast<std::uint64_t>(each.where.time / 1ns), each.count,
                            each.message.c_str(), each.fix.c_str()});
    return *result_;
}

const oledsim::picture& oledsim_display::final_glass() {
    if (catch_up)
        catch_up();
    if (!final_glass_) {
        oledsim::controller ahead = core->state();
        ahead.advance(now);
        final_glass_ = ahead.settle();
    }
    return *final_glass_;
}

const oledsim::picture& oledsim_display::last_frame() {
    if (catch_up)
        catch_up();
    if (!last_frame_) {
        core->advance(now);
        last_frame_ = core->state().last_frame();
    }
    return *last_frame_;
}
