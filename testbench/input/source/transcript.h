// What running a listing has produced so far, and the calls that produce it.
#pragma once

#include "testbench/input/source/call_names.h"
#include "testbench/input/source/expression.h"
#include "testbench/stimulus/program.h"

#include <set>

namespace oledsim::listing {

struct call {
    /// With its object, if it has one: "Wire.write".
    std::string name;
    std::vector<token_span> arguments;
    std::uint32_t line = 0;
};

/// `tokens` as one call, if that is all they are.
std::optional<call> as_call(token_span tokens);
/// Refuses a call whose name says what it sends, but not all of whose arguments need be such bytes.
void require_only_bytes(const call& made, byte_kind kind, const scope& names);

class transcript {
public:
    /// Does what a call of that meaning does. `line` is where findings will point. Throws refusal.
    void perform(const call& made, call_meaning meaning, const scope& names, std::uint32_t line);
    void send_array(const array_definition& array, call_meaning meaning, const scope& names);
    void set_pin(pin which, std::optional<std::int64_t> level, std::uint32_t line);
    void forget_dc() { dc_.reset(); }
    void skip(const std::string& what);
    /// Said once, however often it is noted.
    void remark(const std::string& text);

    /// A point to go back to.
    struct mark {
        std::size_t statements;
        std::size_t remarks;
        std::size_t skipped;
        std::uint64_t bytes;
        std::uint64_t skips;
        bool in_transfer;
        bool wants_address;
    };
    mark here() const {
        return {statements_.size(), remarks_.size(), skipped_.size(), bytes_, skips_,
                in_transfer_,       wants_address_};
    }
    void go_back(const mark& earlier);

    std::unique_ptr<program> finish(const std::string& summary);

private:
    using placed_bytes = std::vector<std::pair<std::uint8_t, std::uint32_t>>;

    placed_bytes bytes_of(const std::vector<token_span>& arguments, const scope& names,
                          std::uint32_t line) const;
    void add(step::any step, std::uint32_t line);
    void send(byte_kind kind, const placed_bytes& bytes);
    void send_on_wire(const placed_bytes& bytes);
    void send_whole_transfer(const placed_bytes& bytes);
    void send_bus_bytes(const call& made, const placed_bytes& bytes);
    void start_at(const call& made, const scope& names, std::uint32_t line);
    void send_flagged(const call& made, const scope& names, std::uint32_t line);
    void begin_transfer(std::uint32_t line);
    void end_transfer(bool stop, std::uint32_t line);
    void wait(const call& made, picoseconds unit, const scope& names, std::uint32_t line);
    void write_pin(const call& made, const scope& names, std::uint32_t line);

    std::vector<statement> statements_;
    std::vector<std::string> remarks_;
    std::vector<std::string> skipped_;
    std::uint64_t bytes_ = 0;
    std::uint64_t skips_ = 0;
    bool in_transfer_ = false;
    bool wants_address_ = false;
    std::optional<byte_kind> dc_;
};

} // namespace oledsim::listing
