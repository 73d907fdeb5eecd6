// Follows #include, #define and #if. What it cannot find is left out and noted, and is no error.
#pragma once

#include "testbench/input/source/c/source_files.h"

#include <functional>
#include <map>

namespace oledsim::listing {

struct preprocessor_options {
    /// NAME=VALUE, NAME for 1, or NAME= for "not defined". They win over the listing's own.
    std::vector<std::string> defines;
    /// Names whose #define is left out, so that they stay calls.
    std::vector<std::string> kept;
    /// Directives that come before each file.
    std::string prelude;
    /// Directives that stand in for a header that is not there.
    std::function<std::string_view(std::string_view)> stand_in;
    std::function<label_set(const std::string&)> labels_of;
    /// A value for a name in an #if that nothing defines.
    std::function<std::optional<std::int64_t>(const std::string&)> guess;
};

struct preprocessed {
    /// Of all the given files, with their brackets matched.
    token_list tokens;
    /// The defines that are values. They are not expanded, since they may name parameters and members.
    std::map<std::string, token_list, std::less<>> values;
    std::vector<std::string> missing_headers;
    /// The macros that a condition asked for in vain. Those of the given files come first.
    std::vector<std::string> undefined;
    std::optional<place> first_error;
};

preprocessed preprocess(source_files& files, const preprocessor_options& options);

} // namespace oledsim::listing
