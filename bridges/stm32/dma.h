#pragma once

#include "bridges/stm32/chip.h"

namespace oledsim::stm32 {

/// A unit's line to the DMA controllers.
class dma_request {
public:
    enum class direction : std::uint8_t { to_unit, from_unit };

    dma_request(chip& owner, const unit_spec& spec, direction way);
    dma_request(const dma_request&) = delete;
    dma_request& operator=(const dma_request&) = delete;

    void set(bool wanted) {
        const bool rose = wanted && !raised;
        raised = wanted;
        if (rose && wake)
            wake();
    }

    const unit_spec& spec;
    const direction way;
    bool raised = false;
    /// The channel that serves it sets these.
    std::function<void()> wake;
    std::uint32_t remaining = 0;
};

} // namespace oledsim::stm32
