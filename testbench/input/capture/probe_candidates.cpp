#include "testbench/input/capture/probe_candidates.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/capture/channel_names.h"
#include "testbench/stimulus/words.h"

#include <fmt/format.h>

namespace oledsim {

probe_candidates::probe_candidates(const std::vector<channel>& channels, const input_options& wishes)
    : channels_{channels}, bus_{wishes.bus} {
    read_options(wishes);
    if (bus_)
        is_spi_ = *bus_ != bus_kind::i2c;
    const std::optional<bool> by_options = is_spi_;
    read_names();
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
                              ": expected ROLE=CHANNEL, with a role of scl, sda, sclk, sdin, cs, dc or res"};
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

void probe_candidates::read_names() {
    const std::vector<int> taken = selection_;
    std::vector<std::pair<int, named_role>> named;
    std::vector<int> nameless;
    keyed_array<pin, int, all_pins.size()> strongest{};
    for (int index = 0; index < static_cast<int>(channels_.size()); ++index) {
        if (std::find(taken.begin(), taken.end(), index) != taken.end() || is_foreign_name(channels_[index]))
            continue;
        if (const auto name = role_by_name(channels_[index])) {
            named.emplace_back(index, *name);
            strongest[name->role] = std::max(strongest[name->role], name->strength);
        } else {
            nameless.push_back(index);
        }
    }
    named_role all{};
    for (const auto& [index, name] : named) {
        if (chosen_[name.role] || name.strength < strongest[name.role] ||
            selection_.size() == most_selected_channels)
            continue;
        fixed_[name.role].push_back(bit_of(index));
        all.says_spi = all.says_spi || name.says_spi;
        all.says_i2c = all.says_i2c || name.says_i2c;
        all.certainly_i2c = all.certainly_i2c || name.certainly_i2c;
    }
    for (std::size_t i = 0; i < nameless.size() && selection_.size() < most_selected_channels; ++i)
        unclaimed_.push_back(bit_of(nameless[i]));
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
