#pragma once

#include "testbench/run/options.h"
#include "testbench/run/setup.h"
#include "testbench/stimulus/opened_input.h"

namespace oledsim {

/// Everything that is settled before the simulation starts.
class run_plan : public display_setup {
public:
    /// Opens and checks every input. Throws input_error.
    explicit run_plan(run_options given);
    run_plan(const run_plan&) = delete;
    run_plan& operator=(const run_plan&) = delete;

    run_options options;
    /// The init script, if any, and then the input. source_line::file is an index into these.
    std::vector<std::unique_ptr<opened_input>> inputs;

    std::optional<expectation> expected;

    /// Every file that the run reads.
    std::vector<std::string> files() const;

private:
    /// The input's own wish, or else the init script's.
    template <class Value>
    const opened_input* who_wishes(std::optional<Value> input_wishes::*field) const;
    void choose_module();
    void refuse_idle_options() const;
    void follow_init();
    void choose_bus();
    void choose_address();
    void choose_supply();
};

} // namespace oledsim
