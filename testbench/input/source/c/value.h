#pragma once

#include "testbench/input/source/c/syntax.h"

#include <optional>

namespace oledsim::listing {

/// 0 is none.
using block_id = std::uint32_t;
using unknown_id = std::uint32_t;

/// Why a value is not known.
struct unknown {
    enum class kind : std::uint8_t {
        /// A name that nothing declares or sets.
        name,
        /// What a function without a body returns.
        call,
        /// No option can supply it; `text` says what it is.
        other,
    };

    kind is = kind::other;
    /// For a member, its whole path.
    std::string text;
    /// What it would be if all went well.
    std::optional<std::int64_t> expected{};
    /// Without this, 0 is expected only where it is compared with 0: `if (!send())` can mean either.
    bool firm = false;
};

struct value {
    enum class kind : std::uint8_t { number, address, function, unknown };

    kind is = kind::number;
    label_set labels = 0;
    /// A block, a function's index or an unknown_id.
    std::uint32_t ref = 0;
    /// The number, or the offset into the block. A struct is its address.
    std::int64_t bits = 0;
    const type* of = integer_type();
    /// Where it was written.
    place from{};

    bool is_number() const { return is == kind::number; }
    bool is_address() const { return is == kind::address; }
    bool is_unknown() const { return is == kind::unknown; }
};

inline value number(std::int64_t bits, place from, const type* of = integer_type()) {
    return {value::kind::number, 0, 0, bits, of, from};
}

/// What can be assigned to.
struct location {
    const type* of = nullptr;
    block_id block = 0;
    std::int64_t offset = 0;
    /// Set if the address, or the offset into the block, is not known.
    unknown_id lost = 0;
    /// Nothing declares it, so it may be a register or a pin.
    bool outside = false;
    std::uint8_t first_bit = 0;
    std::uint8_t bit_count = 0;

    location at(std::int64_t further, const type* as) const { return {as, block, offset + further, lost}; }
};

} // namespace oledsim::listing
