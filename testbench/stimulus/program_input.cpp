#include "testbench/stimulus/program_input.h"

#include "testbench/io/module_source.h"
#include "testbench/stimulus/player.h"
#include "testbench/stimulus/survey.h"

namespace oledsim {
namespace {

/// Fast enough that a log's bytes keep their logged times.
constexpr hertz log_clock{100e6};

class program_input : public opened_input {
public:
    program_input(input_request request, const program_kind& kind, program_reader reader)
        : opened_input{std::move(request.file)}, options_{request.options}, source_{kind.source},
          missing_{kind.missing}, reader_{std::move(reader)}, survey_{survey(*read(), file_->name())} {
        description_ = kind.description;
        takes_ = kind.takes;
        takes_.clock = true;
        notes_.parts = dependencies_ = kind.parts;
        notes_.remarks = survey_.remarks;
        if (survey_.module)
            wishes_.module =
                is_module_file(*survey_.module) ? file_->resolve(*survey_.module) : *survey_.module;
        if (survey_.bus || survey_.uses_raw_i2c)
            wishes_.bus = survey_.bus ? survey_.bus->bus : bus_kind::i2c;
        wishes_.address = survey_.address;
        // A script says where the display is; other inputs only show where the driver looked for it.
        if (source_ != program_source::script && survey_.addressed[1] && !survey_.addressed[0])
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
        // A script that looks for the display where this module cannot be finds nothing there.
        settings.address = spec.fixed_address ? survey_.address.value_or(address) : address;
        settings.bytes_in_all = survey_.bytes_sent;
        settings.file_index = file_index;
        settings.bus_replaced =
            family_of(bus) != family_of(wishes_.bus.value_or(options_.bus ? bus_kind::i2c : bus));
        settings.clock_fixed = options_.clock || (settings.bus_replaced && survey_.bus);
        settings.clock = survey_.first_time ? log_clock : options_.clock.value_or(spec.usual_clock(bus));
        if (survey_.bus && !settings.clock_fixed)
            settings.clock = survey_.bus->clock.value_or(settings.clock);
        if (survey_.bus)
            settings.mode = survey_.bus->mode;
        settings.first_time = survey_.first_time.value_or(picoseconds{});
        settings.traits.recorded = source_ == program_source::recording;
        if (source_ != program_source::script) {
            settings.traits.must_send = true;
            settings.traits.missing = missing_;
            const bool clock_known =
                !settings.traits.recorded && (options_.clock || (survey_.bus && survey_.bus->clock));
            settings.traits.scope = clock_known ? timing_scope::clock : timing_scope::none;
        }
        return play_program(read(), *file_, settings);
    }

private:
    std::unique_ptr<program> read() const { return reader_(*file_, options_); }

    const input_options& options_;
    program_source source_;
    missing_traffic missing_;
    program_reader reader_;
    program_survey survey_;
};

} // namespace

std::unique_ptr<opened_input> open_program(input_request request, const program_kind& kind,
                                           program_reader reader) {
    return std::make_unique<program_input>(std::move(request), kind, std::move(reader));
}

} // namespace oledsim
