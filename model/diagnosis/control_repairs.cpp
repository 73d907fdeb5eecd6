// Mistakes with the I2C control byte (SSD1306 8.1.5.2).
#include "model/diagnosis/content.h"
#include "model/diagnosis/repair.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

constexpr std::uint8_t co_bit = 0x80;
constexpr std::uint8_t data_bit = 0x40;

byte_kind kind_after(std::uint8_t control) {
    return (control & data_bit) != 0 ? byte_kind::data : byte_kind::command;
}

/// Not so the rest of one that a reset or a gap has cut.
bool begins_with_control(const scene& sent, const transfer& each) {
    return sent[each.first].what == item_kind::control && sent[each.first].opens;
}

bool is_flawed(const scene& sent, const transfer& each) {
    return std::any_of(&sent[each.first], &sent[each.end - 1] + 1,
                       [](const wire_item& item) { return item.flawed; });
}

/// A transfer that begins with 80 or C0, and goes on as if that covered all of it.
void mend_co_set(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    std::optional<transfer> first;
    for (const transfer& each : sent.transfers) {
        const std::uint8_t control = sent[each.first].value;
        if (!begins_with_control(sent, each) || (control & ~data_bit) != co_bit || each.size() < 3)
            continue;
        const byte_string payload = sent.bytes_of({each.first + 1, each.end});
        bool alternates = payload.size() > 4;
        for (std::size_t i = 1; i < payload.size(); i += 2)
            alternates = alternates && payload[i] == control;
        if (alternates)
            continue; // the driver knows that each byte needs its own
        const bool turns_to_commands = kind_after(control) == byte_kind::data && each.command_bytes >= 8;
        // A byte such as 00 in second place passes for a control byte, and is just lost.
        const bool loses_a_byte =
            control == co_bit && (payload[1] & co_bit) == 0 && reads_as_commands(sent.part(), payload);
        if (!is_flawed(sent, each) && !turns_to_commands && !loses_a_byte &&
            sent[each.end - 1].what != item_kind::control)
            continue;
        changes.replace(each, payload, kind_after(control));
        first = first.value_or(each);
    }
    if (!first)
        return;
    const std::uint8_t control = sent[first->first].value;
    const bool data = kind_after(control) == byte_kind::data;
    shop.offer({shop.raised_or(finding_code::i2c_control_byte,
                               data ? finding_code::ram_sent_as_commands : finding_code::i2c_control_byte),
                evidence::strong,
                {changes.first_place(),
                 fmt::format("the control byte {:02X} covers only one byte, but {} follow it, so the second "
                             "is taken as a new control byte{}",
                             control, first->size() - 1,
                             data && first->command_bytes > 0
                                 ? fmt::format(" and {} run as commands", first->command_bytes)
                                 : ""),
                 fmt::format("Begin with {:02X}, which covers the whole transfer.", control & data_bit)},
                changes,
                true});
}

/// A transfer with a control byte before each byte, whose first is 00 or 40.
void mend_co_clear(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    for (const transfer& each : sent.transfers) {
        if (!begins_with_control(sent, each) || each.size() < 4 ||
            (each.size() < 16 && each.data_bytes > 0) || (sent[each.first].value & ~data_bit) != 0)
            continue;
        const byte_string wire = sent.bytes_of(each);
        byte_string payload;
        std::vector<byte_kind> kinds;
        std::size_t at = 0;
        for (; at + 1 < wire.size() && wire[at] == wire[0]; at += 2) {
            payload.push_back(wire[at + 1]);
            kinds.push_back(kind_after(wire[0]));
        }
        const bool data_follows = wire[0] == 0 && at + 1 < wire.size() && wire[at] == data_bit;
        if (data_follows) {
            payload.insert(payload.end(), wire.data() + at + 1, wire.data() + wire.size());
            kinds.resize(payload.size(), byte_kind::data);
        }
        // B0 00 10 has the same form, and a driver that really does this does it in every transfer.
        const bool has_the_form = data_follows ? wire.size() - at > 8 : at == wire.size();
        if (wire[0] == 0 && !has_the_form)
            return;
        if (has_the_form && payload != byte_string(payload.size(), wire[0]) &&
            (wire[0] == 0 ? !reads_as_commands(sent.part(), {wire.begin() + 1, wire.end()})
                          : wire.size() >= 16))
            changes.replace(each, payload, kinds);
    }
    if (!changes.empty())
        shop.offer({finding_code::i2c_control_byte,
                    evidence::weak,
                    {changes.first_place(),
                     "a transfer has several control bytes, but its first has Co clear and so covers all the "
                     "rest, the other control bytes too",
                     "Set Co in each control byte that another follows: 80 before a command, C0 before a "
                     "data byte."},
                    changes,
                    true});
}

/// Offers the chosen transfers as if each had had a control byte before it.
template <class Chosen>
void offer_with_control(workshop& shop, const Chosen& chosen) {
    const scene& sent = shop.sent;
    std::vector<const transfer*> bare;
    std::vector<byte_string> pieces;
    for (const transfer& each : sent.transfers) {
        if (begins_with_control(sent, each) && chosen(each)) {
            bare.push_back(&each);
            pieces.push_back(sent.bytes_of(each));
        }
    }
    if (bare.empty())
        return;
    const auto kinds = guess_kinds(sent.part(), pieces);
    draft changes{sent};
    for (std::size_t i = 0; i < bare.size(); ++i)
        changes.replace(*bare[i], pieces[i], kinds[i]);

    const transfer& first = *bare[0];
    const transfer* before = &first != sent.transfers.data() ? &first - 1 : nullptr;
    const bool pixels = kinds[0].back() == byte_kind::data;
    occurrence text{changes.first_place(),
                    fmt::format("{} sent with no control byte before {}, so {:02X} is taken as one{}",
                                pixels ? "picture data is" : "commands are", pixels ? "it" : "them",
                                pieces[0][0],
                                pixels && first.command_bytes > 0 ? " and the pixels run as commands" : ""),
                    pixels ? "Begin every transfer of picture data with 40."
                           : "Begin every transfer of commands with 00."};
    if (pixels && before != nullptr && before->data_bytes >= 8)
        text = {text.where,
                "a long write is split over several transfers, and only the first has its control byte",
                "Begin every piece with 40."};
    shop.offer({finding_code::i2c_control_byte,
                shop.raises(finding_code::i2c_control_byte) ? evidence::certain : evidence::weak, text,
                changes, true});
}

/// A control byte in a transfer of its own, and its payload in the next. True if that is the rule.
bool mend_cut_off_control(workshop& shop) {
    const scene& sent = shop.sent;
    draft changes{sent};
    std::size_t lone = 0;
    for (std::size_t i = 0; i + 1 < sent.transfers.size(); ++i) {
        const transfer& each = sent.transfers[i];
        if (each.size() == 1 && begins_with_control(sent, each) && !sent[each.first].flawed) {
            ++lone;
            const transfer& payload = sent.transfers[++i];
            changes.replace(payload, sent.bytes_of(payload), kind_after(sent[each.first].value));
        } else if (sent[each.first].flawed && each.first > 0 && !sent[each.first - 1].is_on_the_bus()) {
            changes.remove(each); // its control byte fell into a gap
        }
    }
    if (lone == 0 || !shop.raises(finding_code::i2c_control_byte))
        return false;
    shop.offer({finding_code::i2c_control_byte,
                evidence::certain,
                {changes.first_place(),
                 "the control byte is cut off from its payload: each goes in a transfer of its own, and "
                 "the chip expects a new control byte after every START",
                 "Send the control byte and its payload in one write."},
                changes,
                true});
    return lone * 4 > sent.transfers.size();
}

} // namespace

void mend_co_bit(workshop& shop) {
    if (shop.sent.bed.bus != bus_kind::i2c)
        return;
    mend_co_set(shop);
    if (shop.has_symptoms())
        mend_co_clear(shop);
}

void mend_doubled_control(workshop& shop) {
    const scene& sent = shop.sent;
    for (const std::uint8_t control : {data_bit, std::uint8_t{0}}) {
        draft changes{sent};
        bool always = true;
        bool one_over = control == data_bit;
        for (const transfer& each : sent.transfers) {
            if (!begins_with_control(sent, each) || sent[each.first].value != control)
                continue;
            always = always && each.size() > 2 && sent[each.first + 1].value == control;
            if (!always)
                break;
            one_over = one_over && each.data_bytes % 16 == 1;
            changes.remove({each.first + 1, each.first + 2});
        }
        if (always && !changes.empty())
            shop.offer({finding_code::i2c_control_byte,
                        one_over ? evidence::strong : evidence::weak,
                        {changes.first_place(),
                         fmt::format("the control byte {:02X} is sent twice, and the second is taken as {}",
                                     control, control == 0 ? "a command or an argument" : "picture data"),
                         "Send it once: a register-write call adds it by itself."},
                        changes,
                        true});
    }
}

void mend_missing_control(workshop& shop) {
    const scene& sent = shop.sent;
    if (sent.bed.bus != bus_kind::i2c || !shop.has_symptoms() || mend_cut_off_control(shop))
        return;
    // Pixels that begin with a blank column pass for a control byte. Where some have gone wrong that way, so
    // has every transfer of their size. Rows come in even sizes, which a control byte would make odd.
    std::vector<byte_string> pieces;
    pieces.reserve(sent.transfers.size());
    for (const transfer& each : sent.transfers)
        pieces.push_back(sent.bytes_of(each));
    const std::vector<bool> pixels = find_pixels(sent.part(), pieces);
    std::map<std::size_t, int> votes;
    for (std::size_t i = 0; i < pieces.size(); ++i)
        if (const transfer& each = sent.transfers[i]; pixels[i])
            votes[each.size()] +=
                sent[each.first].flawed || (each.size() % 2 == 0 && each.command_bytes > 0) ? 1 : -1;
    offer_with_control(shop, [&](const transfer& each) {
        return sent[each.first].flawed || (votes[each.size()] > 0 && pixels[&each - sent.transfers.data()]);
    });
    // A lone 00, 40 or 80 passes for a control byte too. So where many have none, perhaps none has.
    const auto offer_if_many = [&](const auto& chosen) {
        const auto flawed = std::count_if(sent.transfers.begin(), sent.transfers.end(),
                                          [&](const transfer& each) { return sent[each.first].flawed; });
        if (flawed > 0 && flawed * 3 >= std::count_if(sent.transfers.begin(), sent.transfers.end(), chosen))
            offer_with_control(shop, chosen);
    };
    offer_if_many(
        [&](const transfer& each) { return sent[each.first].value != data_bit || each.data_bytes < 8; });
    offer_if_many([](const transfer& /*each*/) { return true; });
}

} // namespace oledsim
