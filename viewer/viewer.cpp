#include "viewer/viewer.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/output_files.h"
#include "testbench/report/terminal.h"
#include "viewer/buttons.h"
#include "viewer/panes.h"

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

class viewer : public live_console {
public:
    viewer(run_options options, const run_function& run) : options_{std::move(options)}, run_{run} {
        options_.console = this;
    }

    bool show(bool start_paused) {
        starts_paused_ = start_paused;
        connection_.emplace();
        auto first = std::make_unique<session>(options_);
        buttons_.emplace(first->plan.inputs.back()->notes());
        if (options_.host.command.empty())
            watch_.follow(first->plan.files());
        if (!first->is_program())
            first->play(run_);
        if (!screen_)
            screen_.emplace(*connection_);
        begin(std::move(first));
        while (!closed_ && !interrupted()) {
            take_input(frames_due_ > 0 ? 0ms : watch_interval);
            if (std::exchange(saved_, false))
                reload();
            show_frame();
        }
        return session_->result().outcome.passed;
    }

    bool attend(picoseconds now) override {
        (next_session_ ? next_session_ : session_)->keep_up(now);
        if (next_session_)
            show_next_session();
        const auto may_go_on = [&] { return player_->wants_more() || !session_->is_firmware(); };
        // A firmware that cannot keep up with the clock gets most of the time.
        while (!closed_ && !saved_ && (!may_go_on() || wall_clock::now() > drawn_at_ + 2 * shortest_frame)) {
            take_input(frames_due_ > 0 ? 0ms : watch_interval);
            show_frame();
            closed_ = closed_ || (interrupts_deferred::count() > 0 && session_->is_firmware());
        }
        closed_ = closed_ || interrupts_deferred::count() > 0;
        return !closed_ && !saved_;
    }

    bool stand_by() override {
        if (!screen_)
            screen_.emplace(*connection_);
        const std::vector<key_action> actions = screen_->frame.poll(0ms, {}).actions;
        closed_ = closed_ || std::count(actions.begin(), actions.end(), key_action::quit) > 0;
        screen_->frame.set_title(
            fmt::format("oledsim: {}, running", printable(options_.host.command.front())));
        screen_->frame.begin_frame();
        ImGui::TextDisabled("The program has not used the display yet.");
        screen_->frame.end_frame();
        return !closed_;
    }

    bool holds(const std::string& key) override {
        return !next_session_ && buttons_->holds(key, session_->history.end());
    }

private:
    struct screen {
        explicit screen(const desktop& connection) : frame{connection}, glass{frame}, ram{frame} {}

        window frame;
        glass_pane glass;
        ram_pane ram;
    };

    /// A program is played here, and draws the window through attend() until it ends.
    void begin(std::unique_ptr<session> fresh) {
        session& begun = *(next_session_ = std::move(fresh));
        if (begun.is_program())
            begun.play(run_);
        if (next_session_)
            show_next_session();
        if (begun.is_program() && !begun.is_firmware()) {
            player_->pause();
            player_->seek(player_->end());
        }
        frames_due_ = frames_after_input;
    }

    void show_next_session() {
        const bool is_first = !player_;
        if (is_first)
            player_.emplace(*next_session_);
        else
            player_->show(*next_session_);
        session_ = std::move(next_session_);
        if ((is_first || session_->is_firmware()) && !starts_paused_ && !player_->playing())
            player_->toggle_playing();
        buttons_.emplace(session_->plan.inputs.back()->notes());
        screen_->glass.forget();
        announce("", false);
        ticked_at_ = wall_clock::now();
        frames_due_ = frames_after_input;
    }

    void take_input(std::chrono::milliseconds patience) {
        // The keys are the firmware's while it runs, and the viewer's while it is paused.
        const bool steering = session_->is_running() && player_->playing();
        const window::input input =
            screen_->frame.poll(patience, steering ? buttons_->keys() : std::vector<key_code>{});
        buttons_->take(input);
        const auto now = wall_clock::now();
        const bool was_playing = player_->playing();
        player_->tick(now - std::exchange(ticked_at_, now));
        for (const key_action action : input.actions)
            act(action);
        if (now - watched_at_ >= watch_interval) {
            watched_at_ = now;
            saved_ = saved_ || watch_.saved();
        }
        if (input.stirred || saved_ || was_playing || player_->playing())
            frames_due_ = frames_after_input;
    }

    void show_frame() {
        if (frames_due_ > 0) {
            --frames_due_;
            std::this_thread::sleep_until(draw_began_ + shortest_frame);
            draw_began_ = wall_clock::now();
            draw();
        }
        drawn_at_ = wall_clock::now();
    }

    void act(key_action action) {
        switch (action) {
        case key_action::quit: closed_ = true; break;
        case key_action::play_pause: player_->toggle_playing(); break;
        case key_action::command_back: player_->step_command(direction::back); break;
        case key_action::command_forward: player_->step_command(direction::forward); break;
        case key_action::frame_back: player_->step_frame(direction::back); break;
        case key_action::frame_forward: player_->step_frame(direction::forward); break;
        case key_action::to_start: player_->seek({}); break;
        case key_action::to_end: player_->seek(player_->end()); break;
        case key_action::slower: player_->change_speed(direction::back); break;
        case key_action::faster: player_->change_speed(direction::forward); break;
        case key_action::next_finding: player_->go_to_next_finding(); break;
        case key_action::rotate: screen_->glass.rotate(); break;
        case key_action::eye: player_->toggle_eye(); break;
        case key_action::panes: panes_shown_ = !panes_shown_; break;
        case key_action::screenshot: save_screenshot(); break;
        }
    }

    /// A mistake in the saved file leaves the last good run on view.
    void reload() {
        try {
            auto fresh = std::make_unique<session>(options_);
            watch_.follow(fresh->plan.files());
            if (!fresh->is_program())
                fresh->play(run_);
            begin(std::move(fresh));
        } catch (const input_error& error) {
            next_session_.reset();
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
            files.add(path).write(encode_png(screen_->glass.snapshot(*player_)));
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
        const std::string status = player_->playing()
                                       ? (session_->is_running() ? "running" : "playing")
                                       : "paused at " + to_text(session_->shown_time(player_->time()));
        screen_->frame.set_title(fmt::format("oledsim: {}, {}, {}",
                                             printable(session_->result().inputs.back().name),
                                             session_->result().module->name, status));
        screen_->frame.begin_frame();
        const ImVec2 room = ImGui::GetContentRegionAvail();
        const bool panes = panes_shown_ && room.x > 50 * ImGui::GetFontSize();
        const float side = panes ? std::min(room.x * 0.36F, 40 * ImGui::GetFontSize()) : 0;
        region("main", {room.x - side, 0}, [&] { draw_main(panes); });
        if (panes) {
            ImGui::SameLine();
            region("side", {0, 0}, [&] { draw_side(); });
        }
        screen_->frame.end_frame();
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
        if (const std::string legend = buttons_->legend(); !legend.empty())
            wrapped_text("Keys: " + legend, ImGui::GetColorU32(ImGuiCol_TextDisabled));
        region("glass", {0, -controls - (panes ? height * 0.44F : 0)},
               [&] { screen_->glass.draw(player_->state(), player_->glass()); });
        ImGui::TextDisabled("%s", glass_line(player_->state(), player_->state().still()).c_str());
        if (const auto action = draw_transport(*player_))
            act(*action);
        const bool newly_selected =
            std::exchange(last_selected_, player_->selected()) != player_->selected() &&
            player_->selected() != nullptr;
        if (panes && ImGui::BeginTabBar("below")) {
            if (session_->is_firmware())
                tab("Serial", false, [&] { draw_serial(session_->serial); });
            tab("GDDRAM", false, [&] { screen_->ram.draw(*player_); });
            tab("Waveform", newly_selected, [&] { waveform_.draw(*player_); });
            ImGui::EndTabBar();
        }
    }

    void draw_side() {
        wrapped_text(setup_line(session_->result()), ImGui::GetColorU32(ImGuiCol_TextDisabled));
        const float share = session_->result().outcome.findings.empty() ? 0.06F : 0.34F;
        region(
            "findings", {0, ImGui::GetContentRegionAvail().y * share}, [&] { draw_findings(*player_); },
            ImGuiWindowFlags_None);
        if (ImGui::BeginTabBar("lists")) {
            tab("Commands", false, [&] { commands_.draw(*player_); });
            tab("Registers", false, [&] { draw_registers(*player_); });
            ImGui::EndTabBar();
        }
    }

    run_options options_;
    const run_function& run_;
    std::unique_ptr<session> session_;
    /// Takes its place once it has something to show.
    std::unique_ptr<session> next_session_;
    std::optional<playback> player_;
    std::optional<buttons> buttons_;
    file_watch watch_{{}};
    bool saved_ = false;
    bool starts_paused_ = false;

    int frames_due_ = 0;
    wall_clock::time_point ticked_at_;
    wall_clock::time_point watched_at_;
    wall_clock::time_point draw_began_;
    wall_clock::time_point drawn_at_;

    std::optional<desktop> connection_;
    std::optional<screen> screen_;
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
    return viewer{options, run}.show(start_paused);
}

} // namespace oledsim
