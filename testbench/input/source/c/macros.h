#pragma once

#include "testbench/input/source/c/tokens.h"

#include <optional>
#include <unordered_map>

namespace oledsim::listing {

class macro_table {
public:
    /// `words` are what follows #define.
    void define(token_span words, label_set labels);
    void undefine(const std::string& name) { macros_.erase(name); }
    bool has(const std::string& name) const { return macros_.count(name) > 0; }
    void clear() { macros_.clear(); }

    void expand(token_span in, token_list& out);

private:
    struct macro {
        std::optional<std::vector<std::string>> parameters;
        bool variadic = false;
        token_list body;
        label_set labels = 0;
        bool expanding = false;
    };

    /// The macro that `word` calls, given what follows it.
    macro* called_by(token& word, token_span rest);
    token_list substitute(const token& use, const macro& definition, token_span arguments);

    std::unordered_map<std::string, macro> macros_;
    std::size_t depth_ = 0;
    std::size_t work_ = 0;
};

} // namespace oledsim::listing
