#include "model/diagnosis/draft.h"

namespace oledsim {

void draft::insert(std::size_t at, byte_kind kind, const byte_string& bytes) {
    change& here = changes_[at];
    std::vector<wire_item> added;
    added.reserve(bytes.size());
    for (const std::uint8_t value : bytes)
        added.push_back({origin_of(at), item_of(kind), value, value, added.empty()});
    here.items.insert(here.removed > 0 ? here.items.begin() : here.items.end(), added.begin(), added.end());
}

void draft::insert_commands(std::size_t at, std::initializer_list<int> bytes) {
    byte_string values;
    for (const int value : bytes)
        values.push_back(static_cast<std::uint8_t>(value));
    insert(at, byte_kind::command, values);
}

void draft::replace(item_range range, std::vector<wire_item> items) {
    for (std::size_t i = 0; i < items.size(); ++i) {
        items[i].where = origin_of(range.first + i * range.size() / items.size());
        items[i].opens = i == 0 && of_[range.first].opens;
    }
    change& here = changes_[range.first];
    if (here.removed > 0)
        here.items.clear();
    here.items.insert(here.items.end(), items.begin(), items.end());
    here.removed = range.size();
}

void draft::replace(item_range range, const byte_string& bytes, const std::vector<byte_kind>& kinds) {
    std::vector<wire_item> items;
    items.reserve(bytes.size());
    for (std::size_t i = 0; i < bytes.size(); ++i)
        items.push_back({{}, item_of(kinds[i]), bytes[i], bytes[i]});
    replace(range, std::move(items));
}

void draft::set_value(std::size_t at, int value) {
    wire_item item = of_[at];
    item.value = static_cast<std::uint8_t>(value);
    replace({at, at + 1}, {item});
}

void draft::set_kind(std::size_t at, byte_kind kind) {
    replace({at, at + 1}, {of_[at].value}, kind);
}

void draft::insert_command(std::size_t at, const byte_string& bytes) {
    if (of_.part().argument_kind() == byte_kind::command)
        return insert(at, byte_kind::command, bytes);
    insert(at, byte_kind::command, {bytes.front()});
    const std::vector<wire_item>& items = changes_[at].items;
    const std::ptrdiff_t place = changes_[at].removed > 0 ? 1 : static_cast<std::ptrdiff_t>(items.size());
    for (auto value = bytes.rbegin(); value + 1 != bytes.rend(); ++value)
        changes_[at].items.insert(items.begin() + place, {origin_of(at), item_kind::data, *value, *value});
}

void draft::set_register(const byte_string& bytes) {
    for (const sent_command& each : of_.commands) {
        if (each.cmd.opcode == bytes.front()) {
            for (std::size_t i = 1; i < bytes.size(); ++i)
                set_value(each.last + 1 + i - bytes.size(), bytes[i]);
        } else if (each.cmd.what == op::display_on) {
            insert_command(each.at, bytes);
        }
    }
    if (!of_.runs.empty() && !of_.part().has(op::write_ram))
        insert_command(of_.runs.front().first, bytes);
}

traffic draft::finish() const {
    traffic out{of_.all.starting_rails, {}, of_.all.rails};
    const std::vector<wire_item>& old = of_.all.items;
    out.items.reserve(old.size() + old.size() / 8);
    std::size_t next = 0;
    for (const auto& [at, here] : changes_) {
        out.items.insert(out.items.end(), old.data() + std::min(next, at), old.data() + at);
        out.items.insert(out.items.end(), here.items.begin(), here.items.end());
        next = std::max(next, at + here.removed);
    }
    out.items.insert(out.items.end(), old.data() + next, old.data() + old.size());
    return out;
}

} // namespace oledsim
