#include "testbench/input/capture/probe_candidates.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/stimulus/words.h"

#include <fmt/format.h>

namespace oledsim {

probe_candidates::probe_candidates(const std::vector<channel>& channels, const input_options& wishes,
                                   const std::vector<bool>& moving, std::size_t batch)
    : channels_{channels}, bus_{wishes.bus} {
    read_options(wishes);
    if (bus_)
        is_spi_ = *bus_ != bus_kind::i2c;
    const std::optional<bool> by_options = is_spi_;
    read_names(moving, batch);
    if (by_options) {
        is_spi_ = by_options;
        bus_ = !*by_options ? std::optional{bus_kind::i2c} : wishes.bus;
    }
    spi_certain_ = by_options.value_or(false);
}

int probe_candidates::bit_of(int index) {
    const auto place = std::find(selection_.begin(), selection_.end(), index);
    if (place != selection_.end())
        return static_cast<int>(place - selection_.begin());
    selection_.push_back(index);
    return static_cast<int>(selection_.size()) - 1;
}

void probe_candidates::read_options(const input_options& wishes) {
    for (const std::string_view option : wishes.pins) {
        const std::string name = lower(trim(option.substr(0, option.find('='))));
        const auto role = find_role(name);
        if (!role || !contains(option, "="))
            throw input_error{"--pin " + in_quotes(option) +
                              ": expected ROLE=CHANNEL, with a role of scl, sda, sclk, sdin, cs, dc or res; "
                              "or wr, rd, e, rw or d for a parallel bus"};
        if (chosen_[*role])
            throw input_error{"--pin " + in_quotes(option) + ": that pin has a channel already"};
        chosen_[*role] = true;
        const std::string_view wanted = option.substr(option.find('=') + 1);
        if (lower(wanted) == "none" && *role != pin::clock && *role != pin::data)
            continue;
        const std::size_t known = selection_.size();
        fixed_[*role] = {bit_of(find_channel(channels_, wanted))};
        if (selection_.size() == known)
            throw input_error{"--pin " + in_quotes(option) + ": that channel has a role already"};
        if (*role == pin::res_n)
            continue;
        const bool spi = name != "scl" && name != "sda";
        is_spi_ = is_spi_.value_or(false) || spi;
        if (bus_ && role_name(*role, *bus_).empty())
            throw input_error{fmt::format("--pin {}: {} has no such pin", in_quotes(option), name_of(*bus_))};
    }
}

int probe_candidates::nearness(int index) const {
    int best = 0;
    for (const name_home& own : homes_of(channels_[index]))
        for (const name_home& home : home_)
            best = std::max(best, (own.scope == home.scope ? 1 : 0) + (own.prefix == home.prefix ? 2 : 0));
    return best;
}

void probe_candidates::keep_to_the_home(std::vector<std::pair<int, named_role>>& named) {
    // The pin that is most surely the display's says where the others are.
    const auto sureness = [&](const std::pair<int, named_role>& each) {
        return std::tuple{names_a_display(channels_[each.first]), each.second.role == pin::dc,
                          each.second.role != pin::res_n, each.second.strength};
    };
    const auto surest = std::max_element(
        named.begin(), named.end(), [&](const auto& a, const auto& b) { return sureness(a) < sureness(b); });
    if (selection_.empty() && surest == named.end())
        return;
    const int anchor = selection_.empty() ? surest->first : selection_.front();
    home_ = homes_of(channels_[anchor]);
    const bool anchor_is_sure =
        !selection_.empty() || names_a_display(channels_[anchor]) || surest->second.role == pin::dc;
    keyed_array<pin, int, all_pins.size()> nearest{};
    for (const auto& [index, name] : named)
        nearest[name.role] = std::max(nearest[name.role], anchor_is_sure ? nearness(index) : 0);
    const auto is_elsewhere = [&](const std::pair<int, named_role>& each) {
        const channel& line = channels_[each.first];
        const bool shares_a_prefix = nearness(each.first) >= 2 && !homes_of(line).front().prefix.empty();
        if (each.second.role == pin::res_n && is_in_a_design(line) && is_plain_reset_name(line) &&
            !shares_a_prefix) {
            foreign_reset_ = foreign_reset_.value_or(line.name());
            return true;
        }
        // A bare "clk" or "data" near by does not beat an "sclk" further off.
        return nearness(each.first) < nearest[each.second.role] &&
               (nearest[each.second.role] >= 2 && !home_.front().prefix.empty());
    };
    named.erase(std::remove_if(named.begin(), named.end(), is_elsewhere), named.end());
}

bool probe_candidates::may_guess(int bit) const {
    return !(fixed(pin::clock) || fixed(pin::data)) || is_blank_name(channels_[selection_[bit]]);
}

void probe_candidates::read_names(const std::vector<bool>& moving, std::size_t batch) {
    const std::vector<int> taken = selection_;
    std::vector<std::pair<int, named_role>> named;
    std::vector<int> nameless;
    for (int index = 0; index < static_cast<int>(channels_.size()); ++index) {
        if (std::find(taken.begin(), taken.end(), index) != taken.end() ||
            (!channels_[index].in_vector && is_foreign_name(channels_[index])))
            continue;
        if (const auto name = channels_[index].in_vector ? std::nullopt : role_by_name(channels_[index]))
            named.emplace_back(index, *name);
        else if (moving[index])
            nameless.push_back(index);
    }
    keep_to_the_home(named);
    keyed_array<pin, std::pair<int, int>, all_pins.size()> strongest{};
    const auto merit = [&](const std::pair<int, named_role>& each) {
        return std::pair{each.second.strength, nearness(each.first)};
    };
    for (const auto& each : named)
        strongest[each.second.role] = std::max(strongest[each.second.role], merit(each));
    named_role all{};
    for (const auto& [index, name] : named) {
        if (chosen_[name.role] || merit({index, name}) < strongest[name.role] ||
            selection_.size() == most_selected_channels / 2)
            continue;
        fixed_[name.role].push_back(bit_of(index));
        all.says_spi = all.says_spi || name.says_spi;
        all.says_i2c = all.says_i2c || name.says_i2c;
        all.certainly_i2c = all.certainly_i2c || name.certainly_i2c;
    }
    // Single nets come before the bits of vectors, and near ones before far ones.
    std::vector<std::pair<int, int>> ranked;
    ranked.reserve(nameless.size());
    for (const int index : nameless)
        ranked.emplace_back(channels_[index].in_vector ? 1 : -nearness(index), index);
    std::sort(ranked.begin(), ranked.end());
    // Batches overlap, since a bus's nets are mostly declared together.
    const std::size_t room = most_selected_channels - selection_.size();
    const std::size_t first = batch * (room - 8);
    for (std::size_t i = first; i < std::min(ranked.size(), first + room); ++i)
        unclaimed_.push_back(bit_of(ranked[i].second));
    has_more_ = first + room < ranked.size();
    if (all.says_spi || all.says_i2c)
        is_spi_ = all.says_spi;
    if (all.certainly_i2c && !all.says_spi && !bus_)
        bus_ = bus_kind::i2c;
}

void probe_candidates::release(pin role) {
    if (chosen_[role])
        return;
    unclaimed_.insert(unclaimed_.end(), fixed_[role].begin(), fixed_[role].end());
    fixed_[role].clear();
}

std::string probe_candidates::list(const bits& some) const {
    std::vector<int> indices;
    for (const int bit : some)
        indices.push_back(selection_[bit]);
    return list_channels(channels_, indices);
}

void probe_candidates::ask(pin role, bus_kind bus, const bits& possible) const {
    const std::string_view name = role_name(role, bus);
    throw input_error{
        fmt::format("cannot tell which channel is {}: {} look alike. Say which with --pin {}=CHANNEL",
                    upper(name), list(possible), name)};
}

probe_candidates::bits distinct(const sample_window& window, const probe_candidates::bits& some) {
    probe_candidates::bits kept;
    for (const int bit : some)
        if (std::none_of(kept.begin(), kept.end(),
                         [&](int other) { return same_signal(window, bit, other); }))
            kept.push_back(bit);
    return kept;
}

} // namespace oledsim
