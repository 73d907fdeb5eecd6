#include "testbench/run/result.h"

#include "model/diagnosis/diagnosis.h"

namespace oledsim {

run_result::run_result(const display_setup& setup, const display& core, const pin_port& port,
                       picture final_glass, const verdict_policy& policy)
    : display_setup{setup}, strict{policy.strict}, traits{core.traits()},
      outcome{reach_verdict(diagnose(core, {settings.bus, settings.oscillator, module_defaulted}), policy)},
      timing{port.timing().results()}, bus_load{port.timing().bus_load()},
      bytes{{core.bytes_received(byte_kind::command), core.bytes_received(byte_kind::data)}},
      state{core.state()}, glass{std::move(final_glass)}, last_shown{core.last_shown()} {}

} // namespace oledsim
