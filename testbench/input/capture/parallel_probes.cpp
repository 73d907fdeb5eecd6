#include "testbench/input/capture/parallel_probes.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/capture/channel_names.h"
#include "testbench/stimulus/parallel_search.h"
#include "testbench/stimulus/words.h"

#include <fmt/format.h>

#include <map>

namespace oledsim {
namespace {

constexpr std::size_t opening_samples = 100'000;

std::string role_in(std::string_view option) {
    return lower(trim(option.substr(0, option.find('='))));
}

/// Gathers clues, in terms of places in `selection`.
class clue_reader {
public:
    clue_reader(const std::vector<channel>& channels, const input_options& wishes) : channels_{channels} {
        clues.buses = wishes.bus ? std::vector{*wishes.bus} : std::vector{bus_kind::m6800, bus_kind::i8080};
        for (const std::string& option : with_data_pins_apart(wishes.pins))
            read_option(option);
    }

    void read_names(const std::vector<bool>& moving) {
        // In a design, many nets are called "we" or "cs". Those of the display go first.
        std::vector<int> order;
        for (const bool of_a_display : {true, false})
            for (int index = 0; index < static_cast<int>(channels_.size()); ++index)
                if (names_a_display(channels_[index]) == of_a_display &&
                    std::count(selection.begin(), selection.end(), index) == 0)
                    order.push_back(index);
        std::vector<int> rest;
        for (const int index : order)
            if (!take_by_name(index))
                rest.push_back(index);
        read_bytes(rest, moving);
        for (const int index : rest)
            if (moving[index] && !channels_[index].in_vector && selection.size() < most_selected_channels &&
                std::count(selection.begin(), selection.end(), index) == 0)
                clues.pool.push_back(select(index));
    }

    parallel_clues clues;
    std::vector<int> selection;
    /// The name of a group of more than eight data lines.
    std::optional<std::string> wide_bus;

private:
    int select(int index) {
        selection.push_back(index);
        return static_cast<int>(selection.size()) - 1;
    }

    /// False if none of the buses that are left has a pin of that name.
    bool narrow_to(std::string_view role) {
        std::vector<bus_kind> left;
        for (const bus_kind bus : buses_with(role))
            if (std::count(clues.buses.begin(), clues.buses.end(), bus) > 0)
                left.push_back(bus);
        clues.buses = left.empty() ? clues.buses : left;
        return !left.empty();
    }

    void read_option(std::string_view option) {
        const auto role = find_role(role_in(option));
        if (!role || !contains(option, "=") || !narrow_to(role_in(option)))
            throw input_error{fmt::format("--pin {}: expected ROLE=CHANNEL, with a role of wr and rd (8080) "
                                          "or e and rw (6800), d or d0 to d7, cs, dc or res",
                                          in_quotes(option))};
        if (clues.settled[*role])
            throw input_error{"--pin " + in_quotes(option) + ": that pin has a channel already"};
        clues.settled = clues.settled.with(*role, true);
        const std::string_view wanted = option.substr(option.find('=') + 1);
        if (lower(wanted) != "none" || *role == pin::clock || *role >= pin::d0)
            clues.given[*role] = select(find_channel(channels_, wanted));
    }

    bool take_by_name(int index) {
        const channel& each = channels_[index];
        const auto named = each.in_vector || data_bit_by_name(each) ? std::nullopt : role_by_name(each);
        const auto strobe = strobe_by_name(each);
        // A design's own reset is not the display's.
        const bool is_plain =
            named && named->role != pin::clock && named->role != pin::data &&
            !(strobe && named->strength < 2) &&
            !(named->role == pin::res_n && is_in_a_design(each) && is_plain_reset_name(each));
        const std::optional<pin> role = is_plain ? named->role : strobe ? find_role(*strobe) : std::nullopt;
        if (!role || clues.settled[*role] || (!is_plain && !narrow_to(*strobe)))
            return named.has_value() || strobe.has_value();
        clues.settled = clues.settled.with(*role, true);
        clues.given[*role] = select(index);
        return true;
    }

    void read_bytes(const std::vector<int>& rest, const std::vector<bool>& moving) {
        std::vector<std::string> stems;
        std::map<std::string, std::map<int, int>> groups;
        for (const int index : rest) {
            if (const auto bit = data_bit_by_name(channels_[index])) {
                if (groups[bit->first].empty())
                    stems.push_back(bit->first);
                groups[bit->first].emplace(bit->second, index);
            }
        }
        for (const std::string& stem : stems) {
            const std::map<int, int>& bits = groups[stem];
            // An analyser calls all its channels D0, D1 and so on.
            const bool is_blank = is_blank_name(channels_[bits.begin()->second]) && !clues.given[pin::clock];
            if (bits.size() > data_pins.size() && !is_blank && clues.given[pin::clock])
                wide_bus = wide_bus.value_or(stem);
            if (bits.size() != data_pins.size() || !moving[bits.begin()->second] ||
                selection.size() + 2 * bits.size() > most_selected_channels)
                continue;
            byte_channels& lines = clues.bytes.emplace_back();
            std::transform(bits.begin(), bits.end(), lines.begin(),
                           [&](const auto& bit) { return clues.pool.emplace_back(select(bit.second)); });
        }
    }

    const std::vector<channel>& channels_;
};

} // namespace

bool asks_for_parallel(const input_options& wishes) {
    return wishes.bus ? is_parallel(*wishes.bus)
                      : std::any_of(wishes.pins.begin(), wishes.pins.end(), [](const std::string& option) {
                            const std::vector<bus_kind> buses =
                                buses_with(role_in(with_data_pins_apart({option}).front()));
                            return !buses.empty() && is_parallel(buses.front());
                        });
}

std::optional<probe_choice> choose_parallel_probes(waveform& source, const input_options& wishes,
                                                   const std::vector<bool>& moving) {
    clue_reader known{source.info().channels, wishes};
    known.read_names(moving);
    source.select(known.selection);
    waveform_chunk chunk;
    while (chunk.samples.size() < opening_samples && source.read(chunk)) {
    }
    const parallel_clues& clues = known.clues;
    const std::optional<parallel_wiring> found = find_parallel(chunk.samples, clues);
    const bool is_named = clues.given[pin::clock] && (clues.bytes.size() == 1 || clues.given[pin::d0]);
    const bool convinces = found && found->landmarks >= convincing_landmarks;
    // A design has other vectors of eight bits, such as counters.
    const bool has_byte = convinces && !clues.bytes.empty();
    if (known.wide_bus && !has_byte && !clues.given[pin::d0] && !is_blank_name({{*known.wide_bus}}))
        throw input_error{
            fmt::format("{} has more than eight lines, and the 9-, 16- and 18-bit buses are not simulated. "
                        "If only eight are the display's, say which with --pin d=CHANNEL",
                        in_quotes(*known.wide_bus))};
    if (!found || !(convinces || is_named)) {
        if (asks_for_parallel(wishes))
            throw input_error{"cannot recognise a parallel bus. Name the pins with --pin, such as --pin "
                              "wr=CHANNEL --pin dc=CHANNEL --pin d=D0"};
        return std::nullopt;
    }
    probe_choice choice;
    choice.bus = found->bus;
    choice.usual_period = usual_period(chunk.samples, *found->channels[pin::clock]).value_or(never);
    for (const pin role : pins_of(choice.bus)) {
        if (const auto bit = found->channels[role]) {
            choice.channels[role] = known.selection[*bit];
            choice.guessed =
                choice.guessed.with(role, !clues.settled[role] && !(role >= pin::d0 && is_named));
        }
    }
    return choice;
}

} // namespace oledsim
