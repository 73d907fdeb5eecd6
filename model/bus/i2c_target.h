// The I2C protocol above the bit level: the address and the control bytes (SSD1306 8.1.5).
#pragma once

#include "model/bus/display.h"

#include <bitset>

namespace oledsim {

/// Only Co and D/C# may be set.
constexpr bool is_control_byte(std::uint8_t value) {
    return (value & 0x3F) == 0;
}

/// Splits the bytes of one write transfer into control bytes and payload.
class control_byte_decoder {
public:
    void restart() { expect_ = expecting::control; }
    bool expects_control() const { return expect_ == expecting::control; }
    /// Whether all that follows is payload.
    bool streaming() const { return expect_ == expecting::stream; }
    /// The kind that the last control byte chose.
    byte_kind kind() const { return kind_; }

    /// True if `value` is payload.
    bool take(std::uint8_t value) {
        if (expects_control()) {
            expect_ = (value & 0x80) != 0 ? expecting::one_byte : expecting::stream;
            kind_ = (value & 0x40) != 0 ? byte_kind::data : byte_kind::command;
            return false;
        }
        if (expect_ == expecting::one_byte)
            expect_ = expecting::control;
        return true;
    }

private:
    enum class expecting : std::uint8_t { control, one_byte, stream };

    expecting expect_ = expecting::control;
    byte_kind kind_ = byte_kind::command;
};

class i2c_target {
public:
    i2c_target(display& panel, i2c_address address) : display_{panel}, address_{address} {}

    i2c_address address() const { return address_; }
    void set_address(i2c_address address) { address_ = address; }
    /// False while the chip has no supply or is held in reset.
    bool answers() const { return display_.state().listening(); }

    /// A START, repeated or not, followed by this address. True if it is the display's.
    bool begin(picoseconds time, i2c_address address);
    /// What a recording shows of the real display's answer to its address.
    void note_answer(picoseconds time, bool acknowledged);
    /// Only after begin() has returned true.
    void write(picoseconds time, std::uint8_t value);
    /// Once this holds, the rest of the transfer may go straight to the display as bytes of kind().
    bool streaming() const { return control_.streaming(); }
    byte_kind kind() const { return control_.kind(); }
    std::uint8_t read(picoseconds time) {
        return display_.read(time, display_.state().part().ram_readable_on_i2c ? control_.kind()
                                                                               : byte_kind::command);
    }
    void stop();
    void finish();
    /// Whether any address has been seen.
    bool was_called() const { return ever_selected_ || others_.any(); }
    /// Why no byte was passed on.
    occurrence explain_silence(const origin& end) const;

private:
    occurrence explain_no_device() const;

    display& display_;
    i2c_address address_;
    control_byte_decoder control_;
    bool selected_ = false;
    bool after_address_ = false;

    bool ever_selected_ = false;
    std::bitset<128> others_;
    origin first_other_;
    std::optional<origin> unanswered_;
    /// It acknowledged, or the master went on regardless, as it must where SDA out is not wired.
    bool present_ = false;
    bool acknowledged_ = false;
    bool ever_stopped_ = false;
    std::uint64_t control_bytes_ = 0;
    std::uint64_t restarts_ = 0;
    origin first_restart_;
};

} // namespace oledsim
