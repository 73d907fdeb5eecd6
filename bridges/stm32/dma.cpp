#include "bridges/stm32/dma.h"

#include "bridges/stm32/tick_clock.h"
#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace oledsim::stm32 {
namespace {

/// Where the two designs keep the same things.
struct dma_layout {
    address first_channel;
    address channel_size;
    address first_clear;
    // Bits of the control register.
    unsigned complete_enable, half_enable, from_memory, circular, unit_steps, memory_steps, unit_size,
        memory_size, between_memories;
    // Among a channel's flags.
    std::uint32_t complete_flag, half_flag;
};
constexpr dma_layout channel_layout{0x08, 0x14, 0x04, 1, 2, 4, 5, 6, 7, 8, 10, 14, 0x3, 0x5};
// A stream packs its words, so memory is read at the unit's size.
constexpr dma_layout stream_layout{0x10, 0x18, 0x08, 4, 3, 6, 8, 9, 10, 11, 11, 7, 0x20, 0x10};

class dma : public unit {
public:
    dma(chip& owner, const unit_spec& spec)
        : unit{owner, spec}, has_streams_{spec.kind == unit_kind::dma_streams},
          at_{has_streams_ ? stream_layout : channel_layout}, timer_{owner.board.time, [this] { serve(); }} {
        for (unsigned i = 0; i < split(spec.interrupts).size(); ++i)
            channels_.push_back({i, at_.first_channel + i * at_.channel_size, line(i)});
    }

    void write(address offset, std::uint32_t value, width /*size*/) override {
        const std::size_t index = (offset - at_.first_channel) / at_.channel_size;
        if (offset >= at_.first_clear && offset < at_.first_channel) {
            // A channel's first flag stands for all four.
            reg(offset - at_.first_clear) &= ~(has_streams_ ? value : value | (value & 0x1111'1111) * 15);
        } else if (offset >= at_.first_channel && index < channels_.size()) {
            channel& target = channels_[index];
            const bool was_on = is_on(target);
            if (offset == target.base || !was_on)
                reg(offset) = offset == target.base + count ? value & 0xFFFF : value;
            if (is_on(target) && !was_on)
                start(target);
            else if (was_on && !is_on(target) && has_streams_)
                raise(target, at_.complete_flag);
        }
        follow_flags();
    }

    void reset() override {
        unit::reset();
        follow_flags();
    }

private:
    enum offset : address { count = 4, unit_address = 8, memory_address = 12 };

    struct channel {
        unsigned index;
        address base;
        interrupt_line interrupt;
        dma_request* request = nullptr;
        std::uint32_t total = 0;
    };

    bool is_on(const channel& each) const { return has_bit(reg(each.base), 0); }
    address flags_at(const channel& each) const { return has_streams_ ? each.index / 4 * 4 : 0; }
    unsigned flags_shift(const channel& each) const {
        return has_streams_ ? each.index % 2 * 6 + each.index / 2 % 2 * 16 : each.index * 4;
    }
    void raise(const channel& each, std::uint32_t flag) { reg(flags_at(each)) |= flag << flags_shift(each); }

    void follow_flags() {
        for (channel& each : channels_) {
            const std::uint32_t flags = reg(flags_at(each)) >> flags_shift(each) & ~1U;
            each.interrupt.set(
                (has_bit(reg(each.base), at_.complete_enable) && (flags & at_.complete_flag) != 0) ||
                (has_bit(reg(each.base), at_.half_enable) && (flags & at_.half_flag) != 0));
        }
    }

    void start(channel& each) {
        const std::uint32_t control = reg(each.base);
        const auto way = has_bit(control, at_.from_memory) ? dma_request::direction::to_unit
                                                           : dma_request::direction::from_unit;
        const std::string route =
            has_streams_ ? fmt::format("{}.{}.{}", spec.name.back(), each.index, field(control, 25, 3))
                         : fmt::format("{}.{}", spec.name.back(), each.index + 1);
        const unit* const partner = chip_.unit_at(reg(each.base + unit_address));
        each.total = reg(each.base + count);
        each.request = nullptr;
        for (dma_request* request : chip_.dma_requests) {
            if (partner == nullptr || &request->spec != &partner->spec || request->way != way)
                continue;
            if (!is_among(route, request->spec.dma[static_cast<std::size_t>(way)])) {
                chip_.board.out.note(message_kind::unit_off,
                                     fmt::format("{} {} {} is set up for {}, whose requests go to another",
                                                 spec.name, has_streams_ ? "stream" : "channel",
                                                 route.substr(2, 1), partner->spec.name));
                continue;
            }
            each.request = request;
            request->remaining = each.total;
            request->wake = [this] { wake(); };
            if (!partner->spec.pins[0].empty())
                chip_.board.out.set_place(chip_.sender());
        }
        wake();
    }

    // A request takes some five cycles to be served.
    void wake() {
        if (!timer_.is_set())
            timer_.set(now() + length_of(5, chip_.clocks.of[bus::core]));
    }

    bool is_ready(const channel& each) const {
        return is_on(each) && reg(each.base + count) > 0 &&
               (has_bit(reg(each.base), at_.between_memories) ||
                (each.request != nullptr && each.request->raised));
    }

    void serve() {
        chip_.dma_is_moving = true;
        for (channel& each : channels_)
            if (is_ready(each))
                move_one(each);
        chip_.dma_is_moving = false;
        follow_flags();
        if (std::any_of(channels_.begin(), channels_.end(),
                        [this](const channel& each) { return is_ready(each); }))
            wake();
    }

    void move_one(channel& each) {
        const std::uint32_t control = reg(each.base);
        const std::uint32_t done = each.total - reg(each.base + count);
        const auto side = [&](address start, unsigned steps, unsigned size_at) {
            const unsigned size = 1U << std::min(field(control, size_at, 2), 2U);
            return std::pair{
                (reg(each.base + start) & ~(size - 1)) + flag_if(has_bit(control, steps), done * size), size};
        };
        auto from = side(unit_address, at_.unit_steps, at_.unit_size);
        auto to = side(memory_address, at_.memory_steps, at_.memory_size);
        if (has_bit(control, at_.from_memory))
            std::swap(from, to);
        const std::uint32_t left = --reg(each.base + count);
        if (each.request != nullptr)
            each.request->remaining = left;

        std::uint32_t value = 0;
        if (const std::uint8_t* source = chip_.memories.find(from.first, from.second))
            std::memcpy(&value, source, from.second);
        else
            value = chip_.read(from.first, static_cast<width>(from.second));
        if (std::uint8_t* target = chip_.memories.find(to.first, to.second))
            std::memcpy(target, &value, to.second);
        else
            chip_.write(to.first, value, static_cast<width>(to.second));

        raise(each, flag_if(left == each.total / 2, at_.half_flag) | flag_if(left == 0, at_.complete_flag));
        if (left == 0 && has_bit(control, at_.circular))
            reg(each.base + count) = each.total;
        else if (left == 0 && has_streams_)
            reg(each.base) &= ~1U;
    }

    bool has_streams_;
    const dma_layout& at_;
    std::vector<channel> channels_;
    bridge::timer timer_;
};

} // namespace

dma_request::dma_request(chip& owner, const unit_spec& spec, direction way) : spec{spec}, way{way} {
    owner.dma_requests.push_back(this);
}

std::unique_ptr<unit> make_dma(chip& owner, const unit_spec& spec) {
    return std::make_unique<dma>(owner, spec);
}

} // namespace oledsim::stm32
