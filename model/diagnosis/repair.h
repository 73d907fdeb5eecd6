// A repair is a guess at a driver's mistake: a finding that names it, and the traffic as it would be without
// it. Each function here looks for one kind, and offers what it finds. investigation.cpp lists them.
#pragma once

#include "model/diagnosis/draft.h"

namespace oledsim {

/// How much the traffic says by itself, and so what the trial must show.
enum class evidence : std::uint8_t {
    /// It could be innocent. The trial must take a finding away, and bring none.
    weak,
    /// No sound driver sends this. The trial must take a finding away, or change what is seen.
    strong,
    /// The checks have raised this very finding. The trial only shows what follows from it.
    certain,
};

struct repair {
    finding_code code;
    evidence weight;
    /// Without a message, the finding keeps the one that the checks gave it.
    occurrence text;
    const draft& changes;
    /// It changes how the bytes are read, so nothing that the decoder made of them before counts.
    bool rereads = false;
};

/// What a function that looks for repairs works with.
class workshop {
public:
    explicit workshop(const scene& traffic_so_far) : sent{traffic_so_far} {}
    workshop(const workshop&) = delete;
    workshop& operator=(const workshop&) = delete;
    virtual ~workshop() = default;

    /// Whether the checks raise this, as an error or a warning.
    virtual bool raises(finding_code code) const = 0;
    /// Whether they raise anything. If not, only strong evidence is worth looking for.
    virtual bool has_symptoms() const = 0;
    /// A repair whose draft is empty is passed over.
    virtual void offer(const repair& candidate) = 0;

    /// `code` if it is raised, so that a finding keeps the name that scripts know it by.
    finding_code raised_or(finding_code code, finding_code otherwise) const {
        return raises(code) ? code : otherwise;
    }

    const scene& sent;
};

// spi_repairs.cpp
void mend_spi_mode(workshop& shop);
void mend_spi_framing(workshop& shop);
void mend_bit_order(workshop& shop);
void mend_cut_word(workshop& shop);
void mend_late_dc(workshop& shop);

// control_repairs.cpp
void mend_co_bit(workshop& shop);
void mend_doubled_control(workshop& shop);
void mend_missing_control(workshop& shop);

// kind_repairs.cpp
void mend_stuck_dc(workshop& shop);
void mend_pixels_as_commands(workshop& shop);
void mend_arguments_as_data(workshop& shop);
void mend_arguments_as_commands(workshop& shop);
void mend_write_command(workshop& shop);
void mend_commands_as_data(workshop& shop);

// init_repairs.cpp
void mend_unheard_bytes(workshop& shop);
void mend_undone_init(workshop& shop);
void mend_missing_argument(workshop& shop);
void mend_lock(workshop& shop);
void mend_display_on(workshop& shop);
void mend_pump(workshop& shop);
void mend_rows(workshop& shop);

// buffer_repairs.cpp
void mend_cut_init(workshop& shop);
void mend_cut_rows(workshop& shop);

// address_repairs.cpp
void mend_address_mode(workshop& shop);
void mend_window_size(workshop& shop);
void mend_pointer(workshop& shop);
void mend_column_offset(workshop& shop);
void mend_frame_window(workshop& shop);

// unknown_opcodes.cpp
/// Takes out this unknown opcode, or all of them, with the arguments that another chip would give them.
void strip_unknown(const scene& sent, draft& changes, std::optional<std::uint8_t> only = std::nullopt);
/// Whether one of them was meant to do something that is seen, such as scrolling.
bool unknown_was_meant_to_show(const scene& sent, std::optional<std::uint8_t> only = std::nullopt);

} // namespace oledsim
