#include "testbench/run/plan.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "testbench/input/formats.h"
#include "testbench/input/program/host_program.h"
#include "testbench/io/module_source.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// Runs `action`, and puts the place where `input` asked for something before any error.
template <class Action>
void blaming(const opened_input* input, std::uint64_t input_wishes::*line, const Action& action) {
    try {
        action();
    } catch (const input_error& error) {
        if (input == nullptr)
            throw;
        if (line != nullptr && input->wishes().*line > 0)
            throw input_error{input->file().name(), input->wishes().*line, error.what()};
        throw input_error{input->file().name(), error.what()};
    }
}

} // namespace

template <class Value>
const opened_input* run_plan::who_wishes(std::optional<Value> input_wishes::*field) const {
    for (auto input = inputs.rbegin(); input != inputs.rend(); ++input)
        if ((*input)->wishes().*field)
            return input->get();
    return nullptr;
}

run_plan::run_plan(run_options given) : options{std::move(given)} {
    for (const std::string& pattern : options.policy.allowed)
        validate_waiver(pattern);
    if (options.init && *options.init == "-" && options.input == "-")
        throw input_error{"standard input cannot be both the input and --init"};
    // A trace in volts is read against the module's VDD, so the module is chosen first, and again after.
    choose_module();
    const auto vdd = [&] {
        const rail_limits& limits = *module->rails[rail::vdd];
        return vdd_range{options.vdd.value_or(limits.usual), options.vdd.value_or(limits.max)};
    };
    const auto add = [&](std::unique_ptr<opened_input> input) {
        inputs.push_back(std::move(input));
        if (!options.module && inputs.back()->wishes().module)
            choose_module();
    };
    if (options.init)
        add(open_input(*options.init, options, vdd()));
    // A Linux program runs as soon as it is opened, so whatever can be refused is refused before.
    const auto read_expected = [&] {
        if (options.expect)
            expected = {read_glass_picture(input_file{*options.expect}, *module), *options.expect};
    };
    if (!options.host.command.empty()) {
        read_expected();
        choose_supply();
        choose_address();
        if (options.init)
            follow_init();
    }
    add(!options.host.command.empty() ? open_host_program(options, *module)
        : options.host.is_sketch      ? open_sketch(options.input, options)
                                      : open_input(options.input, options, vdd()));
    refuse_idle_options();
    choose_bus();
    choose_supply();
    choose_address();
    settings.oscillator = options.oscillator;
    if (!expected)
        read_expected();
}

void run_plan::choose_module() {
    const opened_input* chooser = options.module ? nullptr : who_wishes(&input_wishes::module);
    blaming(chooser, &input_wishes::module_line,
            [&] { use_module(chooser != nullptr ? chooser->wishes().module : options.module); });
}

// An option that changes nothing would leave the user believing that it had.
void run_plan::refuse_idle_options() const {
    const auto require = [&](bool given, const char* subject, const char* meant_for,
                             bool options_taken::*taken) {
        if (given && std::none_of(inputs.begin(), inputs.end(),
                                  [&](const auto& input) { return input->takes().*taken; }))
            throw input_error{inputs.back()->file().name(),
                              fmt::format("{} not apply, being for {}; this was read as: {}", subject,
                                          meant_for, inputs.back()->description())};
    };
    require(!options.pins.empty(), "--pin does", "captures and firmware", &options_taken::pins);
    require(options.clock.has_value(), "--clock does", "inputs without edges of their own",
            &options_taken::clock);
    require(options.listing.any(), "--function, --array, --call, --define and --include do", "a C listing",
            &options_taken::listing);
    require(!options.listing.files.empty(), "a second file does", "C source", &options_taken::listing);
    require(options.firmware.any(), "--board, --mcu, --cpu-clock, --crystal, --press, --key and --serial do",
            "firmware", &options_taken::firmware);
    require(options.duration || !options.devices.empty(), "--for and --device do", "firmware and programs",
            &options_taken::devices);
}

// What --init shows must not wait until the program has shown its bus.
void run_plan::follow_init() {
    choose_bus();
    options.bus = settings.bus;
    if (settings.bus == bus_kind::i2c && options.pins.empty())
        options.pins = {"scl=SCL", "sda=SDA"};
}

void run_plan::choose_bus() {
    const opened_input* chooser = options.bus ? nullptr : who_wishes(&input_wishes::bus);
    settings.bus = chooser != nullptr ? *chooser->wishes().bus : options.bus.value_or(module->buses.front());
    blaming(chooser, &input_wishes::bus_line, [&] { module->require(settings.bus); });
}

void run_plan::choose_address() {
    if (options.address)
        module->require(*options.address);
    const opened_input* chooser = who_wishes(&input_wishes::address);
    const i2c_address wished = chooser != nullptr ? *chooser->wishes().address : i2c_address::sa0_low;
    settings.address = options.address.value_or(module->fixed_address.value_or(wished));
}

void run_plan::choose_supply() {
    const opened_input* chooser = options.supply ? nullptr : who_wishes(&input_wishes::supply);
    supply =
        chooser != nullptr ? *chooser->wishes().supply : options.supply.value_or(module->supplies.front());
    blaming(chooser, nullptr, [&] { module->require(*supply); });
    starting_rails = module->usual_rails(*supply);
    if (const auto& vdd = options.vdd) {
        const rail_limits& limits = *module->rails[rail::vdd];
        if (*vdd < limits.min || *vdd > limits.max)
            throw input_error{fmt::format("--vdd: {} runs on {} to {}", module->name, to_text(limits.min),
                                          to_text(limits.max))};
        starting_rails[rail::vdd] = *vdd;
    }
    if (std::any_of(inputs.begin(), inputs.end(),
                    [](const auto& input) { return input->wishes().states_power; })) {
        supply.reset();
        starting_rails = {};
    }
}

std::vector<std::string> run_plan::files() const {
    std::vector<std::string> paths;
    for (const auto& input : inputs) {
        paths.push_back(input->file().name());
        paths.insert(paths.end(), input->dependencies().begin(), input->dependencies().end());
    }
    if (is_module_file(module_argument))
        paths.push_back(module_argument);
    if (options.expect)
        paths.push_back(*options.expect);
    return paths;
}

} // namespace oledsim
