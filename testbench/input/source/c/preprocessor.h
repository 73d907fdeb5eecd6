#pragma once

#include "testbench/input/source/c/tokens.h"

namespace oledsim::listing {

/// Expands macros and follows #if. A name that the listing never defines may be defined in a header that
/// was not pasted, so both sides of such an #if are kept, and marked as undecided.
/// `defines` are NAME=VALUE, or NAME= for "not defined"; they win over the listing's own.
token_list preprocess(const token_list& source, const std::vector<std::string>& defines);

} // namespace oledsim::listing
