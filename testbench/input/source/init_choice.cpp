#include "testbench/input/source/init_choice.h"

#include "model/base/text.h"
#include "testbench/input/source/command_table.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::listing {
namespace {

constexpr std::size_t most_attempts = 100;

/// A main() that does one thing after another, as a sample does.
bool is_straight(const function& entry) {
    return std::none_of(entry.body.begin(), entry.body.end(),
                        [](const token& t) { return is_among(t.text, "for do goto"); });
}

/// For a message: at most a dozen, with their lines where two are alike.
std::string function_list(const std::vector<const function*>& all) {
    std::vector<std::string> names;
    for (const function* each : all) {
        const auto same = std::count_if(all.begin(), all.end(),
                                        [&](const function* f) { return f->name->text == each->name->text; });
        names.push_back(same > 1 ? fmt::format("{}:{}", each->name->text, each->name->where.line)
                                 : each->name->text);
        if (names.size() == 12)
            break;
    }
    return names.empty() ? "none" : list_of(names);
}

[[noreturn]] void ask(const std::vector<const function*>& all) {
    throw refusal{
        {}, fmt::format("any of {} could be the init; say which with --function NAME", function_list(all))};
}

/// Keeps those that pass `test`, if any does.
template <class Test>
void prefer(std::vector<attempt>& all, const Test& test) {
    if (std::any_of(all.begin(), all.end(), test))
        all.erase(std::remove_if(all.begin(), all.end(), [&](const attempt& each) { return !test(each); }),
                  all.end());
}

init_summary summary_of(const attempt& run, const board_setup& setup) {
    return summarise(run.world->out().traffic().commands(), *setup.module.part);
}

} // namespace

attempt init_runner::run_once(const std::function<void(machine&, board&)>& action, bool follow_pins) {
    attempt made;
    made.world = std::make_unique<board>(setup_, program_, follow_pins);
    const std::int64_t allowed = std::min(steps_, steps_left_);
    std::int64_t left = allowed;
    machine runner{program_, *made.world, left};
    try {
        try {
            action(runner, *made.world);
        } catch (const endless_loop& loop) {
            made.world->add({note::kind::remark, loop.where, "stopped at this endless loop"});
        }
        require_usable_pins(*made.world);
    } catch (const over_limit& reason) {
        made.refused = reason;
        made.over_the_limit = true;
    } catch (const refusal& reason) {
        made.refused = reason;
    }
    steps_left_ -= allowed - left;
    made.entered = runner.entered();
    return made;
}

void init_runner::require_usable_pins(const board& world) const {
    const transcript& out = world.out();
    if (!out.by_pins()) {
        if (out.now().pins.stray_clocks >= 16 && out.sent() == 0)
            throw refusal{
                {},
                "it clocks bits out, but neither a START nor D/C# is among the pins that have names. "
                "Say which function sends a command with --call NAME=cmd"};
        return;
    }
    const bus_kind used = out.bus().value_or(bus_kind::i2c);
    if (out.now().transfers.to_display > 0 || (used == bus_kind::spi3 && out.now().pins.stray_clocks > 1))
        throw refusal{{},
                      "only part of its traffic can be followed to the pins. Say which functions send with "
                      "--call NAME=cmd and --call NAME=data"};
    if (bus_.value_or(used) != used || !setup_.module.offers(used))
        throw refusal{
            {}, fmt::format("it drives its pins as {}, which --bus or the module rules out", name_of(used))};
}

attempt init_runner::run(const std::function<void(machine&, board&)>& action) {
    attempt by_pins = run_once(action, true);
    if (!by_pins.world->used_pins() || by_pins.over_the_limit || (!by_pins.refused && by_pins.has_sent()))
        return by_pins;
    attempt by_names = run_once(action, false);
    return !by_names.refused && by_names.has_sent() ? std::move(by_names) : std::move(by_pins);
}

attempt init_runner::run(const function& entry) {
    attempt made = run([&](machine& runner, board& /*world*/) { runner.run(entry); });
    made.entry = &entry;
    return made;
}

std::vector<const function*> init_runner::defined() const {
    std::vector<const function*> all;
    for (const function& each : program_.functions)
        if (each.has_body)
            all.push_back(&each);
    return all;
}

std::vector<const function*> init_runner::uncalled() const {
    std::vector<const function*> all = defined();
    std::set<std::string_view> called;
    for (const function* each : all)
        for (std::size_t i = 0; i < each->body.size(); ++i)
            if (each->body.is(i + 1, "(") && !each->body.is(i, each->name->text))
                called.insert(each->body[i].text);
    all.erase(std::remove_if(all.begin(), all.end(),
                             [&](const function* each) { return called.count(each->name->text) > 0; }),
              all.end());
    return all;
}

attempt init_runner::run_named(const std::string& wanted) {
    const std::vector<const function*> all = defined();
    std::vector<const function*> found;
    std::copy_if(all.begin(), all.end(), std::back_inserter(found), [&](const function* each) {
        const std::string& name = each->name->text;
        return wanted == name || wanted == fmt::format("{}:{}", name, each->name->where.line) ||
               (each->owner != nullptr && wanted == fmt::format("{}::{}", each->owner->name, name));
    });
    if (found.empty())
        throw refusal{{},
                      fmt::format("there is no function {}; the listing has {}", in_quotes(wanted),
                                  function_list(all))};
    if (found.size() > 1)
        ask(found);
    return run(*found[0]);
}

void init_runner::keep_outermost(std::vector<attempt>& all) const {
    std::set<const function*> inner;
    for (attempt& outer : all) {
        // If the outer one cannot be run, a whole init within it is still worth having.
        const auto whole = std::find_if(all.begin(), all.end(), [&](const attempt& each) {
            const init_summary sent = summary_of(each, setup_);
            return outer.refused && !each.refused && outer.entered.count(each.entry) > 0 &&
                   sent.switches_on && sent.sets_up;
        });
        if (whole != all.end()) {
            whole->world->add(
                {note::kind::skipped, outer.refused->where,
                 fmt::format("the rest of {}() ({})", outer.entry->name->text, outer.refused->what()),
                 missing_traffic::commands});
            inner.insert(outer.entry);
            continue;
        }
        std::copy_if(outer.entered.begin(), outer.entered.end(), std::inserter(inner, inner.end()),
                     [&](const function* each) { return each != outer.entry; });
    }
    prefer(all, [&](const attempt& each) { return inner.count(each.entry) == 0; });
}

attempt init_runner::best_of(std::vector<attempt> all) {
    prefer(all,
           [](const attempt& each) { return each.refused || each.world->out().traffic().to_display > 0; });
    had_a_choice_ = all.size() > 1;
    prefer(all, [](const attempt& each) {
        return is_program(*each.entry) && is_straight(*each.entry) && !each.refused;
    });
    prefer(all, [](const attempt& each) { return !is_program(*each.entry); });
    keep_outermost(all);
    const auto is_named_init = [&](const attempt& each) {
        return setup_.facts_of(each.entry->name->text).words.says_just_init();
    };
    prefer(all, [&](const attempt& each) {
        const init_summary sent = summary_of(each, setup_);
        return sent.sets_up || (sent.switches_on && sent.commands > 2) ||
               (each.refused && is_named_init(each));
    });
    prefer(all, [&](const attempt& each) {
        return summary_of(each, setup_).rows == setup_.module.panel.coms.size();
    });
    prefer(all, is_named_init);
    prefer(all, [](const attempt& each) { return each.entry->parameters.empty() && !each.refused; });
    const auto differs = [&](const attempt& each) {
        return each.refused.has_value() != all[0].refused.has_value() ||
               (!each.refused &&
                each.world->out().traffic().commands() != all[0].world->out().traffic().commands());
    };
    if (std::none_of(all.begin(), all.end(), differs))
        return std::move(all[0]);
    std::vector<const function*> entries;
    entries.reserve(all.size());
    for (const attempt& each : all)
        entries.push_back(each.entry);
    ask(entries);
}

std::optional<attempt> init_runner::run_likeliest() {
    std::vector<attempt> senders;
    std::optional<attempt> idle;
    std::set<const function*> tried;
    const auto try_those = [&](const std::vector<const function*>& all, const auto& test) {
        for (const function* each : all) {
            const auto meaning = setup_.meaning_of(each->name->text, each->parameters.size());
            if ((meaning && all.size() > 1) || !test(*each) || tried.size() == most_attempts ||
                !tried.insert(each).second)
                continue;
            attempt made = run(*each);
            if (made.has_sent() || (made.refused && !made.over_the_limit))
                senders.push_back(std::move(made));
            else if (!idle || (!idle->refused && made.world->notes().size() > idle->world->notes().size()))
                idle = std::move(made);
        }
    };
    const auto is_given = [&](const function& each) { return each.name->where.file < given_files_; };
    const auto is_init = [&](const function& each) {
        return is_program(each) || each.is_constructor() ||
               setup_.facts_of(each.name->text).words.says_init();
    };
    const auto has_an_init = [&] {
        return std::any_of(senders.begin(), senders.end(), [&](const attempt& each) {
            return each.refused || each.world->out().traffic().to_display > 0;
        });
    };
    try_those(defined(), [&](const function& each) { return is_given(each) && is_init(each); });
    if (!has_an_init())
        try_those(defined(), is_init);
    // An init with another name sends something, and nothing here calls it.
    if (!has_an_init()) {
        try_those(uncalled(), is_given);
        prefer(senders, [&](const attempt& each) { return summary_of(each, setup_).sets_up; });
        if (senders.size() > 1 && !summary_of(senders[0], setup_).sets_up && idle && is_init(*idle->entry))
            return idle;
    }
    return senders.empty() ? std::move(idle) : best_of(std::move(senders));
}

} // namespace oledsim::listing
