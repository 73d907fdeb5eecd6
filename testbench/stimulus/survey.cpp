#include "testbench/stimulus/survey.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

struct surveyor {
    program_survey found;
    std::uint64_t line = 0;
    bool repeats = false;
    picoseconds waited{};
    std::optional<std::size_t> open_display;

    template <class Value>
    static void declare(std::optional<Value>& known, const Value& value, std::string_view what) {
        if (known && *known != value)
            throw input_error{fmt::format("the {} cannot change: an earlier line has set another", what)};
        known = value;
    }

    void operator()(const step::use_module& s) {
        declare(found.module, s.name, "module");
        found.module_line = line;
    }
    void operator()(const step::use_address& s) { declare(found.address, s.address, "address"); }
    void operator()(const step::use_supply& s) { declare(found.supply, s.supply, "supply"); }
    void operator()(const step::set_bus& s) {
        if (found.bus && found.bus->bus != s.bus)
            throw input_error{fmt::format("the bus cannot change from {} to {}: the module's pins select it",
                                          name_of(found.bus->bus), name_of(s.bus))};
        if (!found.bus) {
            found.bus = s;
            found.bus_line = line;
        }
    }
    void operator()(const step::set_power& /*s*/) { found.states_power = true; }
    void operator()(const step::wait_until& s) { found.first_time = found.first_time.value_or(s.time); }
    void operator()(const step::open& /*s*/) { open_display.reset(); }
    void operator()(const step::open_i2c& s) {
        found.uses_raw_i2c = true;
        open_display.reset();
        if ((value_of(s.address) & ~1U) == value_of(i2c_address::sa0_low))
            open_display = value_of(s.address) & 1;
    }
    void operator()(const step::send& s) {
        if (open_display)
            found.addressed[*open_display] = true;
        found.bytes_sent += s.count;
        // Without repeats, the bytes cannot outgrow the file that holds them.
        repeats = repeats || s.count > 1;
        if (repeats && found.bytes_sent > limits::bytes_per_script)
            throw input_error{
                fmt::format("with its repeats, the script sends more than the limit of {} bytes",
                            limits::bytes_per_script)};
    }
    void operator()(const step::wait& s) { pass(s.length); }
    void operator()(const step::pulse_reset& s) { pass(s.length); }
    void operator()(const step::draw& s) { note_picture(s.path); }
    void operator()(const step::expect& s) { note_picture(s.path); }
    template <class Other>
    void operator()(const Other& /*s*/) {}

    void pass(picoseconds length) {
        if (length > longest_time - waited)
            throw input_error{"the input lasts longer than the limit of 100 days"};
        waited += length;
    }

    void note_picture(const std::string& path) {
        if (std::find(found.pictures.begin(), found.pictures.end(), path) == found.pictures.end())
            found.pictures.push_back(path);
    }
};

} // namespace

program_survey survey(program& source, const std::string& file) {
    surveyor visitor;
    bool empty = true;
    for (statement next; source.next(next); next.steps.clear()) {
        empty = empty && next.steps.empty();
        visitor.line = next.line;
        try {
            for (const step::any& each : next.steps)
                std::visit(visitor, each);
        } catch (const input_error& error) {
            throw input_error{file, next.line, error.what()};
        }
    }
    if (empty)
        throw input_error{file, "holds nothing to run"};
    visitor.found.remarks = source.remarks();
    return visitor.found;
}

} // namespace oledsim
