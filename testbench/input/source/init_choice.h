// Which function of a listing is the init. The likely ones are run, and told apart by what they send.
#pragma once

#include "testbench/input/source/board.h"

namespace oledsim::listing {

/// One run, on a board of its own.
struct attempt {
    /// Null for bare statements or a table.
    const function* entry = nullptr;
    std::unique_ptr<board> world;
    std::optional<refusal> refused;
    bool over_the_limit = false;
    std::set<const function*> entered;

    bool has_sent() const { return world->sent() > 0; }
};

class init_runner {
public:
    /// `given_files` is how many of the files the user named. `steps` is the limit for one run.
    init_runner(unit& program, board_setup& setup, std::optional<bus_kind> bus, std::size_t given_files,
                std::int64_t steps)
        : program_{program}, setup_{setup}, bus_{bus}, given_files_{given_files}, steps_{steps},
          steps_left_{4 * steps} {}

    /// Follows the pins if that works out, and otherwise lets the names decide.
    attempt run(const std::function<void(machine&, board&)>& action);
    attempt run(const function& entry);

    /// `wanted` is NAME, CLASS::NAME or NAME:LINE. Throws refusal.
    attempt run_named(const std::string& wanted);
    /// The result has sent nothing if no function does, and is absent if there is none. Throws refusal.
    std::optional<attempt> run_likeliest();
    /// Whether run_likeliest() had more than one to choose from.
    bool had_a_choice() const { return had_a_choice_; }

private:
    attempt run_once(const std::function<void(machine&, board&)>& action, bool follow_pins);
    void require_usable_pins(const board& world) const;
    std::vector<const function*> defined() const;
    std::vector<const function*> uncalled() const;
    void keep_outermost(std::vector<attempt>& all) const;
    attempt best_of(std::vector<attempt> all);

    unit& program_;
    board_setup& setup_;
    std::optional<bus_kind> bus_;
    std::size_t given_files_;
    std::int64_t steps_;
    std::int64_t steps_left_;
    bool had_a_choice_ = false;
};

} // namespace oledsim::listing
