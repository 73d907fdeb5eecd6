#include "testbench/input/program/bridge_replay.h"

#include "testbench/input/program/standstill.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace oledsim {
namespace {

/// Short enough that a key feels immediate.
constexpr picoseconds live_step = 8ms;
/// After code that has ended, so that the model does not take its last command or frame to be cut off.
constexpr picoseconds pause_at_the_end = 20ms;
constexpr std::size_t most_remarks = 12;

void add_once(std::vector<std::string>& all, const std::string& text) {
    if (all.size() < most_remarks && std::find(all.begin(), all.end(), text) == all.end())
        all.push_back(text);
}

class bridge_replay : public stimulus {
public:
    bridge_replay(std::unique_ptr<bridge_process> bridge, bridge_run run, const pinout& pins,
                  i2c_peers& peers, input_notes& notes)
        : bridge_{std::move(bridge)}, run_{std::move(run)}, pins_{pins}, peers_{peers}, notes_{notes},
          held_(pins.keys().size()) {
        if (run_.console != nullptr && !run_.deferred)
            run_.deferred = std::make_unique<interrupts_deferred>();
        end_.noun = run_.noun;
        link().send({message_kind::wire, bytes_of(&run_.wiring, 1)});
        for (const message& press : pins.presses())
            link().send(press);
        run_on();
    }

    bool next(batch& out, const controller& state) override {
        if (ended_)
            return false;
        if (!began_at_)
            began_at_ = out.end;
        const bool is_old = started_ && old_messages_ < run_.said.size();
        const message next = is_old ? run_.said[old_messages_++] : bridge_->receive();
        switch (next.what) {
        case message_kind::edges: take_edges(next, out); break;
        case message_kind::call:
        case message_kind::fetch: link().send(peers_.answer(next)); break;
        case message_kind::scope: out.then = all_timing_scopes[next.number % all_timing_scopes.size()]; break;
        case message_kind::serial: out.then = printed_text{next.bytes}; break;
        case message_kind::place: add_place(next); break;
        case message_kind::finding:
            out.end = std::max(out.end, *began_at_ + next.time);
            out.then = outside_finding{catalogue()[next.number % catalogue().size()].code, next.bytes};
            break;
        case message_kind::remark: add_once(notes_.remarks, next.bytes); break;
        case message_kind::unit_off: add_once(end_.units_off, next.bytes); break;
        case message_kind::unit_lacking: add_once(end_.units_lacking, next.bytes); break;
        case message_kind::clock_guess: notes_.clock_guess = next.bytes; break;
        case message_kind::reached: take_time(next, out); break;
        case message_kind::standstill: take_standstill(next, out, state); break;
        case message_kind::end: ended_ = true; break;
        default: break;
        }
        out.source = place_;
        return true;
    }

    picoseconds clock_offset() const override { return -began_at_.value_or(picoseconds{}); }
    double progress() const override {
        return std::min(in_seconds(reached_) / in_seconds(run_.duration), 1.0);
    }

private:
    bridge_link& link() { return bridge_->link(); }

    void run_on() {
        for (std::size_t i = 0; run_.console != nullptr && i < held_.size(); ++i) {
            const key_binding& binding = pins_.keys()[i];
            if (run_.console->holds(binding.key) == held_[i])
                continue;
            held_[i].flip();
            link().send(
                {message_kind::press, {}, static_cast<std::uint32_t>(binding.button), reached_, held_[i]});
        }
        const bool in_steps = run_.console != nullptr && !run_.runs_once;
        link().send({message_kind::run,
                     {},
                     0,
                     std::min({in_steps ? reached_ + live_step : never, run_.duration, longest_time / 2})});
        link().flush();
    }

    void take_time(const message& next, batch& out) {
        const picoseconds played = out.end;
        const bool has_ended = next.number != 0;
        reached_ = next.time;
        out.end = std::max(out.end, *began_at_ + reached_ + (has_ended ? pause_at_the_end : picoseconds{}));
        if (finishing_ || !(next.flag || run_.runs_once || has_ended))
            return;
        const bool is_over = has_ended || reached_ >= std::min(run_.duration, longest_time / 2);
        finishing_ = is_over || closed_ || (run_.deferred && interrupts_deferred::count() > 0);
        if (finishing_)
            return link().send({message_kind::finish, {}, 0, {}, !is_over});
        // The bridge takes its next step while the console draws.
        if (!run_.runs_once)
            run_on();
        closed_ = run_.console != nullptr && !run_.console->attend(played);
    }

    void take_edges(const message& next, batch& out) {
        place_ = place_of(next.number);
        next.copy_records(out.edges);
        for (pin_change& edge : out.edges) {
            out.end = std::max(out.end, *began_at_ + std::clamp(edge.time, picoseconds{}, longest_time / 2));
            edge = {out.end, edge.levels, edge.leeway};
        }
        if (out.edges.empty() || std::exchange(started_, true))
            return;
        // The first edges are only the levels at the start.
        input_traits traits;
        traits.must_send = traits.emulated = true;
        traits.guessed = run_.wiring.guessed;
        out.then = input_start{traits, out.edges.back().levels};
        out.edges.clear();
    }

    source_line place_of(std::uint32_t number) const {
        return number > 0 && number <= places_.size() ? places_[number - 1] : source_line{run_.file_index, 0};
    }

    void add_place(const message& next) {
        const std::string file = next.text(0);
        const std::pair part{file.empty() ? run_.file_name : file, next.text(1)};
        auto known = part_numbers_.find(part);
        if (known == part_numbers_.end() && notes_.parts.size() < std::numeric_limits<std::uint16_t>::max()) {
            notes_.parts.push_back(part.first);
            notes_.calls.push_back(part.second);
            known = part_numbers_.emplace(part, static_cast<std::uint16_t>(notes_.parts.size())).first;
        }
        places_.push_back(known != part_numbers_.end()
                              ? source_line{run_.file_index, next.number, known->second}
                              : source_line{run_.file_index, 0});
    }

    void take_standstill(const message& next, batch& out, const controller& state) {
        place_ = place_of(next.number);
        end_.what =
            find_named(all_activities, next.text(standstill_field::activity)).value_or(activity::running);
        end_.calls = place_.part > 0 ? notes_.calls[place_.part - 1] : "";
        end_.awaited = next.text(standstill_field::awaited);
        end_.reason = next.text(standstill_field::reason);
        const bool drew = peers_.display_got_data() && controller{state}.settle().lit_count() > 0;
        const standstill_verdict verdict = judge(end_, peers_, drew);
        notes_.remarks.insert(notes_.remarks.end(), verdict.remarks.begin(), verdict.remarks.end());
        if (verdict.fault)
            out.then = *verdict.fault;
    }

    std::unique_ptr<bridge_process> bridge_;
    bridge_run run_;
    const pinout& pins_;
    i2c_peers& peers_;
    input_notes& notes_;

    std::vector<source_line> places_;
    std::map<std::pair<std::string, std::string>, std::uint16_t> part_numbers_;
    source_line place_{run_.file_index, 0};
    std::vector<bool> held_;
    standstill end_;

    std::optional<picoseconds> began_at_;
    picoseconds reached_{};
    bool started_ = false;
    bool closed_ = false;
    bool finishing_ = false;
    std::size_t old_messages_ = 0;
    bool ended_ = false;
};

} // namespace

std::unique_ptr<stimulus> replay_bridge(std::unique_ptr<bridge_process> bridge, bridge_run run,
                                        const pinout& pins, i2c_peers& peers, input_notes& notes) {
    return std::make_unique<bridge_replay>(std::move(bridge), std::move(run), pins, peers, notes);
}

} // namespace oledsim
