#include "testbench/input/capture/probes.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/capture/parallel_probes.h"
#include "testbench/input/capture/probe_candidates.h"
#include "testbench/stimulus/words.h"

#include <exception>
#include <fmt/format.h>

namespace oledsim {
namespace {

constexpr std::size_t window_samples = 20'000;
using bits = probe_candidates::bits;

class probe_search {
public:
    probe_search(waveform& source, probe_candidates candidates)
        : source_{source}, candidates_{std::move(candidates)} {
        source.select(candidates_.selection());
    }

    /// Nothing if these channels show no bus, and others are still to be looked at.
    std::optional<probe_choice> run(bool last_try) {
        std::optional<window_choice> best;
        while (next_window()) {
            const auto found = look();
            if (found && (!best || is_complete(*found)))
                best = found;
            if (found && is_complete(*found))
                break;
        }
        if (!best && !last_try)
            return std::nullopt;
        window_choice choice = best ? *best : by_names_alone();
        if (choice.bus == bus_kind::spi4 && !choice.bits[pin::dc])
            find_resting_dc(choice);
        choice.bits[pin::res_n] = find_reset(choice);
        return translate(choice);
    }

private:
    bool next_window() {
        waveform_chunk chunk;
        if (!window_.empty())
            chunk.samples.push_back(window_.back());
        const std::size_t carried = chunk.samples.size();
        while (chunk.samples.size() < window_samples && source_.read(chunk)) {
        }
        if (chunk.samples.size() == carried)
            return false;
        window_ = std::move(chunk.samples);
        if (first_window_.empty())
            first_window_ = window_;
        const auto edges = count_edges(window_);
        for (std::size_t bit = 0; bit < edges.size(); ++bit)
            moved_[bit] = moved_[bit] || edges[bit] > 0;
        return true;
    }

    /// Otherwise a later window may show the display's address, or D/C# moving.
    bool is_complete(const window_choice& choice) const {
        if (choice.bus == bus_kind::i2c)
            return choice.address.has_value();
        return choice.bus == bus_kind::spi3 || choice.bits[pin::dc] || candidates_.chosen(pin::dc);
    }

    std::optional<window_choice> look() const {
        // A module that is strapped for I2C still has pins called CS and DC, but they rest.
        if (named_and_moving(pin::cs_n) && named_and_moving(pin::dc) && candidates_.bus() != bus_kind::i2c)
            if (const auto spi = find_spi(window_, candidates_))
                return spi;
        std::optional<window_choice> i2c;
        if (!candidates_.spi_certain())
            i2c = find_i2c(window_, candidates_);
        if (!i2c && !candidates_.spi_certain())
            i2c = look_past_names();
        if (candidates_.bus() == bus_kind::i2c || (i2c && i2c->address))
            return i2c;
        // The display may be on SPI beside some other device's I2C.
        if (i2c && !candidates_.is_spi().value_or(false) && count_moving() < 5)
            return i2c;
        const auto spi = find_spi(window_, candidates_);
        // Lines that carry whole I2C transfers are no SPI, whatever lies beside them.
        const bool convincing = spi && (spi->bits[pin::cs_n] || spi->bits[pin::dc]) &&
                                !(i2c && i2c->bits[pin::clock] == spi->bits[pin::clock] &&
                                  i2c->bits[pin::data] == spi->bits[pin::data]);
        const bool named_spi = candidates_.fixed(pin::dc) && candidates_.fixed(pin::cs_n);
        if (!convincing && !named_spi && (i2c || candidates_.is_spi() == false))
            return i2c;
        return spi;
    }

    /// Finds a display on I2C whose lines are not the ones called clock and data.
    std::optional<window_choice> look_past_names() const {
        if (!candidates_.fixed(pin::clock) && !candidates_.fixed(pin::data))
            return std::nullopt;
        probe_candidates freed = candidates_;
        freed.release(pin::clock);
        freed.release(pin::data);
        const auto found = find_i2c(window_, freed);
        if (!found || !found->address)
            return std::nullopt;
        if (candidates_.of(pin::clock) == bits{*found->bits[pin::data]} &&
            candidates_.of(pin::data) == bits{*found->bits[pin::clock]})
            throw input_error{fmt::format(
                "the clock is on {0} and the data on {1}, the reverse of their names. If the wires "
                "are crossed, that is the fault; if only the probes are, pass --pin scl={0} --pin sda={1}",
                candidates_.list({*found->bits[pin::clock]}), candidates_.list({*found->bits[pin::data]}))};
        return found;
    }

    bool named_and_moving(pin role) const {
        const bits& all = candidates_.of(role);
        return candidates_.fixed(role) && all.size() == 1 && moved_[all[0]];
    }

    int count_moving() const { return static_cast<int>(std::count(moved_.begin(), moved_.end(), true)); }

    std::optional<int> only(pin role) const {
        const bits some = candidates_.fixed(role) ? distinct(first_window_, candidates_.of(role)) : bits{};
        return some.size() == 1 ? std::optional{some[0]} : std::nullopt;
    }

    window_choice by_names_alone() const {
        window_choice choice;
        for (const pin role : all_pins)
            choice.bits[role] = only(role);
        if (!choice.bits[pin::clock] || !choice.bits[pin::data] || !candidates_.is_spi()) {
            if (count_moving() == 0)
                throw input_error{"no channel ever changes; was the capture triggered?"};
            bits moving;
            for (int bit = 0; bit < static_cast<int>(moved_.size()); ++bit)
                if (moved_[bit])
                    moving.push_back(bit);
            throw input_error{"cannot recognise I2C, SPI or a parallel bus on the channels that change, " +
                              candidates_.list(moving) +
                              ". Name the pins with --pin, such as --pin scl=CHANNEL --pin sda=CHANNEL"};
        }
        choice.bus = candidates_.bus().value_or(*candidates_.is_spi() ? bus_kind::spi4 : bus_kind::i2c);
        return choice;
    }

    /// In a capture of commands alone D/C# never moves, and any channel that is low at every clock will do.
    void find_resting_dc(window_choice& choice) const {
        if (candidates_.chosen(pin::dc))
            return;
        for (const int bit : candidates_.of(pin::dc)) {
            const auto& used = choice.bits.values;
            const spi_shape shape =
                measure_spi(window_, *choice.bits[pin::clock], bit, choice.bits[pin::cs_n]);
            if (std::find(used.begin(), used.end(), bit) == used.end() && shape.clocks_high == 0 &&
                moved_[bit] && candidates_.may_guess(bit)) {
                choice.bits[pin::dc] = bit;
                return;
            }
        }
        throw input_error{
            "this is SPI, but no channel behaves like D/C#, without which commands cannot be told from data. "
            "Name it with --pin dc=CHANNEL, pass --pin dc=none if all bytes are commands, or --bus spi3 for "
            "9-bit words"};
    }

    /// A named channel is RES# whatever it does. A nameless one must have been low only before the traffic.
    std::optional<int> find_reset(const window_choice& choice) const {
        if (candidates_.chosen(pin::res_n))
            return only(pin::res_n);
        const auto edges = count_edges(first_window_);
        const int clock = *choice.bits[pin::clock];
        const auto is_opening_pulse = [&](int bit) {
            const spi_shape shape = measure_spi(first_window_, clock, bit, choice.bits[pin::cs_n]);
            // The lines of a board that is powering up can make an edge or two.
            return edges[bit] > 0 && edges[bit] <= 4 && shape.clocks_high >= 8 &&
                   level_in(first_window_.back(), bit) &&
                   clocks_before_last_change(first_window_, clock, bit) <= 2 &&
                   longest_low(first_window_, bit) >= 3us;
        };
        bits found;
        for (const int bit : candidates_.of(pin::res_n)) {
            const auto& used = choice.bits.values;
            if (std::find(used.begin(), used.end(), bit) == used.end() &&
                (candidates_.fixed(pin::res_n) ||
                 (!is_in_a_design(source_.info().channels[candidates_.selection()[bit]]) &&
                  candidates_.may_guess(bit) && is_opening_pulse(bit))))
                found.push_back(bit);
        }
        found = distinct(first_window_, found);
        if (found.size() > 1 && candidates_.fixed(pin::res_n))
            candidates_.ask(pin::res_n, choice.bus, found);
        return found.size() == 1 ? std::optional{found[0]} : std::nullopt;
    }

    /// The clocks at the start that end a word whose beginning was missed.
    int count_stray_clocks(const window_choice& choice) const {
        const int clock = *choice.bits[pin::clock];
        const int word_bits = choice.bus == bus_kind::spi3 ? 9 : 8;
        const auto cs = choice.bits[pin::cs_n];
        if (choice.bus == bus_kind::i2c || (cs && level_in(first_window_.front(), *cs)))
            return 0;
        if (const auto reset = choice.bits[pin::res_n])
            if (const auto before = clocks_before_change(first_window_, clock, *reset);
                before && *before < word_bits)
                return 0;
        if (cs)
            if (const auto before = clocks_before_change(first_window_, clock, *cs))
                return *before % word_bits;
        if (const auto dc = choice.bits[pin::dc])
            if (const spi_shape shape = measure_spi(first_window_, clock, *dc); shape.like_dc())
                return shape.usual_place();
        return clocks_before_pause(first_window_, clock, word_bits).value_or(0);
    }

    probe_choice translate(const window_choice& choice) const {
        probe_choice result;
        result.bus = choice.bus;
        result.address = choice.address;
        result.stray_clocks = count_stray_clocks(choice);
        result.usual_period = usual_period(window_, *choice.bits[pin::clock]).value_or(never);
        if (const auto& reset = candidates_.foreign_reset();
            reset && !choice.bits[pin::res_n] && !candidates_.chosen(pin::res_n))
            result.remarks.push_back(fmt::format(
                "{} is taken as the design's own reset; if it is the display's, pass --pin res={}", *reset,
                *reset));
        for (const pin role : all_pins) {
            if (!choice.bits[role] || role_name(role, choice.bus).empty())
                continue;
            const bits& named = candidates_.of(role);
            result.channels[role] = candidates_.selection()[*choice.bits[role]];
            result.guessed = result.guessed.with(
                role, !candidates_.fixed(role) ||
                          std::find(named.begin(), named.end(), *choice.bits[role]) == named.end());
        }
        return result;
    }

    waveform& source_;
    probe_candidates candidates_;
    sample_window first_window_;
    sample_window window_;
    std::array<bool, most_selected_channels> moved_{};
};

probe_choice choose_serial_probes(std::unique_ptr<waveform> source,
                                  const std::function<std::unique_ptr<waveform>()>& open,
                                  const input_options& wishes, const std::vector<bool>& moving) {
    constexpr std::size_t most_batches = 40;
    for (std::size_t batch = 0;; ++batch) {
        const probe_candidates candidates{source->info().channels, wishes, moving, batch};
        if (const auto choice =
                probe_search{*source, candidates}.run(!candidates.has_more() || batch == most_batches))
            return *choice;
        source = open();
    }
}

} // namespace

probe_choice choose_probes(const std::function<std::unique_ptr<waveform>()>& open,
                           const input_options& wishes) {
    std::unique_ptr<waveform> source = open();
    std::vector<bool> moving(source->info().channels.size(), true);
    if (moving.size() > most_selected_channels)
        moving = open()->find_moving();
    if (asks_for_parallel(wishes))
        return choose_parallel_probes(*source, wishes, moving).value();
    // Inside a design for SPI there is often a byte with a strobe too, so the serial buses come first.
    const bool may_be_parallel =
        moving.size() > data_pins.size() && !wishes.bus &&
        std::none_of(wishes.pins.begin(), wishes.pins.end(),
                     [](const std::string& option) { return starts_with(lower(trim(option)), "s"); });
    std::optional<probe_choice> serial;
    std::exception_ptr failure;
    try {
        serial = choose_serial_probes(std::move(source), open, wishes, moving);
    } catch (const input_error&) {
        failure = std::current_exception();
    }
    if (may_be_parallel && (!serial || (serial->guessed[pin::data] && !serial->address)))
        if (const auto parallel = choose_parallel_probes(*open(), wishes, moving))
            return *parallel;
    if (!serial)
        std::rethrow_exception(failure);
    return *serial;
}

std::string describe(const probe_choice& choice, const std::vector<channel>& channels) {
    role_names names;
    for (const pin role : all_pins)
        if (choice.channels[role])
            names[role] = channels[*choice.channels[role]].name();
    return describe_pins(choice.bus, names, choice.guessed);
}

} // namespace oledsim
