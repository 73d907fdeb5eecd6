#include "testbench/input/capture/waveform_input.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/capture/replay.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

/// No display bus is within a tenth of this speed.
constexpr picoseconds shortest_real_period{2500};

class waveform_input : public opened_input {
public:
    waveform_input(input_request request, waveform_reader reader)
        : opened_input{std::move(request.file)}, reader_{reader}, reading_{request.options.resolution,
                                                                           request.vdd.assumed,
                                                                           request.vdd.highest} {
        const input_options& options = request.options;
        takes_.pins = true;
        const auto source = reader_(*file_, reading_);
        const waveform_info& info = source->info();
        probes_ =
            info.setup && options.pins.empty() && !options.bus ? own_probes(info) : find_probes(options);
        wishes_.bus = reading_.bus = probes_.bus;
        wishes_.address = probes_.address;
        traits_ = {info.resolution, info.timed ? timing_scope::all : timing_scope::none, true,
                   probes_.stray_clocks};
        traits_.simulated = info.simulated && !options.resolution;
        traits_.guessed = probes_.guessed;
        notes_.remarks = info.remarks;
        if (info.simulated && info.timed && !info.setup && probes_.usual_period < shortest_real_period) {
            traits_.scope = timing_scope::none;
            notes_.remarks.push_back(fmt::format(
                "a clock period of {} is a simulator's ticks and no real time, so timing is unchecked",
                to_text(probes_.usual_period)));
        }
        if (info.setup) {
            wishes_.module = info.setup->module;
            wishes_.address = info.setup->address;
            wishes_.states_power = !info.setup->supply;
            traits_ = info.setup->traits;
            if (!options.module)
                wishes_.supply = info.setup->supply;
        }
        // The VCD of a script that sent nothing passes, as the script did.
        traits_.must_send = !info.setup || traits_.recorded;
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
        notes_.remarks.push_back(describe(probes_, info.channels));
        notes_.remarks.insert(notes_.remarks.end(), probes_.remarks.begin(), probes_.remarks.end());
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
        if (!probes.channels[pin::clock] || !probes.channels[is_parallel(probes.bus) ? pin::d0 : pin::data])
            throw input_error{file_->name(), "its bus lines have been renamed; name them with --pin"};
        return probes;
    }

    probe_choice find_probes(const input_options& options) const {
        try {
            return choose_probes([&] { return reader_(*file_, reading_); }, options);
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

std::unique_ptr<opened_input> open_waveform(input_request request, waveform_reader reader) {
    return std::make_unique<waveform_input>(std::move(request), reader);
}

} // namespace oledsim
