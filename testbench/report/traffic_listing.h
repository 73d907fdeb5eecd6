#pragma once

#include "model/bus/observer.h"

namespace oledsim {

struct listing_entry {
    origin where;
    /// When it had its full effect.
    picoseconds done{};
    /// "D5 80", or the opening bytes of a run of data.
    std::string bytes;
    std::string meaning;
};

/// The traffic as commands in words, with runs of data folded. For `oledsim decode` and the viewer.
class traffic_listing : public observer {
public:
    /// Call once the run is over.
    void finish();
    void forget_before(picoseconds time);
    const std::vector<listing_entry>& entries() const { return entries_; }

    void on_rails(const origin& where, const controller& state) override;
    void on_reset(const origin& where, const controller& state) override;
    void on_byte(const origin& where, byte_kind kind, std::uint8_t value, const controller& state) override;
    void on_command(const origin& where, const command& cmd, const controller& state) override;
    void on_read(const origin& where, byte_kind kind, std::uint8_t value) override;

private:
    struct data_run {
        origin where;
        picoseconds done{};
        /// "from page 2, column 17".
        std::string fate;
        std::uint64_t length = 0;
        /// The opening values, each with how often it repeats.
        std::vector<std::pair<std::uint8_t, std::uint64_t>> opening;
        bool longer = false;
    };

    void add(listing_entry entry);
    void close_run();
    void follow(const controller& state);

    std::vector<listing_entry> entries_;
    std::optional<data_run> run_;
    std::optional<rail_levels> rails_;
    /// Where the last entry set half of the column.
    std::optional<op> half_column_;
    /// Only for as long as the run lasts.
    const controller* state_ = nullptr;
    /// How things stood before the next byte.
    byte_use data_use_ = byte_use::ram;
    std::optional<listing_entry> unfinished_;
    int page_ = 0;
    int column_ = 0;
};

} // namespace oledsim
