#include "viewer/live_view.h"

#include "model/base/text.h"
#include "testbench/report/terminal.h"

namespace oledsim {

live_view::live_view(window& screen, const std::string& program) : window_{screen}, glass_{screen} {
    window_.set_title("oledsim: " + printable(program) + ", running");
}

bool live_view::show(const controller& state, const picture& light) {
    for (const key_action action : window_.poll(0ms).actions) {
        closed_ = closed_ || action == key_action::quit;
        if (action == key_action::rotate)
            glass_.rotate();
    }
    window_.begin_frame();
    ImGui::TextDisabled("%s: %s", to_text(state.now()).c_str(), glass_line(state, state.still()).c_str());
    ImGui::TextDisabled("R turns the glass, Q ends the program. The panes open when it has ended by itself.");
    glass_.draw(state, light);
    window_.end_frame();
    return !closed_;
}

} // namespace oledsim
