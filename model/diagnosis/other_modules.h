// The commonest fault of all: code for one chip or glass on another.
#pragma once

#include "model/diagnosis/scene.h"

namespace oledsim {

/// Whether the same bytes can be right on another module, or after another init.
bool depends_on_the_module(finding_code code);

/// If the traffic is clean on another built-in module, has the gravest finding say so: before anything else
/// where the module was only the default.
void suggest_module(std::vector<finding>& findings, const traffic& sent, const test_bed& bed, bool defaulted);

/// If the commands are those of a chip with another command set, makes that the cause of all that the decoder
/// found, and returns true.
bool suggest_chip(std::vector<finding>& findings, const traffic& sent, const test_bed& bed);

} // namespace oledsim
