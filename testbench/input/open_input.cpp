#include "testbench/input/open_input.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/capture/readers.h"
#include "testbench/input/capture/replay.h"
#include "testbench/input/log/logs.h"
#include "testbench/input/program/firmware.h"
#include "testbench/input/script/script_reader.h"
#include "testbench/io/module_source.h"
#include "testbench/stimulus/player.h"
#include "testbench/stimulus/survey.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// Fast enough that a log's bytes keep their logged times.
constexpr hertz log_clock{100e6};

bool same_family(bus_kind a, bus_kind b) {
    return (a == bus_kind::i2c) == (b == bus_kind::i2c);
}

class program_input : public opened_input {
public:
    program_input(std::unique_ptr<input_file> file, input_format format, const run_options& options)
        : opened_input{std::move(file), format}, options_{options}, survey_{survey(*read(), file_->name())} {
        constexpr std::array<const char*, 6> names{"script",   "C listing",          "hex dump of commands",
                                                   "byte log", "sigrok annotations", "Saleae table"};
        description_ = names[static_cast<std::size_t>(format)];
        remarks_ = survey_.remarks;
        if (survey_.module)
            wishes_.module =
                is_module_file(*survey_.module) ? file_->resolve(*survey_.module) : *survey_.module;
        if (survey_.bus || survey_.uses_raw_i2c)
            wishes_.bus = survey_.bus ? survey_.bus->bus : bus_kind::i2c;
        wishes_.address = survey_.address;
        // A script says where the display is; other inputs only show where the driver looked for it.
        if (format != input_format::script && survey_.addressed[1] && !survey_.addressed[0])
            wishes_.address = i2c_address::sa0_high;
        wishes_.supply = survey_.supply;
        wishes_.states_power = survey_.states_power;
        wishes_.module_line = survey_.module_line;
        wishes_.bus_line = survey_.bus_line;
        for (const std::string& picture : survey_.pictures)
            dependencies_.push_back(file_->resolve(picture));
    }

    std::unique_ptr<stimulus> play(const module_spec& spec, bus_kind bus, i2c_address address,
                                   std::uint16_t file_index) override {
        player_settings settings;
        settings.bus = bus;
        settings.address = address;
        settings.bytes_in_all = survey_.bytes_sent;
        settings.file_index = file_index;
        settings.bus_replaced = !same_family(bus, wishes_.bus.value_or(options_.bus ? bus_kind::i2c : bus));
        settings.clock_fixed = options_.clock || (settings.bus_replaced && survey_.bus);
        settings.clock = survey_.first_time ? log_clock : options_.clock.value_or(spec.usual_clock(bus));
        if (survey_.bus && !settings.clock_fixed)
            settings.clock = survey_.bus->clock.value_or(settings.clock);
        if (survey_.bus)
            settings.mode = survey_.bus->mode;
        settings.first_time = survey_.first_time.value_or(picoseconds{});
        settings.traits.recorded = format_ >= input_format::byte_log;
        if (format_ != input_format::script) {
            const bool clock_known =
                !settings.traits.recorded && (options_.clock || (survey_.bus && survey_.bus->clock));
            settings.traits.scope = clock_known ? timing_scope::clock : timing_scope::none;
        }
        return play_program(read(), *file_, settings);
    }

private:
    std::unique_ptr<program> read() const {
        switch (format_) {
        case input_format::listing: return read_listing(*file_, options_.listing);
        case input_format::hex_dump: return read_hex_dump(*file_);
        case input_format::byte_log: return read_byte_log(*file_);
        case input_format::annotations: return read_annotations(*file_, options_.resolution);
        case input_format::saleae_table: return read_saleae_table(*file_, {options_.bus, options_.pins});
        default: return read_script(*file_);
        }
    }

    const run_options& options_;
    program_survey survey_;
};

waveform_reader reader_for(input_format format) {
    switch (format) {
    case input_format::sigrok: return read_sigrok;
    case input_format::dsview: return read_dsview;
    case input_format::saleae: return read_saleae;
    case input_format::waveform_csv: return read_waveform_csv;
    default: return read_vcd;
    }
}

class waveform_input : public opened_input {
public:
    waveform_input(std::unique_ptr<input_file> file, input_format format, const run_options& options,
                   volts vdd)
        : opened_input{std::move(file), format}, reader_{reader_for(format)}, reading_{options.resolution,
                                                                                       vdd} {
        const auto source = reader_(*file_, reading_);
        const waveform_info& info = source->info();
        probes_ = info.setup && options.pins.empty() && !options.bus ? own_probes(info)
                                                                     : find_probes(*source, options);
        wishes_.bus = probes_.bus;
        wishes_.address = probes_.address;
        traits_ = {info.resolution, info.timed ? timing_scope::all : timing_scope::none, true,
                   probes_.stray_clocks};
        if (info.setup) {
            wishes_.module = info.setup->module;
            wishes_.address = info.setup->address;
            wishes_.states_power = !info.setup->supply;
            traits_ = info.setup->traits;
            if (!options.module)
                wishes_.supply = info.setup->supply;
        }
        // What the file states is the least doubt there is; --resolution replaces only a guess.
        if (options.resolution)
            traits_.resolution = info.resolution_estimated
                                     ? *options.resolution
                                     : std::max(*options.resolution, traits_.resolution);

        description_ = info.format;
        if (traits_.resolution > picoseconds{})
            description_ += fmt::format(" with {} samples", to_text(traits_.resolution));
        else if (traits_.scope == timing_scope::all)
            description_ += " with exact times";
        if (info.resolution_estimated && !options.resolution)
            description_ += " (estimated; --resolution overrides)";
        remarks_ = info.remarks;
        remarks_.push_back(describe(probes_, info.channels));
    }

    std::unique_ptr<stimulus> play(const module_spec& /*spec*/, bus_kind /*bus*/, i2c_address /*address*/,
                                   std::uint16_t file_index) override {
        return replay_waveform(reader_(*file_, reading_), *file_, probes_, traits_, file_index);
    }

private:
    probe_choice own_probes(const waveform_info& info) const {
        probe_choice probes;
        probes.bus = info.setup->bus;
        for (const pin role : all_pins)
            for (std::size_t i = 0; i < info.channels.size(); ++i)
                if (lower(info.channels[i].name()) == role_name(role, probes.bus))
                    probes.channels[role] = static_cast<int>(i);
        if (!probes.channels[pin::clock] || !probes.channels[pin::data])
            throw input_error{file_->name(), "its bus lines have been renamed; name them with --pin"};
        return probes;
    }

    probe_choice find_probes(waveform& source, const run_options& options) const {
        try {
            return choose_probes(source, {options.bus, options.pins});
        } catch (const input_error& error) {
            if (starts_with(error.what(), file_->name()))
                throw;
            throw input_error{file_->name(), error.what()};
        }
    }

    waveform_reader reader_;
    waveform_options reading_;
    probe_choice probes_;
    input_traits traits_;
};

} // namespace

std::unique_ptr<opened_input> open_input(const std::string& path, const run_options& options, volts vdd) {
    auto file = std::make_unique<input_file>(path);
    const input_format format = detect_format(*file);
    if (format == input_format::firmware)
        return open_firmware(std::move(file), options);
    if (is_waveform(format))
        return std::make_unique<waveform_input>(std::move(file), format, options, vdd);
    return std::make_unique<program_input>(std::move(file), format, options);
}

} // namespace oledsim
