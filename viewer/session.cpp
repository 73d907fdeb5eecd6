#include "viewer/session.h"

namespace oledsim {

session::session(const run_options& options, const run_function& run, const live_listener& live)
    : plan{watched(options, live)}, history{*plan.module, plan.settings.oscillator, true},
      result{run(plan, {&history, &listing})} {
    history.finish(result.state);
    listing.finish(result.state);
}

run_options session::watched(run_options options, const live_listener& live) const {
    if (live)
        options.host.on_tick = [this, live](picoseconds time) {
            return live(history.state_at(time), history.perceived_at(time));
        };
    return options;
}

file_watch::file_watch(std::vector<std::string> paths)
    : paths_{std::move(paths)}, loaded_{stamps()}, seen_{loaded_} {}

std::vector<file_watch::stamp> file_watch::stamps() const {
    std::vector<stamp> found;
    std::error_code ignored;
    found.reserve(paths_.size());
    for (const std::string& path : paths_)
        found.emplace_back(std::filesystem::last_write_time(path, ignored),
                           std::filesystem::file_size(path, ignored));
    return found;
}

bool file_watch::saved() {
    const std::vector<stamp> before = std::exchange(seen_, stamps());
    if (seen_ != before || seen_ == loaded_)
        return false;
    loaded_ = seen_;
    return true;
}

} // namespace oledsim
