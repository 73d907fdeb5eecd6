#include "testbench/input/source/c/memory.h"

#include "testbench/input/source/c/arithmetic.h"
#include "testbench/io/limits.h"

#include <algorithm>
#include <utility>

namespace oledsim::listing {
namespace {

constexpr block_id lasting_mark = 0x8000'0000;
/// What a block counts for beside its bytes.
constexpr std::int64_t overhead = 4;

[[noreturn]] void out_of_memory(place where) {
    throw over_limit{where, "the listing needs more than the limit of " +
                                std::to_string(limits::listing_memory) + " bytes"};
}

} // namespace

block_id memory::allocate(std::int64_t size, const type* of, lifetime lasts, place where) {
    if (size < 0 || size > limits::listing_memory - cells_)
        out_of_memory(where);
    cells_ += size + overhead;
    if (lasts == lifetime::scope && height_ == scoped_.size())
        scoped_.emplace_back();
    block& added = lasts == lifetime::scope ? scoped_[height_++] : lasting_.emplace_back();
    added = {std::move(added.cells), of};
    added.cells.assign(static_cast<std::size_t>(size), {});
    return static_cast<block_id>(lasts == lifetime::scope ? height_ : lasting_mark + lasting_.size() - 1);
}

void memory::free_to(std::size_t height) {
    for (; height_ > height; --height_) {
        std::vector<cell>& cells = scoped_[height_ - 1].cells;
        cells_ -= static_cast<std::int64_t>(cells.size()) + overhead;
        if (cells.size() > 256)
            cells = std::vector<cell>{};
    }
}

void memory::release(block_id id) {
    block* const found = find(id);
    if (found == nullptr || found->of != nullptr || trial_height_ || !journal_.empty())
        return;
    cells_ -= static_cast<std::int64_t>(found->cells.size());
    found->cells = std::vector<cell>{};
}

memory::block* memory::find(block_id id) {
    if (id >= lasting_mark)
        return &lasting_[id - lasting_mark];
    return id > 0 && id <= height_ ? &scoped_[id - 1] : nullptr;
}

std::int64_t memory::room(const location& at) {
    const block* const found = at.lost == 0 && at.offset >= 0 ? find(at.block) : nullptr;
    return found != nullptr
               ? std::max<std::int64_t>(static_cast<std::int64_t>(found->cells.size()) - at.offset, 0)
               : 0;
}

std::optional<value> memory::load(const location& at) {
    const cell* const cells = &find(at.block)->cells[static_cast<std::size_t>(at.offset)];
    const cell* decisive = cells;
    std::uint64_t bits = 0;
    for (int i = at.of->size - 1; i >= 0; --i) {
        if (!cells[i].is)
            return std::nullopt;
        decisive = cells[i].is == value::kind::unknown ? &cells[i] : decisive;
        bits = bits << 8 | cells[i].byte;
    }
    value loaded{decisive->is.value_or(value::kind::number),
                 decisive->labels,
                 decisive->ref,
                 0,
                 at.of,
                 decisive->from};
    if (at.bit_count > 0) {
        const std::uint64_t top = std::uint64_t{1} << (at.bit_count - 1);
        bits = bits >> at.first_bit & (2 * top - 1);
        bits = at.of->is_signed ? (bits ^ top) - top : bits;
        loaded.of = at.bit_count < 32 ? integer_type() : at.of;
    }
    loaded.bits = narrowed(static_cast<std::int64_t>(bits), loaded.is_address() ? *integer_type() : *at.of);
    return loaded;
}

void memory::put(block& into, block_id id, std::int64_t offset, const cell& with) {
    cell& target = into.cells[static_cast<std::size_t>(offset)];
    if (!(target == with)) {
        if (trial_height_ && (id >= lasting_mark || id <= *trial_height_)) {
            if (journal_.size() > static_cast<std::size_t>(limits::listing_memory))
                out_of_memory(with.from);
            journal_.push_back({id, offset, target});
        }
        (id >= lasting_mark ? lasting_changed_at_ : into.changed_at) = ++clock_;
    }
    target = with;
}

void memory::store(const location& at, const value& stored) {
    block& into = *find(at.block);
    auto bits = static_cast<std::uint64_t>(stored.bits);
    if (at.bit_count > 0 && stored.is_number()) {
        const auto old = load({at.of, at.block, at.offset});
        if (old && old->is_unknown())
            return;
        const std::uint64_t mask = ((std::uint64_t{2} << (at.bit_count - 1)) - 1) << at.first_bit;
        bits = (static_cast<std::uint64_t>(old ? old->bits : 0) & ~mask) | (bits << at.first_bit & mask);
    }
    for (int i = 0; i < at.of->size; ++i, bits >>= 8)
        put(into, at.block, at.offset + i,
            {stored.is, static_cast<std::uint8_t>(bits), stored.labels, stored.ref, stored.from});
}

void memory::fill(const location& at, std::int64_t size, const cell& with) {
    for (std::int64_t i = 0; i < size; ++i)
        put(*find(at.block), at.block, at.offset + i, with);
}

void memory::copy(const location& to, const location& from, std::int64_t size) {
    if (size <= 0)
        return;
    const auto first = find(from.block)->cells.begin() + from.offset;
    std::int64_t offset = to.offset;
    for (const cell& each : std::vector<cell>(first, first + size))
        put(*find(to.block), to.block, offset++, each);
}

bool memory::changed_since(std::uint64_t time, std::size_t height) const {
    return lasting_changed_at_ > time ||
           std::any_of(scoped_.begin(), scoped_.begin() + static_cast<std::ptrdiff_t>(height),
                       [&](const block& each) { return each.changed_at > time; });
}

memory::changes memory::try_out(const std::function<void()>& action) {
    const std::size_t mark = journal_.size();
    const auto outer = std::exchange(trial_height_, height_);
    action();
    trial_height_ = outer;
    changes made;
    for (; journal_.size() > mark; journal_.pop_back()) {
        const undo& last = journal_.back();
        cell& target = find(last.id)->cells[static_cast<std::size_t>(last.offset)];
        made.emplace(std::pair{last.id, last.offset}, target);
        target = last.old;
    }
    return made;
}

void memory::for_good(const std::function<void()>& action) {
    const auto outer = std::exchange(trial_height_, std::nullopt);
    try {
        action();
    } catch (...) {
        trial_height_ = outer;
        throw;
    }
    trial_height_ = outer;
}

} // namespace oledsim::listing
