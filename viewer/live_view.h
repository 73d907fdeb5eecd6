#pragma once

#include "viewer/panes.h"

namespace oledsim {

/// The glass alone, while a program is still driving it.
class live_view {
public:
    live_view(window& screen, const std::string& program);

    /// Draws once. False when the user has closed the window.
    bool show(const controller& state, const picture& light);
    bool closed() const { return closed_; }

private:
    window& window_;
    glass_pane glass_;
    bool closed_ = false;
};

} // namespace oledsim
