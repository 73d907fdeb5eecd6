#include "model/diagnosis/scene.h"

#include "model/diagnosis/content.h"

#include <utility>

namespace oledsim {
namespace {

std::vector<transfer> find_transfers(const std::vector<wire_item>& items) {
    std::vector<transfer> found;
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (!items[i].is_on_the_bus())
            continue;
        if (items[i].opens || found.empty() || found.back().end != i)
            found.push_back({{i, i}});
        transfer& open = found.back();
        ++open.end;
        open.command_bytes += items[i].what == item_kind::command ? 1 : 0;
        open.data_bytes += items[i].what == item_kind::data ? 1 : 0;
    }
    return found;
}

/// Follows the registers alone, which is much faster than a trial.
class reader {
public:
    explicit reader(scene& out)
        : out_{out}, regs_{out.last}, powered_{is_on(out.all.starting_rails[rail::vdd])} {}

    void read() {
        auto rails = out_.all.rails.begin();
        for (std::size_t i = 0; i < out_.all.items.size(); ++i) {
            const wire_item& item = out_[i];
            new_piece_ = new_piece_ || item.opens;
            if ((item.is_payload() || item.what == item_kind::restore) && powered_ && !in_reset_) {
                take_byte(i);
            } else if (item.what == item_kind::gap) {
                cut_run();
                next_.partial = true;
            } else if (!item.is_on_the_bus() && item.what != item_kind::restore) {
                powered_ = item.what == item_kind::rails ? is_on((*rails++)[rail::vdd]) : powered_;
                in_reset_ = item.what == item_kind::rails ? in_reset_ : item.what == item_kind::reset_falls;
                if (in_reset_ || !powered_)
                    reset();
            }
        }
        if ((out_.bed.traits.recorded || out_.bed.traits.emulated) && running_ &&
            out_.bed.end - last_data_ < pause_between_frames)
            cut_run();
    }

private:
    void reset() {
        regs_ = registers{out_.part()};
        pending_ = {};
        running_ = false;
    }

    void cut_run() {
        if (std::exchange(running_, false))
            out_.runs.back().partial = true;
    }

    void take_byte(std::size_t at) {
        const byte_use use = use_of(out_.part(), regs_, pending_.cmd,
                                    out_[at].what == item_kind::data ? byte_kind::data : byte_kind::command);
        if (use == byte_use::ram)
            take_data(at);
        else if (use != byte_use::dropped)
            take_command(at, use);
        else if (!out_.dropped.empty() && out_.dropped.back().end == at)
            ++out_.dropped.back().end;
        else
            out_.dropped.push_back({at, at + 1});
    }

    void take_command(std::size_t at, byte_use use) {
        running_ = false;
        const command& cmd = pending_.cmd;
        if (use == byte_use::opcode)
            pending_.at = at;
        if (!decode(out_.part(), regs_, pending_.cmd, use, out_[at].value))
            return;
        pending_.last = at;
        execute(out_.part(), cmd, regs_);
        if (out_[at].what == item_kind::restore)
            return;
        out_.commands.push_back(pending_);
        next_.column_set = next_.column_set || cmd.what == op::column_low || cmd.what == op::column_high ||
                           cmd.what == op::column_window;
        const bool sets_rows = cmd.what == op::page_window || cmd.what == op::row_window;
        next_.page_set = next_.page_set || cmd.what == op::page || sets_rows;
        next_.window_set = next_.window_set || cmd.what == op::column_window || sets_rows;
        setup_commands_ += is_setup(cmd.what) ? 1 : 0;
    }

    void take_data(std::size_t at) {
        const wire_item& item = out_[at];
        if (!running_ || item.where.time - last_data_ >= pause_between_frames) {
            next_.regs = regs_;
            next_.first = at;
            next_.follows_init = std::exchange(setup_commands_, 0) >= 3;
            out_.runs.push_back(std::exchange(next_, data_run{regs_}));
            running_ = new_piece_ = true;
        }
        data_run& run = out_.runs.back();
        if (std::exchange(new_piece_, false))
            run.pieces.push_back(0);
        ++run.pieces.back();
        run.end = at + 1;
        run.draws = run.draws || item.value != 0;
        last_data_ = item.where.time;
        if (out_.part().graded &&
            ++regs_.graded.gathered < bytes_per_column(out_.part(), regs_.graded.format))
            return;
        regs_.graded.gathered = 0;
        ++run.count;
        step_pointer(regs_);
    }

    scene& out_;
    registers& regs_;
    bool powered_;
    bool in_reset_ = false;
    sent_command pending_;
    data_run next_{regs_};
    int setup_commands_ = 0;
    bool running_ = false;
    bool new_piece_ = false;
    picoseconds last_data_{};
};

} // namespace

scene::scene(const traffic& sent, const test_bed& where)
    : all{sent}, bed{where}, transfers{find_transfers(sent.items)}, last{part()} {
    reader{*this}.read();
}

byte_string scene::bytes_of(item_range range) const {
    byte_string bytes;
    bytes.reserve(range.size());
    for (std::size_t i = range.first; i < range.end; ++i)
        if ((*this)[i].is_payload() || (*this)[i].what == item_kind::control)
            bytes.push_back((*this)[i].value);
    return bytes;
}

bool scene::has(op what) const {
    return std::any_of(commands.begin(), commands.end(),
                       [&](const sent_command& each) { return each.cmd.what == what; });
}

span scene::glass_columns(const registers& regs) const {
    const glass& panel = bed.spec->panel;
    if (regs.mode.transposed)
        return {0, panel.coms.size() - 1};
    const span segs{remapped(part(), regs, panel.segs.first), remapped(part(), regs, panel.segs.last)};
    const int per_column = part().segs / part().columns();
    return {segs.lowest() / per_column, segs.highest() / per_column};
}

int scene::glass_pages(const registers& regs) const {
    const glass& panel = bed.spec->panel;
    if (part().graded)
        return panel.coms.size();
    return ((regs.mode.transposed ? panel.segs : panel.coms).size() + 7) / 8;
}

} // namespace oledsim
