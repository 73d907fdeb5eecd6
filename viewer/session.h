#pragma once

#include "testbench/report/traffic_listing.h"
#include "testbench/run/timeline.h"
#include "viewer/viewer.h"

#include <deque>
#include <filesystem>

namespace oledsim {

/// The last lines that a firmware has printed.
class serial_log : public observer {
public:
    void on_printed(std::string_view text) override;
    const std::deque<std::string>& lines() const { return lines_; }

private:
    std::deque<std::string> lines_{1};
};

/// One run, with all that the window shows of it.
class session {
public:
    /// Opens the inputs. Throws input_error.
    explicit session(run_options options);

    /// A program calls the options' console all the while.
    void play(const run_function& run);
    /// For that console. The findings are brought up to date only now and then, since that takes time.
    void keep_up(picoseconds now);

    bool is_program() const { return plan.inputs.back()->takes().devices; }
    /// Unlike a Linux program, it waits while the viewer does.
    bool is_firmware() const { return plan.inputs.back()->takes().firmware; }
    bool is_running() const { return preview_ != nullptr; }
    /// Not before play() or keep_up().
    const run_result& result() const { return *result_; }
    /// As the input's own clock counts it.
    picoseconds shown_time(picoseconds time) const { return time + result_->inputs.back().clock_offset; }

    run_plan plan;
    timeline history;
    traffic_listing listing;
    serial_log serial;

private:
    run_options watched(run_options options);

    result_preview preview_;
    std::optional<run_result> result_;
    std::chrono::steady_clock::time_point next_preview_;
};

/// Notices when files have been saved.
class file_watch {
public:
    explicit file_watch(std::vector<std::string> paths);

    /// Changes to other files, if `paths` are not the present ones.
    void follow(const std::vector<std::string>& paths) {
        if (paths != paths_)
            *this = file_watch{paths};
    }
    /// True once after a change, when the files have stayed the same from one call to the next, so that a
    /// file is not read while it is being written.
    bool saved();

private:
    using stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;
    std::vector<stamp> stamps() const;

    std::vector<std::string> paths_;
    std::vector<stamp> loaded_;
    std::vector<stamp> seen_;
};

} // namespace oledsim
