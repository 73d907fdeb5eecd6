#include "viewer/session.h"

namespace oledsim {

void serial_log::on_printed(std::string_view text) {
    constexpr std::size_t most_lines = 2000;
    constexpr std::size_t longest_line = 400;
    for (const char letter : text) {
        if (letter == '\n' || lines_.back().size() == longest_line)
            lines_.emplace_back();
        if (letter != '\n' && letter != '\r')
            lines_.back() += letter;
        if (lines_.size() > most_lines)
            lines_.pop_front();
    }
}

session::session(run_options options)
    : plan{watched(std::move(options))}, history{*plan.module, plan.settings.oscillator, true} {}

run_options session::watched(run_options options) {
    options.on_start = [this](result_preview preview) { preview_ = std::move(preview); };
    return options;
}

void session::play(const run_function& run) {
    try {
        result_ = run(plan, {&history, &listing, &serial});
    } catch (...) {
        preview_ = nullptr;
        throw;
    }
    preview_ = nullptr;
    history.finish(result_->state);
    listing.finish();
}

void session::keep_up(picoseconds now) {
    using wall_clock = std::chrono::steady_clock;
    history.keep_up(now);
    listing.forget_before(history.begin());
    const auto began = wall_clock::now();
    if (result_ && began < next_preview_)
        return;
    result_ = preview_();
    next_preview_ = began + std::max<wall_clock::duration>(250ms, 20 * (wall_clock::now() - began));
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
