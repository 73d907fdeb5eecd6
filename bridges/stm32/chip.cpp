#include "bridges/stm32/chip.h"

#include "bridges/stm32/gpio.h"
#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace oledsim::stm32 {
namespace {

constexpr unsigned page_bits = 8;
constexpr address_range external_memory{0x6000'0000, 0x5000'0000};

/// Each word of an alias is one bit of the megabyte that lies 32 MiB below it.
struct aliased_bit {
    address word;
    unsigned bit;
};

std::optional<aliased_bit> alias_at(address at) {
    if (at >> 25 != 0x11 && at >> 25 != 0x21)
        return std::nullopt;
    return aliased_bit{(at & 0xF000'0000) + (field(at, 7, 18) << 2), field(at, 2, 5)};
}

unit_maker* maker_of(unit_kind kind) {
    switch (kind) {
    case unit_kind::rcc_f0:
    case unit_kind::rcc_f1:
    case unit_kind::rcc_f4: return make_rcc;
    case unit_kind::flash_pages:
    case unit_kind::flash_sectors: return make_flash;
    case unit_kind::port_f1:
    case unit_kind::port_with_selectors: return make_port;
    case unit_kind::afio:
    case unit_kind::syscfg: return make_pin_selector;
    case unit_kind::exti: return make_exti;
    case unit_kind::i2c_with_ccr: return make_i2c_with_ccr;
    case unit_kind::i2c_with_timingr: return make_i2c_with_timingr;
    case unit_kind::spi:
    case unit_kind::spi_with_fifo: return make_spi;
    case unit_kind::usart_with_sr:
    case unit_kind::usart_with_isr: return make_usart;
    case unit_kind::dma_channels:
    case unit_kind::dma_streams: return make_dma;
    case unit_kind::timer:
    case unit_kind::wide_timer: return make_timer;
    case unit_kind::adc_f0:
    case unit_kind::adc_f1:
    case unit_kind::adc_f4: return make_adc;
    case unit_kind::rtc_counter:
    case unit_kind::rtc_calendar: return make_rtc;
    case unit_kind::plain:
    case unit_kind::lacking: break;
    }
    return make_plain;
}

/// Whether the display's traffic can depend on it.
bool carries_traffic(const unit_spec& spec) {
    return !spec.pins[0].empty() || starts_with(spec.name, "GPIO") || starts_with(spec.name, "DMA");
}

std::string name_of_absent(address at) {
    return external_memory.has(at) ? "the FSMC" : fmt::format("the unit at 0x{:08X}", at & ~0x3FFU);
}

/// Up to the next kibibyte, unless a later unit begins within it. Only a USB OTG controller is larger.
address size_of(const unit_spec& spec) {
    constexpr address otg_size = 0x4'0000;
    return spec.name == "USB" && spec.base % otg_size == 0 ? otg_size : 0x400 - spec.base % 0x400;
}

std::uint32_t mask_of(width size) {
    return size == width::word ? ~0U : (1U << 8 * static_cast<unsigned>(size)) - 1;
}

} // namespace

std::optional<awaited_register> unit::awaited(address offset) const {
    return awaited_register{fmt::format("the register at offset 0x{:02X} of {}", offset, spec.name)};
}

interrupt_line unit::line(std::size_t index) const {
    const auto numbers = split(spec.interrupts);
    if (numbers.empty())
        return {chip_.interrupts, exception::none};
    const auto number = parse_unsigned(numbers[std::min(index, numbers.size() - 1)]).value();
    return {chip_.interrupts, interrupt_number(static_cast<unsigned>(number))};
}

picoseconds unit::now() const {
    return chip_.board.time.now();
}

hertz unit::clock() const {
    return chip_.clocks.of[spec.on];
}

chip::chip(const family& kind, memory& memories, bridge::rig& rig, std::optional<hertz> given_crystal)
    : kind{kind}, memories{memories}, board{rig}, crystal{given_crystal},
      vector_table{memories.vector_table()}, pins{std::make_unique<gpio>(*this)} {
    clocks.system = kind.internal_clock;
    clocks.of.values.fill(kind.internal_clock);
    for (const unit_spec& spec : kind.units)
        add(maker_of(spec.kind)(*this, spec), size_of(spec));
    for (std::unique_ptr<unit>& each : make_core_units(*this))
        add(std::move(each), 0x100);
    rcc_ = units.front().get();
    for (const auto& each : units)
        each->reset();
}

chip::~chip() {
    board.pins.on_level = nullptr;
}

void chip::add(std::unique_ptr<unit> made, address size) {
    for (address at = made->spec.base; at - made->spec.base < size; at += 1U << page_bits)
        map_[at >> page_bits] = made.get();
    units.push_back(std::move(made));
}

unit* chip::unit_at(address at) const {
    const auto found = map_.find(at >> page_bits);
    return found != map_.end() ? found->second : nullptr;
}

unit* chip::unit_of(unit_kind wanted) const {
    const auto found =
        std::find_if(units.begin(), units.end(), [&](const auto& each) { return each->spec.kind == wanted; });
    return found != units.end() ? found->get() : nullptr;
}

bool chip::is_clocked(const unit_spec& spec) const {
    return spec.on == bus::core || has_bit(rcc_->reg(kind.enable_registers[spec.on]), spec.bit);
}

std::string chip::why_unclocked(const unit_spec& spec) const {
    const keyed_array<bus, const char*, 4> names{
        {kind.enable_registers[bus::ahb2] != 0 ? "AHB1" : "AHB", "AHB2", "APB1", "APB2"}};
    return fmt::format("{}'s clock is off (bit {} of RCC->{}ENR)", spec.name, spec.bit, names[spec.on]);
}

void chip::set_clocks(const clock_tree& tree) {
    clocks = tree;
    if (core.pace_changed)
        core.pace_changed();
    for (const auto& each : units)
        each->clocks_changed();
}

bridge::place_id chip::sender() const {
    return dma_is_moving || core.running() >= exception::first_interrupt ? bridge::place_id{}
                                                                         : board.code.here();
}

std::uint32_t chip::read(address at, width size) {
    if (const auto alias = alias_at(at))
        return field(alias->word >> 28 == 2 ? memories.word(alias->word) : read(alias->word, width::word),
                     alias->bit, 1);
    if (spy)
        spy(at);
    std::uint32_t value = 0;
    if (unit* const source = unit_at(at))
        value = is_clocked(source->spec) ? source->read((at & ~3U) - source->spec.base, size) : 0;
    else if (const auto known = elsewhere_.find(at & ~3U); known != elsewhere_.end())
        value = known->second;
    return value >> 8 * (at & 3) & mask_of(size);
}

void chip::write(address at, std::uint32_t value, width size) {
    if (const auto alias = alias_at(at)) {
        const auto with_bit = [&](std::uint32_t old, unsigned bit) {
            return (old & ~(1U << bit)) | (value & 1) << bit;
        };
        if (std::uint8_t* const byte = memories.find(alias->word + alias->bit / 8, 1))
            *byte = static_cast<std::uint8_t>(with_bit(*byte, alias->bit % 8));
        else
            write(alias->word, with_bit(read(alias->word, width::word), alias->bit), width::word);
        return;
    }
    if (spy)
        spy(at);
    const auto merged = [&](std::uint32_t old) {
        return (old & ~(mask_of(size) << 8 * (at & 3))) | (value & mask_of(size)) << 8 * (at & 3);
    };
    constexpr std::size_t most_elsewhere = 4096;
    if (unit* const target = unit_at(at); target != nullptr && is_clocked(target->spec)) {
        const address offset = (at & ~3U) - target->spec.base;
        target->write(offset, merged(target->reg(offset)), size);
    } else if (target != nullptr) {
        if (carries_traffic(target->spec) && value != 0)
            board.out.note(message_kind::unit_off,
                           fmt::format("a write to {} is lost, since {}", target->spec.name,
                                       why_unclocked(target->spec)));
    } else if (elsewhere_.size() < most_elsewhere) {
        if (elsewhere_.count(at & ~3U) == 0 && at >> 28 != 0xE)
            board.out.note(message_kind::unit_lacking, name_of_absent(at));
        elsewhere_[at & ~3U] = merged(elsewhere_[at & ~3U]);
    }
}

unsigned chip::slowness_at(address at) const {
    const auto alias = alias_at(at);
    const unit* const target = unit_at(alias ? alias->word : at);
    if (target == nullptr || (target->spec.on != bus::apb1 && target->spec.on != bus::apb2))
        return alias ? 1 : 0;
    return static_cast<unsigned>(std::lround(clocks.of[bus::core].value / clocks.of[target->spec.on].value)) *
           (alias ? 2 : 1);
}

std::optional<awaited_register> chip::awaited(address at) const {
    if (const auto alias = alias_at(at))
        return alias->word >> 28 == 2 ? std::nullopt : awaited(alias->word);
    const unit* const source = unit_at(at);
    if (source == nullptr)
        return awaited_register{fmt::format("the register at 0x{:08X}", at),
                                name_of_absent(at) + " is not simulated"};
    auto known = source->awaited((at & ~3U) - source->spec.base);
    if (is_clocked(source->spec))
        return known;
    return awaited_register{known ? known->name : std::string{source->spec.name},
                            why_unclocked(source->spec)};
}

} // namespace oledsim::stm32
