#include "testbench/stimulus/player.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "testbench/stimulus/bus_master.h"
#include "testbench/stimulus/draw.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

constexpr std::size_t edges_per_batch = 4096;

class player : public stimulus {
public:
    player(std::unique_ptr<program> source, const input_file& file, const player_settings& settings)
        : source_{std::move(source)}, file_{file}, settings_{settings}, master_{bus_master::create(
                                                                            settings.bus, settings.address,
                                                                            settings.mode)} {
        wishes_.period = master_period(settings.clock);
        if (settings.traits.recorded)
            master_->replay_answers();
    }

    bool next(batch& out, const controller& state) override {
        state_ = &state;
        if (!began_at_) {
            begin(out);
            return true;
        }
        if (next_step_ == statement_.steps.size() && !read_statement())
            return false;
        out.source = {settings_.file_index, static_cast<std::uint32_t>(statement_.line), statement_.part};
        try {
            run_steps();
        } catch (const input_error& error) {
            throw input_error{file_.name(), statement_.line, error.what()};
        }
        master_->edges().release(out.end, master_->now(), out.edges);
        out.end = master_->now();
        out.then = std::exchange(event_, {});
        return true;
    }

    picoseconds clock_offset() const override {
        return settings_.first_time - began_at_.value_or(picoseconds{});
    }
    double progress() const override {
        return static_cast<double>(sent_) /
               static_cast<double>(std::max({settings_.bytes_in_all, sent_, std::uint64_t{1}}));
    }

    void operator()(const step::set_bus& s) {
        master_->set_mode(s.mode);
        if (settings_.clock_fixed || !s.clock)
            return;
        wishes_.period = master_period(*s.clock);
        wishes_.bent[cycle_of(settings_.bus)].reset();
        master_->set_timing(wishes_);
    }

    void operator()(const step::bend& s) {
        if (settings_.bus_replaced)
            return;
        const auto which = find_interval(settings_.bus, s.symbol);
        if (!which)
            throw input_error{fmt::format("timing: {} has no {}", name_of(settings_.bus), s.symbol)};
        if (*which == rise_of(settings_.bus) || *which == fall_of(settings_.bus)) {
            (*which == rise_of(settings_.bus) ? rates_.rise : rates_.fall) = s.length;
            event_ = rates_;
        }
        wishes_.bent[*which] = s.length;
        master_->set_timing(wishes_);
    }

    void operator()(const step::set_bus_load& s) {
        rates_.bus_load = s.load;
        event_ = rates_;
    }

    void operator()(const step::set_power& s) {
        if (!state_->spec().rails[s.which] && is_on(s.level))
            throw input_error{
                fmt::format("power: {} has no {} pin, since it has no pump; its panel needs `power vcc`",
                            state_->spec().name, upper(name_of(s.which)))};
        rail_levels rails = state_->rails();
        rails[s.which] = s.level;
        master_->own_instant();
        event_ = rails;
        follow_vdd(rails[rail::vdd]);
    }

    void operator()(const step::set_pin& s) {
        if (!role_name(s.which, settings_.bus).empty())
            master_->set_pin(s.which, s.high);
        else if (!settings_.bus_replaced && s.high)
            throw input_error{
                fmt::format("pin: on {} this pin is tied low{}", name_of(settings_.bus),
                            settings_.bus == bus_kind::i2c ? "; for SA0, use `address 3D`" : "")};
    }

    void operator()(const step::set_data_pins& s) {
        if (is_parallel(settings_.bus))
            master_->edges().set_byte(master_->own_instant(), s.value);
        else if (!settings_.bus_replaced)
            throw input_error{fmt::format("pin: {} has no D7 to D0", name_of(settings_.bus))};
    }

    void operator()(const step::pulse_reset& s) {
        check_time(s.length);
        master_->pulse_reset(s.length);
    }
    void operator()(const step::wait& s) {
        check_time(s.length);
        master_->wait_until(master_->now() + s.length);
    }
    void operator()(const step::wait_until& s) {
        if (s.time - longest_time > clock_offset())
            check_time(longest_time);
        master_->wait_until(std::max(s.time, settings_.first_time) - clock_offset());
    }

    void operator()(const step::open& s) { master_->open(s.kind); }
    void operator()(const step::open_read& s) {
        if (family_of(settings_.bus) == bus_family::spi && !settings_.bus_replaced)
            throw input_error{"read: the display cannot be read over SPI"};
        master_->open(s.kind);
        if (settings_.bus == bus_kind::i2c)
            master_->open_i2c({settings_.address, true});
    }
    void operator()(const step::open_i2c& s) {
        if (settings_.bus != bus_kind::i2c && !settings_.bus_replaced)
            throw input_error{fmt::format("a raw I2C transfer cannot go over {}; use cmd and data",
                                          name_of(settings_.bus))};
        master_->open_i2c(s);
    }
    void operator()(step::send& s) {
        for (; s.count > 0 && has_room(); --s.count, ++sent_)
            master_->send(s.value);
        step_done_ = s.count == 0;
    }
    void operator()(step::receive& s) {
        for (; s.count > 0 && has_room(); --s.count)
            master_->receive(s.count == 1);
        step_done_ = s.count == 0;
    }
    void operator()(const step::close& s) { master_->close(s.stop); }

    void operator()(const step::draw& s) {
        drawing_ =
            drawing_steps(read_picture(input_file{file_.resolve(s.path)}, state_->spec()).levels, *state_);
    }
    void operator()(const step::expect& s) {
        event_ = expectation{read_glass_picture(input_file{file_.resolve(s.path)}, state_->spec()), s.path};
    }

    void operator()(const outside_finding& s) { event_ = s; }

    // The survey has dealt with these.
    void operator()(const step::use_module& /*s*/) {}
    void operator()(const step::use_address& /*s*/) {}
    void operator()(const step::use_supply& /*s*/) {}

private:
    void begin(batch& out) {
        began_at_ = out.end;
        master_->begin_at(out.end);
        follow_vdd(state_->powered() ? state_->rails()[rail::vdd] : state_->spec().rails[rail::vdd]->usual);
        out.source = {settings_.file_index, 0};
        out.then = input_start{settings_.traits, master_->edges().planned()};
    }

    bool read_statement() {
        statement_.steps.clear();
        statement_.begins = master_->now();
        next_step_ = 0;
        return source_->next(statement_);
    }

    void run_steps() {
        while (next_step_ < statement_.steps.size() && has_room() && is_nothing(event_)) {
            step_done_ = true;
            std::visit(*this, statement_.steps[next_step_]);
            next_step_ += step_done_ ? 1 : 0;
            statement_.steps.insert(statement_.steps.begin() + static_cast<std::ptrdiff_t>(next_step_),
                                    drawing_.begin(), drawing_.end());
            drawing_.clear();
        }
        check_time({});
    }

    bool has_room() const { return master_->edges().size() < edges_per_batch; }

    void check_time(picoseconds more) const {
        if (more > longest_time - master_->now())
            throw input_error{"the input lasts longer than the limit of 100 days"};
    }

    void follow_vdd(volts vdd) {
        if (!is_on(vdd))
            return;
        wishes_.limits = state_->spec().limits(settings_.bus, vdd);
        master_->set_timing(wishes_);
    }

    std::unique_ptr<program> source_;
    const input_file& file_;
    player_settings settings_;
    std::unique_ptr<bus_master> master_;
    const controller* state_ = nullptr;
    std::optional<picoseconds> began_at_;

    statement statement_;
    std::size_t next_step_ = 0;
    std::uint64_t sent_ = 0;
    bool step_done_ = true;
    std::vector<step::any> drawing_;
    stimulus_event event_;
    timing_wishes wishes_;
    edge_rates rates_;
};

} // namespace

std::unique_ptr<stimulus> play_program(std::unique_ptr<program> source, const input_file& file,
                                       const player_settings& settings) {
    return std::make_unique<player>(std::move(source), file, settings);
}

} // namespace oledsim
