#pragma once

#include "model/bus/observer.h"
#include "testbench/input/program/bridge_link.h"

#include <map>
#include <set>

namespace oledsim {

/// Answers a program's I2C traffic: for the display, which it watches, and for the devices of --device.
class i2c_peers : public observer {
public:
    /// Each device is ADDR or ADDR=HEX. Throws input_error.
    explicit i2c_peers(const std::vector<std::string>& devices);

    /// Throws input_error if a device is there.
    void place_display(i2c_address address);
    /// A START and this address. Until a display is being watched, it is taken to be listening.
    bool acknowledges(i2c_address address, bool on_display_bus);
    /// A byte from the address that was acknowledged last. The display's must have been clocked by now.
    std::uint8_t read(i2c_address address);
    /// The reply to a `call` or a `fetch`.
    message answer(const message& question);

    bool display_heard() const { return heard_; }
    bool display_got_data() const { return got_data_; }
    /// The addresses that were called in vain.
    const std::set<i2c_address>& unanswered() const { return unanswered_; }

    void on_rails(const origin& /*where*/, const controller& state) override { state_ = &state; }
    void on_byte(const origin& /*where*/, byte_kind kind, std::uint8_t /*value*/,
                 const controller& /*state*/) override {
        heard_ = true;
        got_data_ = got_data_ || kind == byte_kind::data;
    }
    void on_read(const origin& /*where*/, byte_kind /*kind*/, std::uint8_t value) override {
        from_display_.push_back(value);
    }

private:
    /// Its bytes go round and round, and each read goes on where the last ended.
    struct device {
        std::vector<std::uint8_t> bytes;
        std::size_t next = 0;
    };

    std::map<i2c_address, device> devices_;
    i2c_address display_ = i2c_address::sa0_low;
    const controller* state_ = nullptr;
    std::vector<std::uint8_t> from_display_;
    std::set<i2c_address> unanswered_;
    bool heard_ = false;
    bool got_data_ = false;
};

} // namespace oledsim
