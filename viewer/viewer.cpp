#include "viewer/viewer.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/output_files.h"
#include "viewer/buttons.h"
#include "viewer/layout.h"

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
        std::unique_ptr<session> first;
        if (!options_.input.empty() || !options_.host.command.empty()) {
            first = open();
            buttons_.emplace(first->plan.inputs.back()->notes());
        }
        if (!screen_)
            screen_.emplace(*connection_);
        if (first)
            begin(std::move(first));
        frames_due_ = frames_after_input;
        while (!closed_ && !interrupted()) {
            take_input(frames_due_ > 0 ? 0ms : watch_interval);
            if (std::exchange(saved_, false))
                reload();
            show_frame();
        }
        return !session_ || session_->result().outcome.passed;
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
        explicit screen(const desktop& connection) : frame{connection}, panes{frame} {}

        window frame;
        layout panes;
    };

    std::unique_ptr<session> open() {
        auto fresh = std::make_unique<session>(options_);
        if (options_.host.command.empty())
            watch_.follow(fresh->plan.files());
        if (!fresh->is_program())
            fresh->play(run_);
        return fresh;
    }

    void change_to(run_options options) {
        is_other_input_ = options.input != options_.input;
        options_ = std::move(options);
        saved_ = !options_.input.empty();
        if (is_other_input_)
            watch_.follow({options_.input});
    }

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
        const bool is_first = std::exchange(is_other_input_, false) || !player_;
        if (is_first)
            player_.emplace(*next_session_);
        else
            player_->show(*next_session_);
        session_ = std::move(next_session_);
        if ((is_first || session_->is_firmware()) && !starts_paused_ && !player_->playing())
            player_->toggle_playing();
        buttons_.emplace(session_->plan.inputs.back()->notes());
        screen_->panes.forget();
        announce("", false);
        ticked_at_ = wall_clock::now();
        frames_due_ = frames_after_input;
    }

    void take_input(std::chrono::milliseconds patience) {
        // The keys are the firmware's while it runs, and the viewer's while it is paused.
        const bool was_playing = player_ && player_->playing();
        const bool steering = was_playing && session_->is_running();
        const window::input input =
            screen_->frame.poll(patience, steering ? buttons_->keys() : std::vector<key_code>{});
        const auto now = wall_clock::now();
        if (player_) {
            buttons_->take(input);
            player_->tick(now - std::exchange(ticked_at_, now));
        }
        for (const key_action action : input.actions)
            if (player_ || action == key_action::quit)
                act(action);
        if (input.dropped && options_.host.command.empty())
            change_to(options_for_file(options_, *input.dropped));
        if (now - watched_at_ >= watch_interval) {
            watched_at_ = now;
            saved_ = saved_ || watch_.saved();
        }
        if (input.stirred || saved_ || was_playing)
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
        case key_action::rotate: screen_->panes.glass.rotate(); break;
        case key_action::eye: player_->toggle_eye(); break;
        case key_action::panes: screen_->panes.toggle_panes(); break;
        case key_action::screenshot: save_screenshot(); break;
        }
    }

    /// A mistake in the saved file leaves the last good run on view.
    void reload() {
        try {
            begin(open());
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
            files.add(path).write(encode_png(screen_->panes.glass.snapshot(*player_)));
            files.commit();
            announce("saved " + path, false);
        } catch (const input_error& error) {
            announce(printable(error.what()), true);
        }
    }

    void announce(const std::string& text, bool is_error) {
        notices_.message = text;
        notices_.is_error = is_error;
        frames_due_ = frames_after_input;
        if (!text.empty())
            print_aside(fmt::format("oledsim: {}{}\n", is_error ? "error: " : "", text));
    }

    std::string title() const {
        if (!player_)
            return "oledsim: no input";
        const std::string status = player_->playing()
                                       ? (session_->is_running() ? "running" : "playing")
                                       : "paused at " + to_text(session_->shown_time(player_->time()));
        return fmt::format("oledsim: {}, {}, {}", printable(session_->result().inputs.back().name),
                           session_->result().module->name, status);
    }

    void draw() {
        screen_->frame.set_title(title());
        notices_.keys = player_ ? buttons_->legend() : "";
        screen_->frame.begin_frame();
        layout::wishes wanted = screen_->panes.draw(player_ ? &*player_ : nullptr, options_, notices_);
        screen_->frame.end_frame();
        if (wanted.action)
            act(*wanted.action);
        if (wanted.options)
            change_to(std::move(*wanted.options));
    }

    run_options options_;
    const run_function& run_;
    std::unique_ptr<session> session_;
    /// Takes its place once it has something to show.
    std::unique_ptr<session> next_session_;
    std::optional<playback> player_;
    std::optional<buttons> buttons_;
    file_watch watch_{{}};
    /// Or the options have changed.
    bool saved_ = false;
    bool is_other_input_ = false;
    bool starts_paused_ = false;

    int frames_due_ = 0;
    wall_clock::time_point ticked_at_;
    wall_clock::time_point watched_at_;
    wall_clock::time_point draw_began_;
    wall_clock::time_point drawn_at_;

    std::optional<desktop> connection_;
    std::optional<screen> screen_;
    layout::notices notices_;
    bool closed_ = false;
};

} // namespace

bool show_viewer(const run_options& options, const run_function& run, bool start_paused) {
    return viewer{options, run}.show(start_paused);
}

} // namespace oledsim
