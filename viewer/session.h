#pragma once

#include "testbench/report/traffic_listing.h"
#include "testbench/run/timeline.h"
#include "viewer/viewer.h"

#include <filesystem>

namespace oledsim {

/// One finished run, with all that the window shows of it.
struct session {
    /// Is shown the glass of a running program; false asks that to end.
    using live_listener = std::function<bool(const controller&, const picture&)>;

    session(const run_options& options, const run_function& run, const live_listener& live = {});

    run_plan plan;
    timeline history;
    traffic_listing listing;
    run_result result;

    /// As the input's own clock counts it.
    picoseconds shown_time(picoseconds time) const { return time + result.inputs.back().clock_offset; }

private:
    run_options watched(run_options options, const live_listener& live) const;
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
