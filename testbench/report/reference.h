// The texts of `oledsim modules` and `oledsim explain`.
#pragma once

#include "model/checks/catalogue.h"
#include "model/chip/module.h"

namespace oledsim {

std::string list_modules();
std::string describe_module(const module_spec& spec);

std::string list_findings();
/// Throws input_error if there is no such finding.
std::string explain_finding(std::string_view name);
/// The whole catalogue, as docs/findings.md holds it.
std::string findings_markdown();

} // namespace oledsim
