#include "viewer/viewer.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/output_files.h"
#include "testbench/report/terminal.h"
#include "viewer/live_view.h"

#include <fmt/format.h>

#include <thread>

namespace oledsim {
namespace {

using wall_clock = std::chrono::steady_clock;

constexpr auto watch_interval = 150ms;
/// A little under a 60 Hz frame, so that vertical sync sets the pace where there is one.
constexpr auto shortest_frame = 15ms;
/// ImGui needs a few frames to settle after an event.
constexpr int frames_after_input = 3;

class viewer {
public:
    viewer(window& screen, std::unique_ptr<session> first, const run_options& options,
           const run_function& run)
        : options_{options}, run_{run}, session_{std::move(first)}, watch_{options.host.command.empty()
                                                                               ? session_->plan.files()
                                                                               : std::vector<std::string>{}},
          player_{*session_}, window_{screen}, glass_{window_}, ram_{window_} {}

    bool show(bool start_paused) {
        if (!options_.host.command.empty())
            player_.seek(player_.end());
        else if (!start_paused)
            player_.toggle_playing();
        auto last_frame = wall_clock::now();
        auto last_watch = last_frame;
        for (int frames_due = frames_after_input; !closed_ && !interrupted();) {
            const window::input input = window_.poll(frames_due > 0 ? 0ms : watch_interval);
            const auto now = wall_clock::now();
            player_.tick(now - last_frame);
            last_frame = now;
            for (const key_action action : input.actions)
                act(action);
            bool reloaded = false;
            if (now - last_watch >= watch_interval) {
                last_watch = now;
                reloaded = watch_.saved();
            }
            if (reloaded)
                reload();
            if (input.stirred || reloaded || player_.playing())
                frames_due = frames_after_input;
            if (frames_due == 0)
                continue;
            --frames_due;
            draw();
            std::this_thread::sleep_until(now + shortest_frame);
        }
        return session_->result.outcome.passed;
    }

private:
    void act(key_action action) {
        switch (action) {
        case key_action::quit: closed_ = true; break;
        case key_action::play_pause: player_.toggle_playing(); break;
        case key_action::command_back: player_.step_command(direction::back); break;
        case key_action::command_forward: player_.step_command(direction::forward); break;
        case key_action::frame_back: player_.step_frame(direction::back); break;
        case key_action::frame_forward: player_.step_frame(direction::forward); break;
        case key_action::to_start: player_.seek({}); break;
        case key_action::to_end: player_.seek(player_.end()); break;
        case key_action::slower: player_.change_speed(direction::back); break;
        case key_action::faster: player_.change_speed(direction::forward); break;
        case key_action::next_finding: player_.go_to_next_finding(); break;
        case key_action::rotate: glass_.rotate(); break;
        case key_action::eye: player_.toggle_eye(); break;
        case key_action::panes: panes_shown_ = !panes_shown_; break;
        case key_action::screenshot: save_screenshot(); break;
        }
    }

    /// A mistake in the saved file leaves the last good run on view.
    void reload() {
        try {
            auto fresh = std::make_unique<session>(options_, run_);
            player_.show(*fresh);
            session_ = std::move(fresh);
            watch_.follow(session_->plan.files());
            glass_.forget();
            announce("", false);
        } catch (const input_error& error) {
            announce(printable(error.what()), true);
        }
    }

    void save_screenshot() {
        std::string path;
        std::error_code ignored;
        for (int number = 1; path.empty() || std::filesystem::exists(path, ignored); ++number)
            path = fmt::format("oledsim-{:03}.png", number);
        try {
            output_files files;
            files.add(path).write(encode_png(glass_.snapshot(player_)));
            files.commit();
            announce("saved " + path, false);
        } catch (const input_error& error) {
            announce(printable(error.what()), true);
        }
    }

    void announce(const std::string& text, bool is_error) {
        message_ = text;
        message_is_error_ = is_error;
        if (!text.empty())
            print_aside(fmt::format("oledsim: {}{}\n", is_error ? "error: " : "", text));
    }

    void draw() {
        const std::string status =
            player_.playing() ? "playing" : "paused at " + to_text(session_->shown_time(player_.time()));
        window_.set_title(fmt::format("oledsim: {}, {}, {}", printable(session_->result.inputs.back().name),
                                      session_->result.module->name, status));
        window_.begin_frame();
        const ImVec2 room = ImGui::GetContentRegionAvail();
        const bool panes = panes_shown_ && room.x > 50 * ImGui::GetFontSize();
        const float side = panes ? std::min(room.x * 0.36F, 40 * ImGui::GetFontSize()) : 0;
        region("main", {room.x - side, 0}, [&] { draw_main(panes); });
        if (panes) {
            ImGui::SameLine();
            region("side", {0, 0}, [&] { draw_side(); });
        }
        window_.end_frame();
    }

    template <class Draw>
    static void region(const char* name, ImVec2 size, const Draw& draw_inside,
                       ImGuiWindowFlags flags = ImGuiWindowFlags_NoScrollbar |
                                                ImGuiWindowFlags_NoScrollWithMouse) {
        if (ImGui::BeginChild(name, size, false, flags))
            draw_inside();
        ImGui::EndChild();
    }

    template <class Draw>
    static void tab(const char* name, bool bring_forward, const Draw& draw_inside) {
        if (!ImGui::BeginTabItem(name, nullptr,
                                 bring_forward ? ImGuiTabItemFlags_SetSelected : ImGuiTabItemFlags_None))
            return;
        region(name, {0, 0}, draw_inside, ImGuiWindowFlags_None);
        ImGui::EndTabItem();
    }

    void draw_main(bool panes) {
        const float controls = 2 * ImGui::GetFrameHeightWithSpacing() + ImGui::GetTextLineHeightWithSpacing();
        const float height = ImGui::GetContentRegionAvail().y - controls;
        if (!message_.empty())
            wrapped_text(message_,
                         message_is_error_ ? colour_of(severity::error) : ImGui::GetColorU32(ImGuiCol_Text));
        region("glass", {0, -controls - (panes ? height * 0.44F : 0)},
               [&] { glass_.draw(player_.state(), player_.glass()); });
        ImGui::TextDisabled("%s", glass_line(player_.state(), player_.state().still()).c_str());
        if (const auto action = draw_transport(player_))
            act(*action);
        const bool newly_selected = std::exchange(last_selected_, player_.selected()) != player_.selected() &&
                                    player_.selected() != nullptr;
        if (panes && ImGui::BeginTabBar("below")) {
            tab("GDDRAM", false, [&] { ram_.draw(player_); });
            tab("Waveform", newly_selected, [&] { waveform_.draw(player_); });
            ImGui::EndTabBar();
        }
    }

    void draw_side() {
        wrapped_text(setup_line(session_->result), ImGui::GetColorU32(ImGuiCol_TextDisabled));
        const float share = session_->result.outcome.findings.empty() ? 0.06F : 0.34F;
        region(
            "findings", {0, ImGui::GetContentRegionAvail().y * share}, [&] { draw_findings(player_); },
            ImGuiWindowFlags_None);
        if (ImGui::BeginTabBar("lists")) {
            tab("Commands", false, [&] { commands_.draw(player_); });
            tab("Registers", false, [&] { draw_registers(player_); });
            ImGui::EndTabBar();
        }
    }

    const run_options& options_;
    const run_function& run_;
    std::unique_ptr<session> session_;
    file_watch watch_;
    playback player_;

    window& window_;
    glass_pane glass_;
    ram_pane ram_;
    waveform_pane waveform_;
    command_pane commands_;
    const finding* last_selected_ = nullptr;
    bool panes_shown_ = true;
    bool closed_ = false;
    std::string message_;
    bool message_is_error_ = false;
};

} // namespace

bool show_viewer(const run_options& options, const run_function& run, bool start_paused) {
    const desktop connection;
    if (options.host.command.empty()) {
        auto first = std::make_unique<session>(options, run);
        window screen{connection};
        return viewer{screen, std::move(first), options, run}.show(start_paused);
    }
    window screen{connection};
    live_view live{screen, options.host.command.front()};
    auto first = std::make_unique<session>(
        options, run, [&](const controller& state, const picture& light) { return live.show(state, light); });
    if (live.closed() || interrupts_deferred::count() > 0)
        return first->result.outcome.passed;
    return viewer{screen, std::move(first), options, run}.show(start_paused);
}

} // namespace oledsim
