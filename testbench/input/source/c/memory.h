// The objects of a running listing. Each is a block of its own, so no access can leave its bounds, and each
// byte remembers whether it is known and where its value was written.
#pragma once

#include "testbench/input/source/c/value.h"

#include <functional>

namespace oledsim::listing {

class memory {
public:
    struct cell {
        /// Absent until something is stored.
        std::optional<value::kind> is;
        std::uint8_t byte = 0;
        label_set labels = 0;
        std::uint32_t ref = 0;
        place from{};

        bool operator==(const cell& other) const {
            return is == other.is && byte == other.byte && ref == other.ref;
        }
    };
    struct block {
        std::vector<cell> cells;
        const type* of = nullptr;
        bool is_const = false;
        bool is_string = false;
        /// Set for an array whose length is not known.
        unknown_id open_length = 0;
        std::uint64_t changed_at = 0;
    };
    using changes = std::map<std::pair<block_id, std::int64_t>, cell>;
    enum class lifetime : std::uint8_t { scope, run };

    block_id allocate(std::int64_t size, const type* of, lifetime lasts, place where);
    /// Blocks of a scope are freed by going back to an earlier height.
    std::size_t height() const { return height_; }
    void free_to(std::size_t height);
    /// For free(). The block stays, but is empty.
    void release(block_id id);
    /// Null for a block that is gone.
    block* find(block_id id);
    /// The bytes from `at` to the end of its block; 0 if it lies in none.
    std::int64_t room(const location& at);

    // These need room().
    /// Nothing if it has never been set.
    std::optional<value> load(const location& at);
    void store(const location& at, const value& stored);
    void fill(const location& at, std::int64_t size, const cell& with);
    void copy(const location& to, const location& from, std::int64_t size);

    /// Grows with every change.
    std::uint64_t clock() const { return clock_; }
    /// Leaves out the blocks of scopes above `height`.
    bool changed_since(std::uint64_t time, std::size_t height) const;

    /// Runs `action`, which must not throw, and then puts back all that it changed.
    changes try_out(const std::function<void()>& action);
    /// Runs `action` so that no trial takes it back.
    void for_good(const std::function<void()>& action);

private:
    struct undo {
        block_id id;
        std::int64_t offset;
        cell old;
    };

    void put(block& into, block_id id, std::int64_t offset, const cell& with);

    std::vector<block> scoped_;
    std::deque<block> lasting_;
    std::size_t height_ = 0;
    std::int64_t cells_ = 0;
    std::uint64_t clock_ = 0;
    std::uint64_t lasting_changed_at_ = 0;
    std::vector<undo> journal_;
    /// Of the innermost trial.
    std::optional<std::size_t> trial_height_;
};

inline memory::cell unknown_cell(unknown_id cause) {
    return {value::kind::unknown, 0, 0, cause};
}

} // namespace oledsim::listing
