// The board that a listing runs on: it turns calls and register writes into traffic, and keeps account of
// what it had to assume or leave out.
#pragma once

#include "model/chip/module.h"
#include "testbench/input/source/c/machine.h"
#include "testbench/input/source/call_names.h"
#include "testbench/input/source/sdk_calls.h"
#include "testbench/input/source/transcript.h"

namespace oledsim::listing {

/// What holds for every run of one listing.
class board_setup {
public:
    module_spec module;
    /// Only then does its size stand in for one that the code lacks.
    bool module_given = false;
    i2c_address address = i2c_address::sa0_low;
    /// From --call.
    std::map<std::string, call_meaning, std::less<>> meanings;

    struct name_facts {
        name_words words;
        std::optional<pin> line;
        std::optional<pin_action> action;
        pin_call as_pin_call;
        register_use as_register;
        std::map<std::size_t, std::optional<call_meaning>> meanings;
    };
    /// Remembered, since a bit-banging driver asks for each bit.
    name_facts& facts_of(std::string_view name);
    /// By --call, or else by the name.
    std::optional<call_meaning> meaning_of(std::string_view name, std::size_t arguments);
    std::optional<std::int64_t> size_for(const std::string& name);

private:
    std::map<std::string, name_facts, std::less<>> facts_;
};

struct note {
    enum class kind : std::uint8_t { remark, assumed, skipped };

    kind is;
    place where;
    std::string text;
    /// For what was skipped.
    missing_traffic gap = missing_traffic::none;
};

class board : public surroundings {
public:
    /// Without `follow_pins`, writes to the clock and data pins count as registers that cannot be read.
    board(board_setup& setup, const unit& program, bool follow_pins)
        : setup_{setup}, program_{program}, follow_pins_{follow_pins}, out_{setup.address} {}

    value on_call(machine& runner, const call& made) override;
    bool on_store(machine& runner, const node& assignment, const value& stored) override;
    void on_broken(const node& statement) override;
    void assume(place where, const std::string& text) override { add({note::kind::assumed, where, text}); }
    std::optional<std::int64_t> guess(const std::string& name) override;
    bool names_a_size(const std::string& name) const override;
    std::uint64_t sent() const override { return out_.sent() + now_.unheard; }
    side_effects try_out(const std::function<void()>& action) override;
    void either(const side_effects& one, const side_effects& other, const std::string& cause,
                place where) override;

    /// Does what a call of that meaning does. Unless the user has `told` it, doubtful arguments are refused.
    void perform(machine& runner, const call& made, call_meaning meaning, bool told);
    /// `count` bytes, or all that the array has.
    placed_bytes bytes_at(machine& runner, const value& pointer, const value* count, const token& at) const;
    void add(note added);

    const transcript& out() const { return out_; }
    const std::vector<note>& notes() const { return notes_; }
    /// Whether the code has driven a clock pin.
    bool used_pins() const { return used_pins_; }

private:
    struct state {
        std::size_t notes = 0;
        /// Counts of writes and calls that are not understood, of those that might send, and of those that
        /// are understood.
        std::uint64_t unreadable = 0;
        std::uint64_t skips = 0;
        std::uint64_t understood = 0;
        std::uint64_t dc_writes = 0;
        std::uint64_t dc_writes_at_last_send = 0;
        /// SPI bytes that were sent while CS# was high.
        std::uint64_t unheard = 0;
        /// Something unreadable has come since RES# went low.
        bool reset_in_doubt = false;
        /// The function that starts a transfer has been seen to send the address too.
        bool start_has_address = false;
        /// An SDK call has named the I2C address, so the bus is I2C.
        bool aimed = false;
        /// Why a pin's level is not known, if it has been written.
        keyed_array<pin, std::shared_ptr<const std::string>, serial_pins.size()> doubts{};
    };
    struct mark {
        state own;
        transcript::state traffic;
    };

    // board.cpp
    mark here() const { return {now_, out_.now()}; }
    void go_back(const mark& earlier);
    value run_sender(machine& runner, const call& made, call_meaning meaning);
    /// What a short helper such as set_contrast(n) sends counts as written where that is called.
    place place_for(place written) const;
    value run_helper(machine& runner, const call& made);
    value call_outside(machine& runner, const call& made, const std::optional<call_meaning>& meaning);
    value result_of(machine& runner, const call& made, bool has_sent);
    void skip(machine& runner, const call& made);
    void lose_track();

    // board_pins.cpp
    void set_pin(pin which, bool high, place where);
    void set_pins(machine& runner, label_set pins, const value& level, place where);
    bool write_pin(machine& runner, const call& made);
    void end_doubtful_reset(place where);

    // board_bytes.cpp
    placed_byte byte_from(machine& runner, const value& given, place where) const;
    placed_bytes bytes_of(machine& runner, const call& made, std::size_t first) const;
    std::size_t first_after_handle(const call& made);
    void require_only_bytes(const call& made, byte_kind kind);
    void send(byte_kind kind, const placed_bytes& bytes);
    void send_spi(const placed_bytes& bytes, const token& at);
    void send_on_bus(const placed_bytes& bytes, const token& at);
    void send_flagged(machine& runner, const call& made);
    /// Without one, or if it is not known, the address is the last that was named.
    void put_address(const std::optional<value>& address, int shift, place where);
    bool send_framed(machine& runner, const call& made);
    bool send_table(machine& runner, const call& made);
    void wait(const call& made, picoseconds unit);
    value perform(machine& runner, const call& made, const sdk_call& known);

    board_setup& setup_;
    const unit& program_;
    bool follow_pins_;
    bool used_pins_ = false;
    transcript out_;
    state now_;
    std::vector<note> notes_;
    /// Where the byte that the pins are carrying was written.
    std::optional<place> blame_;
    std::vector<const call*> wrappers_;
};

} // namespace oledsim::listing
