// Other ways to read the bits of an SPI bus.
#include "model/diagnosis/content.h"
#include "model/diagnosis/repair.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

struct wire_bit {
    bool high;
    /// D/C# at the end of the byte that it was taken into.
    byte_kind kind;
};

using wire_bits = std::vector<wire_bit>;

wire_bits bits_of(const scene& sent, const transfer& window) {
    wire_bits bits;
    byte_kind kind = byte_kind::command;
    for (std::size_t i = window.first; i < window.end; ++i) {
        const wire_item& item = sent[i];
        if (item.is_payload())
            kind = item.what == item_kind::data ? byte_kind::data : byte_kind::command;
        if (item.is_payload() && sent.bed.bus == bus_kind::spi3)
            bits.push_back({kind == byte_kind::data, kind});
        for (int bit = item.is_payload() ? 7 : item.detail - 1; bit >= 0; --bit)
            bits.push_back({(item.value >> bit & 1) != 0, kind});
    }
    return bits;
}

enum class dc_from : std::uint8_t { pin, word, first_bit, content };

/// Where the bytes lie among the bits of a transfer.
struct framing {
    bus_kind bus;
    /// Clocks before the first word, the clocks of a word, and where in it the byte begins.
    std::size_t lead;
    std::size_t length;
    std::size_t offset;
    dc_from dc;
    finding_code code;
    const char* message;
    const char* fix;
};

constexpr const char* early_clock =
    "a transfer has one clock too many at its start, which shifts every byte by one bit; a change of SCLK's "
    "idle level after CS# has fallen does that";
constexpr const char* sixteen_bits = "the bus carries 16-bit words, each with one byte and 8 bits of padding";
constexpr const char* eight_bits =
    "Set the SPI data size to 8 bits, and write to its data register one byte at a time.";

constexpr std::array<framing, 8> framings{{
    {bus_kind::spi4, 1, 8, 0, dc_from::pin, finding_code::spi_extra_clock, early_clock, ""},
    {bus_kind::spi3, 1, 9, 1, dc_from::word, finding_code::spi_extra_clock, early_clock, ""},
    {bus_kind::spi4, 0, 9, 1, dc_from::word, finding_code::spi_word_length,
     "these are 9-bit words for 3-wire SPI, but the display is wired for 4-wire SPI, which takes 8",
     "Send 8-bit words and drive D/C#. If the module is strapped for 3 wires, pass --bus spi3."},
    {bus_kind::spi4, 0, 9, 0, dc_from::pin, finding_code::spi_word_length,
     "every byte is followed by one clock too many", "Send exactly 8 clocks for each byte."},
    {bus_kind::spi4, 0, 16, 8, dc_from::pin, finding_code::spi_word_length, sixteen_bits, eight_bits},
    {bus_kind::spi4, 0, 16, 0, dc_from::pin, finding_code::spi_word_length, sixteen_bits, eight_bits},
    {bus_kind::spi3, 1, 8, 0, dc_from::first_bit, finding_code::spi_word_length,
     "each transfer has one D/C bit and then 8-bit bytes, but on 3-wire SPI every byte needs a D/C bit of "
     "its own",
     "Send 9 bits for each byte: the D/C bit, then the byte."},
    {bus_kind::spi3, 0, 8, 0, dc_from::content, finding_code::spi_word_length,
     "these are 8-bit words, but on 3-wire SPI every byte needs a D/C bit before it",
     "Send 9-bit words. If the module has a D/C# pin, pass --bus spi4."},
}};

void try_framing(workshop& shop, const framing& frame, const std::vector<wire_bits>& windows) {
    const scene& sent = shop.sent;
    std::vector<byte_string> bytes(windows.size());
    std::vector<std::vector<byte_kind>> kinds(windows.size());
    std::size_t misfits = 0;
    for (std::size_t w = 0; w < windows.size(); ++w) {
        const wire_bits& bits = windows[w];
        // With CS# tied low there is one transfer, and it can end anywhere.
        if (bits.size() % frame.length != frame.lead && w + 1 < windows.size()) {
            ++misfits;
            continue;
        }
        for (std::size_t at = frame.lead; at + frame.length <= bits.size(); at += frame.length) {
            unsigned value = 0;
            for (std::size_t bit = 0; bit < 8; ++bit)
                value = value << 1 | (bits[at + frame.offset + bit].high ? 1U : 0U);
            bytes[w].push_back(static_cast<std::uint8_t>(value));
            const bool data_bit = bits[frame.dc == dc_from::word ? at : 0].high;
            kinds[w].push_back(frame.dc == dc_from::pin ? bits[at + frame.offset].kind
                               : data_bit               ? byte_kind::data
                                                        : byte_kind::command);
        }
    }
    // An extra clock can come just once, but a word length is for good.
    if (frame.code != finding_code::spi_extra_clock && misfits * 8 > windows.size())
        return;
    if (frame.dc == dc_from::content)
        kinds = guess_kinds(sent.part(), bytes);
    draft changes{sent};
    for (std::size_t w = 0; w < windows.size(); ++w)
        if (!bytes[w].empty() && (windows[w].size() % frame.length == frame.lead || windows.size() == 1))
            changes.replace(sent.transfers[w], bytes[w], kinds[w]);
    if (!changes.empty())
        shop.offer(
            {frame.code, evidence::weak, {changes.first_place(), frame.message, frame.fix}, changes, true});
}

/// Offers the traffic with each byte as `read` gives it.
template <class Read>
void offer_reading(workshop& shop, finding_code code, const char* message, const Read& read) {
    const scene& sent = shop.sent;
    draft changes{sent};
    for (const transfer& window : sent.transfers) {
        std::vector<wire_item> items{&sent[window.first], &sent[window.end - 1] + 1};
        bool differs = false;
        for (wire_item& item : items) {
            const std::uint8_t value = item.is_payload() ? read(item) : item.value;
            differs = differs || value != item.value;
            item.value = value;
        }
        if (differs)
            changes.replace(window, std::move(items));
    }
    if (!changes.empty())
        shop.offer({code, evidence::weak, {changes.first_place(), message, {}}, changes, true});
}

bool worth_rereading(const workshop& shop) {
    return family_of(shop.sent.bed.bus) == bus_family::spi && shop.has_symptoms();
}

} // namespace

void mend_spi_mode(workshop& shop) {
    if (worth_rereading(shop))
        offer_reading(shop, finding_code::spi_mode,
                      "the bytes make sense only if SDIN is read as SCLK falls: that is SPI mode 1 or 2, and "
                      "the chip reads as it rises",
                      [](const wire_item& item) { return item.detail; });
}

void mend_bit_order(workshop& shop) {
    const auto reversed = [](const wire_item& item) {
        unsigned value = 0;
        for (int bit = 0; bit < 8; ++bit)
            value = value << 1 | (item.value >> bit & 1U);
        return static_cast<std::uint8_t>(value);
    };
    if (worth_rereading(shop))
        offer_reading(shop, finding_code::spi_bit_order,
                      "the bytes make sense only with their bits reversed: they are sent LSB first, and the "
                      "chip takes the MSB first",
                      reversed);
}

void mend_spi_framing(workshop& shop) {
    if (!worth_rereading(shop))
        return;
    const scene& sent = shop.sent;
    if (shop.raises(finding_code::spi_partial_byte)) {
        draft changes{sent};
        bool all_single = true;
        for (const transfer& window : sent.transfers) {
            if (const wire_item& last = sent[window.end - 1];
                last.what == item_kind::loose_bits && last.flawed) {
                changes.remove({window.end - 1, window.end});
                all_single = all_single && last.detail == 1 && window.size() > 1;
            }
        }
        if (all_single && !changes.empty())
            shop.offer(
                {finding_code::spi_partial_byte,
                 evidence::certain,
                 {changes.first_place(),
                  fmt::format(
                      "{} of the {} transfers end with one clock too many, which the chip drops as CS# rises",
                      changes.size(), sent.transfers.size()),
                  "Send no clock after the last bit."},
                 changes,
                 true});
    }
    std::vector<wire_bits> windows;
    windows.reserve(sent.transfers.size());
    for (const transfer& window : sent.transfers)
        windows.push_back(bits_of(sent, window));
    for (const framing& frame : framings)
        if (frame.bus == sent.bed.bus)
            try_framing(shop, frame, windows);
}

void mend_cut_word(workshop& shop) {
    if (!shop.raises(finding_code::spi_partial_byte))
        return;
    const scene& sent = shop.sent;
    draft changes{sent};
    const bool lacks_af = !sent.has(op::display_on);
    // The rest of each word is lost for good. It is taken as AF where it began like that, and else as zeros.
    for (const transfer& window : sent.transfers) {
        const wire_item& cut = sent[window.end - 1];
        if (cut.what != item_kind::loose_bits || !cut.flawed)
            continue;
        const int known = cut.detail - (sent.bed.bus == bus_kind::spi3 ? 1 : 0);
        const auto value = static_cast<std::uint8_t>(cut.value << (8 - known));
        const bool may_be_af = (0xAF >> (8 - known)) == (value >> (8 - known)) && lacks_af;
        const bool data = !may_be_af && window.size() > 1 && sent[window.end - 2].what == item_kind::data;
        changes.replace({window.end - 1, window.end}, {may_be_af ? std::uint8_t{0xAF} : value},
                        data ? byte_kind::data : byte_kind::command);
    }
    shop.offer({finding_code::spi_partial_byte, evidence::certain, {}, changes, true});
}

void mend_late_dc(workshop& shop) {
    if (!shop.raises(finding_code::spi_dc_mid_byte))
        return;
    const scene& sent = shop.sent;
    draft changes{sent};
    for (std::size_t i = 0; i < sent.all.items.size(); ++i)
        if (sent[i].is_payload() && sent[i].flawed)
            changes.set_kind(i, sent[i].what == item_kind::data ? byte_kind::command : byte_kind::data);
    shop.offer({finding_code::spi_dc_mid_byte, evidence::certain, {}, changes, true});
}

} // namespace oledsim
