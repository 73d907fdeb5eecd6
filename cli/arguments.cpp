#include "cli/arguments.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/stimulus/words.h"

#include <CLI/CLI.hpp>

namespace oledsim {
namespace {

/// Adds options to one subcommand, in groups.
class option_list {
public:
    explicit option_list(CLI::App& app) : app_{app} {}

    void group(std::string title) { group_ = std::move(title); }

    /// `parse` may throw input_error.
    template <class Target, class Parse>
    void value(const std::string& name, const std::string& form, Target& target, Parse parse,
               const std::string& help) {
        const std::function<void(const std::string&)> store = [name, &target,
                                                               parse](const std::string& text) {
            try {
                target = parse(text);
            } catch (const input_error& error) {
                throw input_error{name, error.what()};
            }
        };
        app_.add_option_function(name, store, help)->type_name(form)->group(group_);
    }

    void text(const std::string& name, const std::string& form, std::optional<std::string>& target,
              const std::string& help) {
        value(
            name, form, target, [](const std::string& given) { return given; }, help);
    }

    template <class Target, class Range>
    void choice(const std::string& name, Target& target, const Range& all, const std::string& help) {
        const auto parse = [all](const std::string& given) {
            const auto found = find_named(all, lower(given));
            if (!found)
                throw input_error{"expected " + list_of(names_of(all), "or") + ", not " + in_quotes(given)};
            return *found;
        };
        value(name, CLI::detail::join(names_of(all), "|"), target, parse, help);
    }

    void repeated(const std::string& name, const std::string& form, std::vector<std::string>& target,
                  const std::string& help) {
        app_.add_option(name, target, help)->type_name(form)->allow_extra_args(false)->group(group_);
    }

    void flag(const std::string& name, bool& target, const std::string& help) {
        app_.add_flag(name, target, help)->group(group_);
    }

private:
    CLI::App& app_;
    std::string group_;
};

template <class Value>
auto required(std::optional<Value> (*parse)(std::string_view), const char* example) {
    return [parse, example](const std::string& given) {
        const auto parsed = parse(given);
        if (!parsed)
            throw input_error{std::string{"expected a value with its unit, such as "} + example + ", not " +
                              in_quotes(given)};
        return *parsed;
    };
}

constexpr const char* bus_names = "i2c|spi4|spi3|6800|8080";

picoseconds parse_resolution(const std::string& given) {
    const picoseconds period = required(parse_duration, "20ns")(given);
    if (period > 1s)
        throw input_error{"a sample period is at most 1 s"};
    return period;
}

moment parse_moment(const std::string& given) {
    if (lower(given) == "last-lit")
        return {};
    return {required(parse_duration, "1.5s, or last-lit")(given)};
}

void add_display_options(option_list& options, run_options& run) {
    options.group("The display");
    options.text("--module", "NAME|FILE", run.module,
                 "Built-in module or TOML file (default ssd1306-128x64)");
    options.value("--address", "0x3C|0x3D", run.address, parse_display_address, "Its I2C address");
    options.choice("--supply", run.supply, all_supplies, "Where the panel voltage comes from");
    options.value("--vdd", "VOLTS", run.vdd, required(parse_voltage, "1.8V"),
                  "The logic supply, where the input does not state it");
    options.choice("--oscillator", run.oscillator, all_oscillator_speeds,
                   "Where the part lies in the oscillator's tolerance");
}

void add_program_options(option_list& options, run_options& run, const std::string& usual_duration) {
    options.value("--for", "TIME", run.duration, required(parse_duration, "2s"),
                  "How long to run; by default " + usual_duration);
    options.repeated("--device", "ADDR[=HEX]", run.devices,
                     "Another I2C device, and the bytes that it answers reads with");
}

void add_board_options(option_list& options, run_options& run) {
    add_program_options(options, run, "2s, and in the viewer until it is closed");
    options.repeated("--press", "PIN@TIME[+TIME]", run.firmware.presses,
                     "Hold a pin low; for 100ms by default");
}

void add_key_option(option_list& options, run_options& run) {
    options.repeated("--key", "KEY=PIN", run.firmware.keys, "A key that holds a pin low, as in Left=PD2");
}

void add_host_options(option_list& options, arguments& parsed) {
    options.value("--bus", bus_names, parsed.run.bus, parse_bus_name, "Override the detected bus");
    options.repeated(
        "--pin", "ROLE=PIN", parsed.run.pins,
        "The pin for scl, sda, sclk, sdin, cs, dc, res, wr, rd, e, rw or d0 to d7, as in dc=24; or none");
    options.text("--init", "FILE", parsed.run.init, "A script to play before the code starts");
    options.flag("--view", parsed.live_view, "Show the panel live in a window");
}

void add_input_options(option_list& options, run_options& run) {
    options.group("The input");
    options.value("--bus", bus_names, run.bus, parse_bus_name,
                  "Override the script's bus, or the detected one");
    options.value("--clock", "RATE", run.clock, parse_bus_clock,
                  "Bus clock for a script or listing, such as 400kHz");
    options.text("--init", "FILE", run.init,
                 "A script to play first, for a capture that began after the init");
    options.repeated("--pin", "ROLE=CHANNEL", run.pins,
                     "The channel, or a processor's pin, for scl, sda, sclk, sdin, cs, dc, res, wr, rd, e, "
                     "rw or d0 to d7; or none");
    options.value("--resolution", "TIME", run.resolution, parse_resolution,
                  "A capture's sample period, where the file does not say");
    options.choice("--drive", run.drive, all_drive_modes,
                   "How edges reach the SystemC module; same results, batches are faster");
    options.group("Firmware");
    options.text("--board", "NAME", run.firmware.board,
                 "Part, clock and pin names: uno, nano, mega, leonardo, arduboy, bluepill or blackpill");
    options.text("--mcu", "PART", run.firmware.mcu,
                 "Such as atmega328p or stm32f103 (default: as the file shows)");
    options.value("--cpu-clock", "RATE", run.firmware.cpu_clock, required(parse_frequency, "16MHz"),
                  "An AVR's clock; default 16MHz");
    options.value("--crystal", "RATE", run.firmware.crystal, required(parse_frequency, "8MHz"),
                  "An STM32's external oscillator; default 8MHz");
    add_board_options(options, run);
    options.group("C listings");
    options.text("--function", "NAME", run.listing.function, "The function to run");
    options.text("--array", "NAME", run.listing.array, "The array to send as commands");
    options.repeated("--call", "NAME=MEANING", run.listing.calls,
                     "What a call does: cmd, data, i2c, start, stop, res, ms, us or skip");
    options.repeated("--define", "NAME=VALUE", run.listing.defines,
                     "A macro, parameter, member or call's result that the code does not give");
    options.repeated("--include", "DIR", run.listing.includes, "Where else to look for headers");
}

void add_result_options(option_list& options, arguments& parsed) {
    options.group("The verdict");
    options.text("--expect", "FILE", parsed.run.expect,
                 "Compare the final glass with a PBM, PGM, PPM or PNG");
    options.value("--at", "TIME|last-lit", parsed.run.at, parse_moment,
                  "The moment for --expect, --png, --pbm and --levels, in place of the end");
    options.repeated("--allow", "CODE", parsed.run.policy.allowed, "Waive a finding; 'i2c.*' works");
    options.flag("--strict", parsed.run.policy.strict, "Let warnings fail the run");
    options.flag("--notes", parsed.run.policy.show_notes, "Also report what is off the datasheet but works");
    options.group("Outputs ('-' is standard output)");
    constexpr per_output<const char*> help{
        {"The final glass as a person sees it", "The final glass, one bit a pixel", "The glass over time",
         "Where the difference image of a failed comparison goes", "The bytes that reached the decoder",
         "Pins and internal state, for GTKWave or PulseView", "The report as JSON", "The report as JUnit XML",
         "What firmware or a sketch prints", "The final glass in the chip's own levels, as PGM or PPM"}};
    for (const output_kind kind : all_output_kinds)
        options.text("--" + std::string{name_of(kind)}, "FILE", parsed.outputs[kind], help[kind]);
    options.flag("--vcd-scan", parsed.vcd_scan,
                 "Add the display clock, COM line, drive phase and SEG pattern to --vcd");
    options.flag("--show-glass", parsed.show_glass,
                 "Draw the glass in the report even if that goes to a pipe or a file");
}

CLI::App& add_subcommand(CLI::App& app, arguments& parsed, subcommand action, const char* name,
                         const char* help) {
    return *app.add_subcommand(name, help)->callback([&parsed, action] { parsed.action = action; });
}

CLI::App& add_simulation(CLI::App& app, arguments& parsed, subcommand action, const char* name,
                         const char* help) {
    CLI::App& command = add_subcommand(app, parsed, action, name, help);
    command
        .add_option("INPUT", parsed.run.input,
                    "A script, C listing, capture, log or firmware; '-' is standard input")
        ->type_name("")
        ->required(action != subcommand::view);
    command.add_option("MORE", parsed.run.listing.files, "Further source files of a C listing")
        ->type_name("");
    option_list options{command};
    add_display_options(options, parsed.run);
    add_input_options(options, parsed.run);
    add_result_options(options, parsed);
    return command;
}

unsigned parse_adapter(const std::string& given) {
    const auto number = parse_unsigned(given);
    if (!number || *number > 255)
        throw input_error{"expected a number from 0 to 255, not " + in_quotes(given)};
    return static_cast<unsigned>(*number);
}

void add_exec(CLI::App& app, arguments& parsed) {
    CLI::App& command = add_subcommand(app, parsed, subcommand::exec, "exec",
                                       "Run a Linux program with the panel on its I2C or SPI");
    command.footer(
        "The program and its arguments follow --, as in: oledsim exec --png glass.png -- python3 clock.py");
    option_list options{command};
    add_display_options(options, parsed.run);
    options.group("The program");
    options.value("--adapter", "N", parsed.run.host.adapter, parse_adapter, "Serve only /dev/i2c-N");
    options.value("--clock", "RATE", parsed.run.clock, parse_bus_clock,
                  "The I2C adapter's clock (default 400kHz)");
    add_program_options(options, parsed.run, "until it ends");
    add_host_options(options, parsed);
    add_result_options(options, parsed);
}

void add_sketch(CLI::App& app, arguments& parsed) {
    CLI::App& command = add_subcommand(app, parsed, subcommand::sketch, "sketch",
                                       "Run an Arduino sketch or a MicroPython script on this computer");
    command.add_option("PATH", parsed.run.input, "A .ino, a sketch's folder or a .py")
        ->type_name("")
        ->required();
    option_list options{command};
    add_display_options(options, parsed.run);
    options.group("The sketch");
    options.repeated("--library", "DIR", parsed.run.host.libraries, "A library, or a folder of libraries");
    options.text("--board", "NAME", parsed.run.firmware.board,
                 "Buffers, clocks and macros: esp32, esp8266, pico, uno, nano, mega or leonardo");
    add_board_options(options, parsed.run);
    add_host_options(options, parsed);
    add_key_option(options, parsed.run);
    add_result_options(options, parsed);
}

void add_subject(CLI::App& command, arguments& parsed, const char* name, const char* help) {
    const std::function<void(const std::string&)> store = [&parsed](const std::string& text) {
        parsed.subject = text;
    };
    command.add_option_function(name, store, help)->type_name("");
}

} // namespace

arguments parse_arguments(int argc, char** argv) {
    arguments parsed;
    CLI::App app{"Simulates SSD13xx OLED modules: what the glass shows, and what is wrong.", "oledsim"};
    app.footer("Exit status: 0 no error, 1 at least one error finding, 2 could not run.");
    app.set_version_flag("--version", "oledsim " OLEDSIM_VERSION);
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(34);
    add_simulation(app, parsed, subcommand::run, "run", "Simulate, check and report");
    option_list window{add_simulation(app, parsed, subcommand::view, "view", "The same, in a window")};
    window.group("The window");
    window.flag("--paused", parsed.start_paused, "Open paused at the start");
    add_key_option(window, parsed.run);
    add_simulation(app, parsed, subcommand::decode, "decode", "List the traffic as commands in plain words");
    add_exec(app, parsed);
    add_sketch(app, parsed);
    add_subject(
        add_subcommand(app, parsed, subcommand::modules, "modules", "List the modules, or describe one"),
        parsed, "NAME", "A built-in module or a TOML file");
    CLI::App& explain =
        add_subcommand(app, parsed, subcommand::explain, "explain", "List the findings, or explain one");
    add_subject(explain, parsed, "CODE", "Such as i2c.t_hd");
    explain.add_flag("--markdown", parsed.markdown, "The whole catalogue as Markdown");

    if (argc > 1 && std::string_view{argv[1]} == "exec") {
        char** const mark = std::find(argv, argv + argc, std::string_view{"--"});
        parsed.run.host.command.assign(std::min(mark + 1, argv + argc), argv + argc);
        argc = static_cast<int>(mark - argv);
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        std::ostringstream text;
        app.exit(request, text);
        parsed.action = subcommand::help;
        parsed.text = text.str();
        return parsed;
    } catch (const CLI::ParseError& error) {
        const auto chosen = app.get_subcommands();
        if (!chosen.empty() || argv[1][0] == '-')
            throw input_error{std::string{error.what()} + "; see `oledsim " +
                              (chosen.empty() ? "" : chosen[0]->get_name() + " ") + "--help`"};
    }
    if (parsed.action == subcommand::exec && parsed.run.host.command.empty())
        throw input_error{"give the program after --, as in `oledsim exec -- python3 clock.py`"};
    if (parsed.vcd_scan && !parsed.outputs[output_kind::vcd])
        throw input_error{"--vcd-scan needs --vcd FILE"};
    parsed.run.host.is_sketch = parsed.action == subcommand::sketch;
    parsed.run.firmware.keeps_serial = parsed.outputs[output_kind::serial].has_value();
    const auto& paths = parsed.outputs.values;
    parsed.run.host.keep_off_standard_output = std::find(paths.begin(), paths.end(), "-") != paths.end();
    if (parsed.action == subcommand::help)
        throw input_error{
            (argc > 1 ? "there is no command " + in_quotes(argv[1]) : "no command was given") +
            "; use run, view, decode, exec, sketch, modules or explain, as in `oledsim run FILE`, or "
            "see `oledsim --help`"};
    return parsed;
}

} // namespace oledsim
