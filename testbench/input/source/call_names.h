// What the names in drivers usually mean. They decide only where there is no code to run.
#pragma once

#include "model/bus/observer.h"
#include "testbench/input/source/c/tokens.h"

namespace oledsim::listing {

enum class call_meaning : std::uint8_t {
    // These can be given with --call.
    cmd,
    data,
    /// Bytes as on the I2C wire: between start and stop, or else a whole transfer that begins with its
    /// address.
    i2c,
    start,
    stop,
    /// Sets RES# to its argument.
    res,
    ms,
    us,
    skip,

    /// Its arguments are a byte and a flag for command or data.
    flagged,
    /// A byte on whichever bus is in use.
    bus_byte,
    /// The address of a transfer, with a START before it unless there has just been one.
    address,
    /// Sets the pin that it is named for to its argument, or to the level in its name.
    pin,
    seconds,
    /// A delay in no stated unit.
    delay,
};

inline constexpr std::array optional_meanings{call_meaning::cmd,   call_meaning::data, call_meaning::i2c,
                                              call_meaning::start, call_meaning::stop, call_meaning::res,
                                              call_meaning::ms,    call_meaning::us,   call_meaning::skip};

/// Only for `optional_meanings`.
constexpr std::string_view name_of(call_meaning meaning) {
    constexpr std::array<std::string_view, optional_meanings.size()> names{
        "cmd", "data", "i2c", "start", "stop", "res", "ms", "us", "skip"};
    return names[static_cast<std::size_t>(meaning)];
}

constexpr bool sends_bytes(call_meaning meaning) {
    return meaning == call_meaning::cmd || meaning == call_meaning::data || meaning == call_meaning::i2c ||
           meaning == call_meaning::flagged || meaning == call_meaning::bus_byte ||
           meaning == call_meaning::address;
}

constexpr label_set label_of(pin which) {
    return static_cast<label_set>(1U << static_cast<unsigned>(which));
}

struct pin_action {
    pin which;
    bool high;
};

/// How a call that is given a pin, such as GPIO_SetBits, tells the level.
enum class pin_call : std::uint8_t { none, high, low, last_argument, high_or_last_argument };
/// What a write to a register does to the pins in its mask.
enum class register_use : std::uint8_t { other, output, set, clear, spi_data };
/// What a call returns when all goes well.
enum class success : std::uint8_t { unknown, zero_if_a_status, nonzero };

/// A name, split into words at underscores, dots and capitals: "OLED_WrCmd" is oled, wr, cmd.
class name_words {
public:
    explicit name_words(std::string_view name);

    std::optional<call_meaning> meaning(std::size_t arguments) const;
    /// What is missing if a call of this name is left out.
    missing_traffic might_send() const;
    success result() const;
    bool says_send() const;
    bool says_i2c() const { return has("i2c i2c0 i2c1 i2c2 iic twi wire"); }
    bool says_spi() const { return has("spi spi0 spi1 spi2"); }
    /// It clears, fills or draws.
    bool says_drawing() const;
    bool says_init() const;
    /// Such as oled_init, and not oled_init_rotated.
    bool says_just_init() const;
    /// A driver's own object, such as `dev`.
    bool is_handle() const;
    bool is_width() const;
    bool is_height() const;

    /// The kind that a constant such as OLED_CMD stands for.
    std::optional<byte_kind> kind() const;
    /// The pin that a name such as OLED_RST, dcPin or OLED_SCL_Set stands for.
    std::optional<pin> which_pin() const;
    /// It is the pin itself, and not its port or its mask.
    bool is_line() const { return which_pin() && !has("port mask"); }
    /// The pin and level of a name such as OLED_RES_Clr.
    std::optional<pin_action> action() const;
    pin_call as_pin_call() const;
    register_use as_register() const;

private:
    bool has(std::string_view choices) const;
    /// Whether it has one of `choices`, and otherwise only words that any driver might put round them.
    bool is_just(std::string_view choices, std::string_view also = {}) const;
    bool ends_in(std::string_view choices) const;
    std::optional<call_meaning> as_delay() const;
    std::optional<call_meaning> as_sender(std::size_t arguments) const;

    std::string name_;
    std::vector<std::string> words_;
};

/// HIGH, NULL, HAL_OK, B00101101 and the like.
std::optional<std::int64_t> well_known_constant(const std::string& name);

} // namespace oledsim::listing
