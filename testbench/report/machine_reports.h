// Reports for programs (docs/reports.md).
#pragma once

#include "testbench/run/result.h"

namespace oledsim {

std::string json_report(const run_result& result);
std::string junit_report(const run_result& result);

} // namespace oledsim
