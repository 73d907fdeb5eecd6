#include "testbench/run/simulate.h"

#include "testbench/io/interrupt.h"
#include "testbench/run/bus_wires.h"
#include "testbench/run/kernel_scope.h"
#include "testbench/run/last_lit.h"

#include <exception>

namespace oledsim {
namespace {

/// A board with one display on it, and the process that plays the inputs into that.
class bench : public sc_core::sc_module {
public:
    bench(const sc_core::sc_module_name& name, const run_plan& plan, const progress_listener& on_progress)
        : sc_module{name}, oled{"oled", plan.module, plan.settings}, plan_{plan},
          on_progress_{on_progress}, vdd_{"vdd", plan.starting_rails[rail::vdd].value},
          vbat_{"vbat", plan.starting_rails[rail::vbat].value}, vcc_{"vcc",
                                                                     plan.starting_rails[rail::vcc].value} {
        wires_.connect(oled);
        oled.vdd(vdd_);
        oled.vbat(vbat_);
        oled.vcc(vcc_);
        SC_HAS_PROCESS(bench);
        SC_METHOD(play);
    }

    void compare(const origin& where, const picture& seen, const expectation& expected) {
        ++comparisons;
        const picture wanted = expected.wanted.wanted_of(seen, plan_.module->panel);
        if (!oled.core().expect(where, seen, wanted, expected.name) && !first_mismatch)
            first_mismatch = {seen, wanted, expected.name};
    }

    picoseconds clock_offset(std::size_t input) const {
        return input < clock_offsets_.size() ? clock_offsets_[input] : source_->clock_offset();
    }

    sc_display oled;
    /// At the time that --at names, once that has passed.
    std::optional<picture> glass_at_time;
    std::string printed;
    int comparisons = 0;
    std::optional<mismatch> first_mismatch;
    /// The kernel would turn an exception into a report of its own, so it is carried past.
    std::exception_ptr failure;

private:
    void play() {
        try {
            if (const auto wake = step())
                next_trigger(ticks(*wake - now_));
        } catch (...) {
            failure = std::current_exception();
        }
    }

    /// Does what is due, and returns when to go on: now for the next delta cycle, nothing at the end.
    std::optional<picoseconds> step() {
        now_ = picoseconds{static_cast<std::int64_t>(sc_core::sc_time_stamp().value())};
        if (settle_deltas_ > 0) {
            --settle_deltas_;
            return now_;
        }
        if (event_due_) {
            event_due_ = false;
            if (rest_) {
                oled.core().advance(now_);
                glass_at_time = oled.core().state().still();
            }
            std::visit([this](const auto& event) { handle(event); }, batch_.then);
            if (!is_nothing(batch_.then))
                return settle(now_);
        }
        if (!playing_) {
            if (!fetch())
                return std::nullopt;
            if (plan_.options.drive == drive_mode::batches) {
                oled.play(batch_.edges);
                next_edge_ = batch_.edges.size();
            }
        }
        if (next_edge_ < batch_.edges.size() && batch_.edges[next_edge_].time <= now_) {
            oled.port().prepare_for(batch_.edges[next_edge_]);
            wires_.drive(batch_.edges[next_edge_++].levels);
        }
        playing_ = next_edge_ < batch_.edges.size();
        if (playing_)
            return batch_.edges[next_edge_].time;
        event_due_ = true;
        return plan_.options.drive == drive_mode::pins ? settle(batch_.end) : batch_.end;
    }

    /// Gives the module the delta cycles to see a change and to answer it.
    picoseconds settle(picoseconds time) {
        settle_deltas_ = 2;
        return time;
    }

    bool fetch() {
        throw_if_interrupted();
        next_edge_ = 0;
        if (rest_) {
            batch_ = *std::exchange(rest_, std::nullopt);
            return true;
        }
        batch_.edges.clear();
        batch_.end = now_;
        batch_.then = {};
        while (!source_ || !source_->next(batch_, oled.core().state())) {
            if (source_)
                clock_offsets_.push_back(source_->clock_offset());
            const std::size_t index = clock_offsets_.size();
            if (index == plan_.inputs.size())
                return false;
            source_ = plan_.inputs[index]->play(*plan_.module, plan_.settings.bus, plan_.settings.address,
                                                static_cast<std::uint16_t>(index));
        }
        oled.port().set_source(batch_.source);
        if (on_progress_ && ++batches_ % 64 == 0)
            on_progress_(source_->progress());
        if (const auto& at = plan_.options.at;
            at && at->time && !glass_at_time && clock_offsets_.size() + 1 == plan_.inputs.size())
            cut_batch(std::max(*at->time - source_->clock_offset(), now_));
        return true;
    }

    /// Makes the batch end at `time`, if it goes beyond, and keeps the rest for later.
    void cut_batch(picoseconds time) {
        if (batch_.end <= time)
            return;
        const auto later = std::partition_point(batch_.edges.begin(), batch_.edges.end(),
                                                [&](const pin_change& edge) { return edge.time <= time; });
        rest_ = {batch_.source,
                 {later, batch_.edges.end()},
                 std::exchange(batch_.end, time),
                 std::exchange(batch_.then, {})};
        batch_.edges.erase(later, batch_.edges.end());
    }

    void handle(std::monostate /*nothing*/) {}
    void handle(const input_start& start) {
        wires_.drive(start.levels);
        oled.begin_input(start.traits);
    }
    void handle(timing_scope scope) { oled.port().set_scope(scope); }
    void handle(const rail_levels& rails) {
        vdd_.write(rails[rail::vdd].value);
        vbat_.write(rails[rail::vbat].value);
        vcc_.write(rails[rail::vcc].value);
    }
    void handle(const edge_rates& rates) { oled.port().state_edge_rates(now_, rates); }
    void handle(const outside_finding& found) {
        oled.core().log().add(found.code, {oled.core().at(now_), found.message, found.fix});
    }
    void handle(const printed_text& more) {
        constexpr std::size_t most_kept = 1 << 16;
        printed += more.text;
        if (printed.size() > 2 * most_kept)
            printed.erase(0, printed.size() - most_kept);
        for (observer* watcher : oled.core().observers())
            watcher->on_printed(more.text);
    }
    void handle(const expectation& expected) {
        oled.core().advance(now_);
        compare(oled.core().at(now_), oled.core().state().still(), expected);
    }

    const run_plan& plan_;
    const progress_listener& on_progress_;

    bus_wires wires_{plan_.settings.bus};
    sc_core::sc_signal<double> vdd_;
    sc_core::sc_signal<double> vbat_;
    sc_core::sc_signal<double> vcc_;

    std::unique_ptr<stimulus> source_;
    /// Of the inputs that have ended.
    std::vector<picoseconds> clock_offsets_;
    batch batch_;
    std::optional<batch> rest_;
    std::size_t next_edge_ = 0;
    std::uint64_t batches_ = 0;
    picoseconds now_{};
    bool playing_ = false;
    bool event_due_ = false;
    /// At first, the module reads its rails.
    int settle_deltas_ = 1;
};

run_result summarise(const run_plan& plan, bench& board, const picture& glass, picoseconds end) {
    run_result result{plan, board.oled.core(), board.oled.port(), glass, plan.options.policy};
    for (std::size_t i = 0; i < plan.inputs.size(); ++i)
        result.inputs.push_back({plan.inputs[i]->file().name(), plan.inputs[i]->description(),
                                 plan.inputs[i]->notes(), board.clock_offset(i)});
    for (finding& each : result.outcome.findings)
        if (const std::string& guess = result.input_of(each.where).notes.clock_guess;
            !guess.empty() && (is_timing_limit(each.code) || each.code == finding_code::cmd_too_soon))
            each.fix += " " + guess;
    result.printed = board.printed;
    result.input_end = end;
    result.comparisons = board.comparisons;
    result.first_mismatch = board.first_mismatch;
    return result;
}

run_result preview(const run_plan& plan, bench& board) {
    std::optional<run_result> result;
    const picoseconds now = board.oled.now();
    board.oled.port().preview(now,
                              [&](const picture& glass) { result = summarise(plan, board, glass, now); });
    return std::move(*result);
}

run_result collect(const run_plan& plan, bench& board, const last_lit_watch& lit) {
    display& core = board.oled.core();
    const picoseconds end = board.oled.now();
    const std::optional<moment>& at = plan.options.at;
    const picoseconds time = at && at->time ? *at->time - board.clock_offset(plan.inputs.size() - 1) : never;
    if (time != never && !board.glass_at_time) {
        core.advance(end);
        controller later = core.state();
        later.advance(time);
        board.glass_at_time = later.still();
    }
    const picture glass = board.oled.finish();
    const picture pictured = at ? board.glass_at_time.value_or(lit.last_lit(core, glass)) : glass;
    if (plan.expected)
        board.compare(
            {std::min(time, core.state().now()), {static_cast<std::uint16_t>(plan.inputs.size() - 1), 0}},
            pictured, *plan.expected);

    run_result result = summarise(plan, board, glass, end);
    if (at)
        result.at_moment = {pictured, at->time ? "At " + to_text(*at->time) : "When last lit"};
    else if (!core.state().regs().display_on)
        result.last_shown = lit.last_lit(core, glass);
    return result;
}

} // namespace

run_result simulate(const run_plan& plan, const std::vector<observer*>& observers,
                    const progress_listener& on_progress) {
    const kernel_scope kernel;
    bench board{"bench", plan, on_progress};
    for (observer* watcher : observers)
        board.oled.core().add_observer(*watcher);
    for (const auto& input : plan.inputs)
        if (observer* watcher = input->listener())
            board.oled.core().add_observer(*watcher);
    last_lit_watch lit;
    if (plan.options.at ? !plan.options.at->time : plan.inputs.back()->takes().devices)
        board.oled.core().add_observer(lit);
    if (plan.options.on_start)
        plan.options.on_start([&] { return preview(plan, board); });
    sc_core::sc_start();
    if (board.failure)
        std::rethrow_exception(board.failure);
    return collect(plan, board, lit);
}

} // namespace oledsim
