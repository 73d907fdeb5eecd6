// C's integer constant expressions, over the names that a listing has given values.
#pragma once

#include "testbench/input/source/c/tokens.h"

#include <map>
#include <optional>

namespace oledsim::listing {

struct array_definition {
    std::uint32_t line = 0;
    /// Not evaluated until they are sent, so that a font or a table of pointers does no harm.
    std::vector<token_span> elements;
    /// The declared length, where that is longer.
    std::size_t length = 0;
    std::int64_t element_size = 1;
};

struct scope {
    /// Present and empty for a name that hides an outer one, but whose value is not known.
    std::map<std::string, std::optional<std::int64_t>> values;
    std::map<std::string, array_definition> arrays;
    const scope* outer = nullptr;

    std::optional<std::int64_t> value(const std::string& name) const;
    const array_definition* array(const std::string& name) const;
};

/// Throws refusal, naming what is not known.
std::int64_t evaluate(token_span expression, const scope& names);
std::optional<std::int64_t> try_evaluate(token_span expression, const scope& names);

/// Bytes in a value of the type that these words name; nothing if they are not a known type.
std::optional<std::int64_t> size_of_type(token_span words);

/// Throws refusal if any of these tokens depends on an #if that cannot be decided.
void require_decided(token_span tokens);

} // namespace oledsim::listing
