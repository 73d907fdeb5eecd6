// Recognises I2C and SPI in one window of samples.
#include "model/base/input_error.h"
#include "testbench/input/capture/probe_candidates.h"

#include <algorithm>

namespace oledsim {
namespace {

using bits = probe_candidates::bits;
using edge_counts = std::array<int, most_selected_channels>;

template <class Test>
bits those(const bits& some, const Test& test) {
    bits kept;
    std::copy_if(some.begin(), some.end(), std::back_inserter(kept), test);
    return kept;
}

class spi_finder {
public:
    spi_finder(const sample_window& window, const probe_candidates& candidates, const edge_counts& edges,
               int clock)
        : window_{window}, candidates_{candidates}, edges_{edges}, clock_{clock} {
        choice_.bits[pin::clock] = clock;
    }

    std::optional<window_choice> find() {
        find_chip_select();
        const bits data =
            open(pin::data, [&](int bit) { return edges_[bit] <= edges_[clock_] && shape(bit).like_data(); });
        if (data.empty())
            return std::nullopt;
        if (data.size() > 1)
            candidates_.ask(pin::data, bus_kind::spi4, data);
        choice_.bits[pin::data] = data[0];
        find_framing();
        return choice_;
    }

private:
    spi_shape shape(int bit) const { return measure_spi(window_, clock_, bit, choice_.bits[pin::cs_n]); }

    /// The channels that could have `role`. A single one that a name or an option gives needs no test.
    template <class Test>
    bits open(pin role, const Test& test) const {
        const bits& all = candidates_.of(role);
        if (candidates_.fixed(role) && all.size() == 1)
            return all;
        const auto& used = choice_.bits.values;
        return distinct(window_, those(all, [&](int bit) {
                            return std::find(used.begin(), used.end(), bit) == used.end() &&
                                   (role == pin::data || candidates_.fixed(role) ||
                                    candidates_.may_guess(bit)) &&
                                   test(bit);
                        }));
    }

    void find_chip_select() {
        bits found =
            open(pin::cs_n, [&](int bit) { return edges_[bit] > 0 && shape(bit).like_chip_select(); });
        if (found.empty() && candidates_.of(pin::cs_n).size() > 1 && candidates_.fixed(pin::cs_n))
            found = distinct(window_, those(candidates_.of(pin::cs_n),
                                            [&](int bit) { return shape(bit).clocks_low >= 8; }));
        if (found.size() > 1 && candidates_.fixed(pin::cs_n))
            candidates_.ask(pin::cs_n, bus_kind::spi4, found);
        // D/C# looks the same while only commands are sent, but CS# frames more transfers.
        const auto framed = [&](int bit) { return std::pair{shape(bit).windows, edges_[bit]}; };
        if (!found.empty())
            choice_.bits[pin::cs_n] = *std::max_element(found.begin(), found.end(),
                                                        [&](int a, int b) { return framed(a) < framed(b); });
    }

    void find_framing() {
        if (candidates_.bus() != bus_kind::spi3) {
            const bool counted_from_cs = choice_.bits[pin::cs_n].has_value();
            const bits dc = open(pin::dc, [&](int bit) {
                const spi_shape seen = shape(bit);
                return seen.like_dc() && (!counted_from_cs || seen.usual_place() == 0);
            });
            if (dc.size() > 1)
                candidates_.ask(pin::dc, bus_kind::spi4, dc);
            if (!dc.empty()) {
                choice_.bits[pin::dc] = dc[0];
                choice_.bus = bus_kind::spi4;
                return;
            }
        }
        choice_.bus = candidates_.bus().value_or(has_nine_bit_words() ? bus_kind::spi3 : bus_kind::spi4);
    }

    bool has_nine_bit_words() const {
        if (const auto cs = choice_.bits[pin::cs_n]) {
            const spi_shape seen = measure_spi(window_, clock_, *cs);
            if (seen.windows > 0)
                return seen.windows_of_9 > seen.windows_of_8;
        }
        return clocks_before_pause(window_, clock_, 9) && !clocks_before_pause(window_, clock_, 8);
    }

    const sample_window& window_;
    const probe_candidates& candidates_;
    const edge_counts& edges_;
    int clock_;
    window_choice choice_;
};

} // namespace

std::optional<window_choice> find_i2c(const sample_window& window, const probe_candidates& candidates) {
    const edge_counts edges = count_edges(window);
    const auto moving = [&](pin role, int least) {
        return distinct(window, those(candidates.of(role), [&](int bit) { return edges[bit] >= least; }));
    };
    struct pairing {
        int scl;
        int sda;
        i2c_shape shape;
    };
    std::vector<pairing> found;
    const bits data_lines = moving(pin::data, 2);
    for (const int scl : moving(pin::clock, 17))
        for (const int sda : data_lines)
            if (const i2c_shape shape = measure_i2c(window, scl, sda); scl != sda && shape.plausible())
                found.push_back({scl, sda, shape});
    if (found.empty())
        return std::nullopt;
    const auto merit = [](const pairing& p) {
        return std::pair{p.shape.has_display(), p.shape.sound_clocks};
    };
    std::stable_sort(found.begin(), found.end(),
                     [&](const pairing& a, const pairing& b) { return merit(a) > merit(b); });
    const pairing& best = found[0];
    // A simulation shows one bus several times over, before and after its drivers; two displays differ.
    if (found.size() > 1 && found[1].shape.has_display() &&
        found[1].shape.display_bytes != best.shape.display_bytes)
        candidates.ask(found[1].scl != best.scl ? pin::clock : pin::data, bus_kind::i2c,
                       found[1].scl != best.scl ? bits{best.scl, found[1].scl}
                                                : bits{best.sda, found[1].sda});
    window_choice choice;
    choice.bits[pin::clock] = best.scl;
    choice.bits[pin::data] = best.sda;
    if (best.shape.has_display())
        choice.address = best.shape.display_bytes[0] > 0 ? i2c_address::sa0_low : i2c_address::sa0_high;
    return choice;
}

std::optional<window_choice> find_spi(const sample_window& window, const probe_candidates& candidates) {
    constexpr std::size_t most_clocks_tried = 4;
    const edge_counts edges = count_edges(window);
    bits clocks =
        distinct(window, those(candidates.of(pin::clock), [&](int bit) { return edges[bit] >= 15; }));
    // A clock that never pauses is most likely a system clock or a PWM output, so it is tried last.
    edge_counts merit{};
    for (const int bit : clocks)
        merit[bit] = runs_freely(window, bit) ? 0 : edges[bit];
    std::stable_sort(clocks.begin(), clocks.end(), [&](int a, int b) { return merit[a] > merit[b]; });
    clocks.resize(std::min(clocks.size(), most_clocks_tried));
    for (const int clock : clocks)
        if (auto choice = spi_finder{window, candidates, edges, clock}.find())
            return choice;
    return std::nullopt;
}

} // namespace oledsim
