#pragma once

#include "model/base/text.h"

#include <map>

namespace oledsim {

/// The `key = value` lines in the headers of sigrok and DSView archives. Sections are not told apart.
class ini_keys {
public:
    explicit ini_keys(std::string_view text) {
        for (const std::string_view line : split(text, "\r\n"))
            if (const auto equals = line.find('='); equals != std::string_view::npos)
                values_.emplace(lower(trim(line.substr(0, equals))), trim(line.substr(equals + 1)));
    }

    /// Empty if there is no such key.
    std::string operator[](const std::string& key) const {
        const auto found = values_.find(key);
        return found != values_.end() ? found->second : std::string{};
    }

    /// The values of `prefix`0, `prefix`1 and so on, by number. There may be gaps.
    std::map<std::uint64_t, std::string> numbered(std::string_view prefix) const {
        std::map<std::uint64_t, std::string> found;
        for (const auto& [key, value] : values_)
            if (starts_with(key, prefix))
                if (const auto number = parse_unsigned(std::string_view{key}.substr(prefix.size())))
                    found[*number] = value;
        return found;
    }

private:
    std::map<std::string, std::string> values_;
};

} // namespace oledsim
