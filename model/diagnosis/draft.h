#pragma once

#include "model/diagnosis/scene.h"

#include <map>

namespace oledsim {

/// Changes to a scene's traffic. Indices stay those of the scene, whatever has been changed. The traffic is
/// copied only by finish(), so a draft that comes to nothing costs nothing.
class draft {
public:
    explicit draft(const scene& of) : of_{of} {}

    /// As a transfer of its own, before the item `at`, which may be one past the last.
    void insert(std::size_t at, byte_kind kind, const byte_string& bytes);
    void insert_commands(std::size_t at, std::initializer_list<int> bytes);
    /// An opcode, and its arguments with the D/C# that the chip wants.
    void insert_command(std::size_t at, const byte_string& bytes);
    void remove(item_range range) { replace(range, {}); }
    /// The new items get the times and lines of the old.
    void replace(item_range range, std::vector<wire_item> items);
    /// With one transfer of these bytes.
    void replace(item_range range, const byte_string& bytes, const std::vector<byte_kind>& kinds);
    void replace(item_range range, const byte_string& bytes, byte_kind kind) {
        replace(range, bytes, std::vector(bytes.size(), kind));
    }
    void set_value(std::size_t at, int value);
    void set_kind(std::size_t at, byte_kind kind);
    /// Gives every command of this opcode these arguments, and sends one before each AF and the first data.
    void set_register(const byte_string& bytes);

    /// How many places have been changed, and the first of them.
    std::size_t size() const { return changes_.size(); }
    bool empty() const { return changes_.empty(); }
    origin first_place() const { return origin_of(changes_.begin()->first); }

    traffic finish() const;

private:
    struct change {
        std::vector<wire_item> items;
        std::size_t removed = 0;
    };

    origin origin_of(std::size_t at) const { return of_[std::min(at, of_.all.items.size() - 1)].where; }

    const scene& of_;
    std::map<std::size_t, change> changes_;
};

} // namespace oledsim
