#include "testbench/io/module_source.h"

#include "model/base/text.h"
#include "testbench/io/text_reader.h"

#include <filesystem>

namespace oledsim {

bool is_module_file(std::string_view name) {
    const auto builtin = builtin_module_names();
    if (std::find(builtin.begin(), builtin.end(), lower(name)) != builtin.end())
        return false;
    std::error_code ignored;
    return contains(name, "/") || ends_with(lower(name), ".toml") ||
           std::filesystem::is_regular_file(name, ignored);
}

module_spec load_module(const std::string& name) {
    if (!is_module_file(name))
        return builtin_module(name);
    // TOML must be UTF-8, so what another code page left in a comment becomes a question mark.
    std::string text;
    const std::string raw = read_text(input_file{name});
    for (std::string_view rest = raw; !rest.empty();) {
        const std::size_t length = utf8_length(rest);
        text += length > 0 ? rest.substr(0, length) : "?";
        rest.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return parse_module(text, name);
}

} // namespace oledsim
