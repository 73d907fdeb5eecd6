// The 6800 and 8080 slave, 8 bits wide (SSD1306 8.1.1, 8.1.2). An access is the overlap of CS# with a strobe,
// so either of the two may open it and close it. A write takes D7 to D0 and D/C# as it closes.
#pragma once

#include "model/bus/display.h"
#include "model/bus/timing_gate.h"

namespace oledsim {

/// When the display's answer to a read is valid on D7 to D0.
struct read_answer {
    std::uint8_t value = 0;
    picoseconds from = never;
    picoseconds until = never;

    bool is_valid_at(picoseconds time) const { return time >= from && time < until; }
};

class parallel_slave {
public:
    parallel_slave(bus_kind bus, display& panel, timing_checks& timing)
        : bus_{bus}, display_{panel}, checks_{timing}, timing_{timing} {}

    /// The edge `began` when the pin left its old level, and reached the new one `now`.
    void on_change(picoseconds began, picoseconds now, pin_levels before, pin_levels after);
    /// Forgets the access under way, and every interval that has begun.
    void abort();
    /// To the last read.
    const read_answer& answer() const { return answer_; }

private:
    /// The two lines that make an access.
    enum class line : std::uint8_t { strobe, select };

    struct cycle {
        bus_access kind = bus_access::none;
        picoseconds opened{};
        picoseconds closed{};
        line opener = line::strobe;
        line closer = line::strobe;
        /// How long before it opened the other line was asserted.
        std::optional<picoseconds> lead;
        std::optional<picoseconds> address_moved;
    };

    void open(picoseconds now, line opener, pin_levels levels);
    void close(picoseconds now, line closer, pin_levels levels);
    void take_write(picoseconds now, pin_levels levels);
    void judge_order(picoseconds now);
    void line_asserted(picoseconds now, line which);
    void line_released(picoseconds now, line which);
    void address_changed(picoseconds now);
    void data_changed(picoseconds now);
    /// A board makes a few cycles of its own as it sets its pins up.
    bool may_be_chatter() const;

    bus_kind bus_;
    display& display_;
    timing_checks& checks_;
    timing_gate timing_;

    picoseconds began_{};
    std::optional<cycle> open_;
    std::optional<cycle> last_;
    read_answer answer_;
    int cycles_ = 0;
    bool took_byte_ = false;

    keyed_array<line, std::optional<picoseconds>, 2> asserted_at_;
    std::optional<picoseconds> address_set_at_;
    std::optional<picoseconds> data_set_at_;
    // Each is set while an interval that began as the last cycle closed waits for its end.
    bool holds_address_ = false;
    bool holds_data_ = false;
    bool holds_other_line_ = false;
    /// When the line that did not close the last write was released.
    std::optional<picoseconds> freed_at_;
};

} // namespace oledsim
