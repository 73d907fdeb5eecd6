#include "bridges/stm32/engine.h"

#include "model/base/input_error.h"

#include <algorithm>
#include <utility>

// Unicorn 2.0 builds a tree of page locks for every store, though it has only one thread and the locks are
// empty. These take the place of its own two functions, which makes firmware run twice as fast. Where its
// library does not let them, nothing changes but the speed.
extern "C" {
[[gnu::visibility("default")]] void* page_collection_lock_arm(void* /*engine*/, std::uint64_t /*first*/,
                                                              std::uint64_t /*last*/) {
    return nullptr;
}
[[gnu::visibility("default")]] void page_collection_unlock_arm(void* /*locks*/) {}
}

namespace oledsim::stm32 {
namespace {

constexpr std::array stacked{UC_ARM_REG_R0, UC_ARM_REG_R1,  UC_ARM_REG_R2,
                             UC_ARM_REG_R3, UC_ARM_REG_R12, UC_ARM_REG_LR};
enum frame_word : std::uint8_t { return_address = 6, status = 7, first_float = 8, float_status = 24 };
constexpr std::size_t short_frame = 8;
constexpr std::size_t long_frame = 26;

enum control_bit : std::uint32_t { unprivileged = 1, process_stack = 2, float_context = 4 };
enum return_bit : std::uint32_t { to_process_stack = 4, to_thread = 8, without_floats = 16 };
enum status_bit : std::uint32_t {
    exception_bits = 0x1FF,
    realigned = 1 << 9,
    it_bits = 0x0600'FC00,
    thumb = 1 << 24
};

uc_arm_reg float_register(std::size_t index) {
    return static_cast<uc_arm_reg>(UC_ARM_REG_S0 + index);
}

} // namespace

engine::engine(core_model model, memory& memories) : memories_{memories} {
    // UC_MODE_MCLASS would force a Cortex-M33.
    if (const uc_err error = uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &handle_); error != UC_ERR_OK)
        throw input_error{std::string{"cannot start Unicorn: "} + uc_strerror(error)};
    constexpr keyed_array<core_model, int, 3> models{
        {UC_CPU_ARM_CORTEX_M0, UC_CPU_ARM_CORTEX_M3, UC_CPU_ARM_CORTEX_M4}};
    uc_ctl_set_cpu_model(handle_, models[model]);
    // With a list of exits, and none in it, no address ends a run.
    uc_ctl_exits_enable(handle_);
    for (memory::region& each : memories.regions())
        if (each.reached > 0)
            uc_mem_map_ptr(handle_, each.range.first, each.reached,
                           each.writable ? UC_PROT_ALL : UC_PROT_READ | UC_PROT_EXEC, each.bytes.data());
}

bool engine::reach(address at) {
    for (memory::region& each : memories_.regions()) {
        if (!each.range.has(at) || each.reached == each.range.size)
            continue;
        const address from = std::exchange(each.reached, each.range.size);
        return uc_mem_map_ptr(handle_, each.range.first + from, each.range.size - from, UC_PROT_ALL,
                              each.bytes.data() + from) == UC_ERR_OK;
    }
    return false;
}

engine::~engine() {
    uc_close(handle_);
}

std::uint32_t engine::get(uc_arm_reg which) const {
    std::uint64_t value = 0;
    uc_reg_read(handle_, which, &value);
    return static_cast<std::uint32_t>(value);
}

void engine::set(uc_arm_reg which, std::uint32_t value) {
    const std::uint64_t wide = value;
    uc_reg_write(handle_, which, &wide);
}

std::uint32_t engine::general(unsigned number) const {
    return get(number < 13    ? static_cast<uc_arm_reg>(UC_ARM_REG_R0 + number)
               : number == 13 ? UC_ARM_REG_SP
                              : UC_ARM_REG_LR);
}

register_file engine::registers() const {
    register_file all{};
    for (unsigned number = 0; number < 15; ++number)
        all[number] = general(number);
    all.back() = get(UC_ARM_REG_XPSR);
    return all;
}

interrupt_masks engine::masks() const {
    return {((get(UC_ARM_REG_PRIMASK) | get(UC_ARM_REG_FAULTMASK)) & 1) != 0,
            static_cast<std::uint8_t>(get(UC_ARM_REG_BASEPRI) & 0xF0)};
}

std::optional<address> engine::enter(exception which, address resume_at) {
    const std::uint32_t control = get(UC_ARM_REG_CONTROL);
    const std::uint32_t state = get(UC_ARM_REG_XPSR);
    const std::uint32_t stack = get(UC_ARM_REG_SP);
    const bool has_floats = (control & float_context) != 0;
    const std::size_t size = 4 * (has_floats ? long_frame : short_frame);
    const address frame = (stack - static_cast<address>(size)) & ~7U;
    std::uint8_t* const place = memories_.find(frame, size);
    if (place == nullptr)
        return std::nullopt;

    std::array<std::uint32_t, long_frame> words{};
    std::transform(stacked.begin(), stacked.end(), words.begin(),
                   [this](uc_arm_reg each) { return get(each); });
    words[return_address] = resume_at;
    words[status] = state | thumb | ((stack & 4) != 0 ? realigned : 0U);
    for (std::size_t i = first_float; has_floats && i <= float_status; ++i)
        words[i] = get(i == float_status ? UC_ARM_REG_FPSCR : float_register(i - first_float));
    std::memcpy(place, words.data(), size);

    const bool from_thread = (state & exception_bits) == 0;
    set(UC_ARM_REG_SP, frame);
    set(UC_ARM_REG_LR, 0xFFFF'FFE1 | (from_thread ? to_thread | (control & process_stack) << 1 : 0) |
                           (has_floats ? 0U : without_floats));
    // This changes to the main stack.
    set(UC_ARM_REG_XPSR, (state & ~(exception_bits | it_bits)) | thumb | static_cast<std::uint32_t>(which));
    if (has_floats)
        set(UC_ARM_REG_CONTROL, control & ~float_context);
    refresh_mode();
    return frame;
}

std::optional<engine::resumption> engine::leave(std::uint32_t code) {
    const uc_arm_reg stack = (code & to_process_stack) != 0 ? UC_ARM_REG_PSP : UC_ARM_REG_MSP;
    const bool has_floats = (code & without_floats) == 0;
    const std::size_t size = 4 * (has_floats ? long_frame : short_frame);
    const address frame = get(stack);
    const std::uint8_t* const place = memories_.find(frame, size);
    if (place == nullptr)
        return std::nullopt;

    std::array<std::uint32_t, long_frame> words{};
    std::memcpy(words.data(), place, size);
    for (std::size_t i = 0; i < stacked.size(); ++i)
        set(stacked[i], words[i]);
    for (std::size_t i = first_float; has_floats && i <= float_status; ++i)
        set(i == float_status ? UC_ARM_REG_FPSCR : float_register(i - first_float), words[i]);
    set(stack, frame + static_cast<address>(size) + ((words[status] & realigned) != 0 ? 4 : 0));

    // The stack can be chosen only in thread mode, and only with privilege.
    const std::uint32_t control = get(UC_ARM_REG_CONTROL);
    if ((control & unprivileged) != 0)
        set(UC_ARM_REG_CONTROL, control & ~unprivileged);
    const std::uint32_t running = (code & to_thread) != 0 ? 0 : words[status] % exception_count;
    set(UC_ARM_REG_XPSR, (words[status] & ~(exception_bits | realigned)) | thumb | running);
    set(UC_ARM_REG_CONTROL,
        (control & unprivileged) | (code & to_process_stack) >> 1 | (has_floats ? float_context : 0U));
    refresh_mode();
    return resumption{frame, words[return_address] & ~1U, static_cast<exception>(running)};
}

} // namespace oledsim::stm32
