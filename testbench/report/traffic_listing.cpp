#include "testbench/report/traffic_listing.h"

#include "model/base/text.h"
#include "model/core/describe.h"

#include <algorithm>
#include <fmt/format.h>

namespace oledsim {
namespace {

constexpr std::size_t values_shown = 4;
/// A pause this long parts two runs of data, such as two frames of an animation.
constexpr picoseconds run_pause = 5ms;

} // namespace

void traffic_listing::add(listing_entry entry) {
    close_run();
    half_column_.reset();
    entries_.push_back(std::move(entry));
}

void traffic_listing::close_run() {
    if (!run_)
        return;
    std::string bytes;
    for (const auto& [value, count] : run_->opening)
        bytes += fmt::format("{}{:02X}{}", bytes.empty() ? "" : " ", value,
                             count > 1 ? fmt::format("*{}", count) : "");
    entries_.push_back({run_->where, run_->done, bytes + (run_->longer ? " ..." : ""),
                        fmt::format("data: {}{}", count_of(run_->length, "byte"), run_->fate)});
    run_.reset();
}

void traffic_listing::on_rails(const origin& where, const controller& state) {
    for (const rail which : all_rails) {
        const volts level = state.rails()[which];
        if (rails_ && (*rails_)[which] != level)
            add({where, where.time, upper(name_of(which)), is_on(level) ? "on, " + to_text(level) : "off"});
    }
    rails_ = state.rails();
    follow(state);
}

void traffic_listing::follow(const controller& state) {
    state_ = &state;
    data_use_ = state.use_of(byte_kind::data);
    page_ = state.regs().page.at;
    column_ = state.regs().column.at;
}

void traffic_listing::on_reset(const origin& where, const controller& state) {
    add({where, where.time, "RES#", state.in_reset() ? "low: reset" : "high"});
    unfinished_.reset();
    follow(state);
}

void traffic_listing::on_byte(const origin& where, byte_kind kind, std::uint8_t value,
                              const controller& state) {
    if (kind == byte_kind::command || data_use_ == byte_use::argument) {
        if (kind != state.part().argument_kind() && unfinished_)
            add(*unfinished_);
        unfinished_.reset();
        if (const command* cmd = state.unfinished())
            unfinished_ = {where, where.time, to_text(*cmd),
                           fmt::format("{}: still waiting for {}", purpose_of(cmd->what),
                                       count_of(cmd->expected - cmd->received, "argument"))};
    } else {
        if (run_ && where.time - run_->done > run_pause)
            close_run();
        if (!run_)
            run_ = data_run{where,
                            {},
                            data_use_ == byte_use::dropped
                                ? ", dropped for want of 5C"
                                : " from " + pointer_text(state.part(), page_, column_),
                            0,
                            {},
                            false};
        run_->done = where.time;
        ++run_->length;
        auto& opening = run_->opening;
        if (!run_->longer && !opening.empty() && opening.back().first == value)
            ++opening.back().second;
        else if (opening.size() < values_shown)
            opening.emplace_back(value, 1);
        else
            run_->longer = true;
    }
    follow(state);
}

void traffic_listing::on_command(const origin& where, const command& cmd, const controller& state) {
    listing_entry entry{where, state.now(), to_text(cmd), describe(cmd, state)};
    // Two commands set a column, and what it is between them means nothing.
    const bool is_half = cmd.what == op::column_low || cmd.what == op::column_high;
    const bool completes = is_half && half_column_ && half_column_ != cmd.what && !run_ && !entries_.empty();
    if (completes) {
        entry.where = entries_.back().where;
        entry.bytes.insert(0, entries_.back().bytes + " ");
        entries_.pop_back();
    }
    add(std::move(entry));
    if (is_half && !completes)
        half_column_ = cmd.what;
}

void traffic_listing::on_read(const origin& where, byte_kind kind, std::uint8_t value) {
    add({where, where.time, fmt::format("({:02X})", value),
         kind == byte_kind::data ? "read RAM" : "read status"});
    if (state_ != nullptr)
        follow(*state_);
}

void traffic_listing::forget_before(picoseconds time) {
    entries_.erase(entries_.begin(),
                   std::find_if(entries_.begin(), entries_.end(),
                                [&](const listing_entry& each) { return each.done >= time; }));
}

void traffic_listing::finish() {
    close_run();
    if (unfinished_)
        add(*unfinished_);
    // A command that data interrupted is complete only after that data.
    std::stable_sort(entries_.begin(), entries_.end(),
                     [](const auto& a, const auto& b) { return a.where.time < b.where.time; });
}

} // namespace oledsim
