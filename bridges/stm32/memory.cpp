#include "bridges/stm32/memory.h"

#include "model/base/input_error.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::stm32 {
namespace {

/// The factory's own: the flash's size, the unique number, and calibration values.
constexpr address_range system_memory{0x1FFF'0000, 0x1'0000};

} // namespace

memory::memory(const family& chip, const std::vector<bridge::segment>& program) {
    for (const address_range ram : {address_range{ram_base, chip.ram_size}, chip.coupled_ram})
        if (ram.size > 0)
            regions_.push_back({ram, std::vector<std::uint8_t>(ram.size)});
    remembered_.resize(regions_.size());

    std::vector<std::uint8_t> factory(system_memory.size);
    // Any plausible values will do, as long as no two calibration points are equal.
    for (std::size_t i = 0; i < factory.size(); ++i)
        factory[i] = static_cast<std::uint8_t>(i % 2 == 0 ? i * 29 : 5);
    factory[chip.flash_size_register - system_memory.first] = 128; // KiB
    factory[chip.flash_size_register - system_memory.first + 1] = 0;
    regions_.push_back({system_memory, std::move(factory), false});

    const address_range flash{flash_base, chip.flash_size};
    std::vector<std::uint8_t> content(flash.size, 0xFF);
    for (const bridge::segment& each : program) {
        if (!flash.has(each.address))
            continue;
        if (each.bytes.size() > flash.size - (each.address - flash.first))
            throw input_error{fmt::format("it does not fit the flash of any {}", chip.name)};
        std::copy(each.bytes.begin(), each.bytes.end(), content.begin() + (each.address - flash.first));
        vector_table_ = std::min(vector_table_, each.address);
    }
    if (!flash.has(vector_table_))
        throw input_error{fmt::format(
            "its code is at 0x{:08X}, but an STM32's flash is at 0x{:08X}. Other Arm parts are not emulated",
            program.front().address, flash_base)};
    regions_.push_back({{0, flash.size}, content, false});
    regions_.push_back({flash, std::move(content)});
    if (word(vector_table_ + 4) % 2 == 0 || find(word(vector_table_ + 4), 2) == nullptr)
        throw input_error{fmt::format("it has no vector table at 0x{:08X}: the reset vector is 0x{:08X}",
                                      vector_table_, word(vector_table_ + 4))};
    for (std::size_t i = 0; i < remembered_.size(); ++i) {
        const address_range ram = regions_[i].range;
        regions_[i].reached =
            ram.has(word(vector_table_) - 1) ? (word(vector_table_) - ram.first + 0xFFF) & ~0xFFFU : 0;
    }
}

std::uint8_t* memory::find(address at, std::size_t size) {
    for (region& each : regions_)
        if (each.range.has(at) && size <= each.range.size - (at - each.range.first))
            return each.bytes.data() + (at - each.range.first);
    return nullptr;
}

std::uint32_t memory::word(address at) {
    std::uint32_t value = 0;
    if (const std::uint8_t* bytes = find(at, sizeof value))
        std::memcpy(&value, bytes, sizeof value);
    return value;
}

void memory::remember_ram() {
    for (std::size_t i = 0; i < remembered_.size(); ++i)
        remembered_[i].assign(regions_[i].bytes.begin(), regions_[i].bytes.begin() + regions_[i].reached);
}

bool memory::ram_is_unchanged() const {
    return std::equal(remembered_.begin(), remembered_.end(), regions_.begin(),
                      [](const std::vector<std::uint8_t>& before, const region& now) {
                          return before.size() == now.reached &&
                                 std::equal(before.begin(), before.end(), now.bytes.begin());
                      });
}

} // namespace oledsim::stm32
