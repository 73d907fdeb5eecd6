// Who decides what a call does: the user, its body, the SDK table, or its name.
#include "testbench/input/source/board.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::listing {
namespace {

constexpr std::size_t most_notes = 200;

/// In tokens.
constexpr std::size_t longest_wrapper = 60;

class list_restorer {
public:
    explicit list_restorer(std::vector<const call*>& list) : list_{list}, size_{list.size()} {}
    list_restorer(const list_restorer&) = delete;
    list_restorer& operator=(const list_restorer&) = delete;
    ~list_restorer() { list_.resize(size_); }

private:
    std::vector<const call*>& list_;
    std::size_t size_;
};

bool is_timed(call_meaning meaning) {
    return meaning == call_meaning::ms || meaning == call_meaning::us;
}

std::string full_name(const call& made) {
    return made.object.empty() ? std::string{made.name} : fmt::format("{}.{}", made.object, made.name);
}

} // namespace

board_setup::name_facts& board_setup::facts_of(std::string_view name) {
    if (const auto known = facts_.find(name); known != facts_.end())
        return known->second;
    const name_words words{name};
    return facts_
        .emplace(name, name_facts{words,
                                  words.is_line() ? words.which_pin() : std::nullopt,
                                  words.action(),
                                  words.as_pin_call(),
                                  words.as_register(),
                                  {}})
        .first->second;
}

std::optional<call_meaning> board_setup::meaning_of(std::string_view name, std::size_t arguments) {
    if (const auto given = meanings.find(name); given != meanings.end())
        return given->second;
    name_facts& facts = facts_of(name);
    const auto [known, added] = facts.meanings.try_emplace(arguments);
    if (added)
        known->second = facts.words.meaning(arguments);
    return known->second;
}

std::optional<std::int64_t> board_setup::size_for(const std::string& name) {
    const name_words& words = facts_of(name).words;
    if (!module_given || (!words.is_width() && !words.is_height()))
        return std::nullopt;
    return words.is_width() ? module.panel.width() : module.panel.height();
}

void board::add(note added) {
    const bool repeated = std::any_of(notes_.begin(), notes_.end(), [&](const note& each) {
        return each.text == added.text && (each.is != note::kind::assumed || each.where == added.where);
    });
    // What is missing must be known, however long the list has grown.
    if (!repeated && notes_.size() < (added.gap != missing_traffic::none ? 2 : 1) * most_notes)
        notes_.push_back(std::move(added));
    now_.notes = notes_.size();
}

void board::go_back(const mark& earlier) {
    now_ = earlier.own;
    notes_.resize(now_.notes);
    out_.go_back(earlier.traffic);
}

std::optional<std::int64_t> board::guess(const std::string& name) {
    const auto size = setup_.size_for(name);
    if (size)
        add({note::kind::remark,
             {},
             fmt::format("{} is not set, and is taken from the module as {}", name, *size)});
    return size ? size : well_known_constant(name);
}

bool board::names_a_size(const std::string& name) const {
    const name_words& words = setup_.facts_of(name).words;
    return words.is_width() || words.is_height();
}

value board::on_call(machine& runner, const call& made) {
    auto told = setup_.meanings.empty() ? setup_.meanings.end() : setup_.meanings.find(full_name(made));
    told = told != setup_.meanings.end() ? told : setup_.meanings.find(made.name);
    if (told != setup_.meanings.end()) {
        perform(runner, made, told->second, true);
        return result_of(runner, made, sends_bytes(told->second));
    }
    const auto meaning = setup_.meaning_of(made.name, made.arguments.size());
    // The body of a delay only spins; its unit is in its name.
    if (!made.has_body || (meaning && is_timed(*meaning)))
        return call_outside(runner, made, meaning);
    return meaning && meaning != call_meaning::delay && meaning != call_meaning::seconds
               ? run_sender(runner, made, *meaning)
               : run_helper(runner, made);
}

// Its body decides, unless that ends in something unreadable or is only a placeholder.
value board::run_sender(machine& runner, const call& made, call_meaning meaning) {
    const mark before = here();
    const std::uint64_t sent_before = sent();
    const std::uint64_t time = runner.objects().clock();
    const auto outer_blame = blame_;
    const auto given = std::find_if(made.arguments.begin(), made.arguments.end(),
                                    [](const argument& each) { return each.is.is_number(); });
    if (sends_bytes(meaning) && given != made.arguments.end())
        blame_ = place_for(given->is.from);
    std::optional<refusal> obstacle;
    try {
        const value result = runner.run_body(made);
        blame_ = outer_blame;
        const pin_tally& pins = out_.now().pins;
        const bool clocked = pins.clocks >= before.traffic.pins.clocks + 8 && pins.sent() > 0;
        const bool worked =
            sends_bytes(meaning) ? sent() > sent_before || clocked : now_.understood > before.own.understood;
        const bool stores = runner.objects().changed_since(time, runner.objects().height());
        // A write() outside any transfer that fills a buffer is drawing text.
        const bool off_the_bus = meaning == call_meaning::bus_byte && !out_.now().in_transfer &&
                                 !pins.used_dc && pins.clocks == before.traffic.pins.clocks;
        const bool is_clear = now_.unreadable == before.own.unreadable;
        if ((off_the_bus && (stores || (is_clear && made.callee->body.size() > 5))) ||
            (now_.skips == before.own.skips && (worked || (stores && is_clear))))
            return result;
    } catch (const over_limit&) {
        throw;
    } catch (const refusal& reason) {
        obstacle = reason;
    } catch (const endless_loop&) {
        // The body never ends, so the name decides.
    }
    blame_ = outer_blame;
    const bool used_dc = now_.dc_writes > before.own.dc_writes;
    go_back(before);
    try {
        if (!sends_bytes(meaning) || !send_framed(runner, made))
            perform(runner, made, meaning, false);
    } catch (const refusal&) {
        if (obstacle)
            throw refusal{*obstacle};
        throw;
    }
    if (used_dc && sends_bytes(meaning))
        out_.use_spi();
    add({note::kind::remark,
         {},
         fmt::format("{}() is read by its name, since its body cannot be followed to the bus", made.name)});
    return result_of(runner, made, sends_bytes(meaning));
}

place board::place_for(place written) const {
    for (auto each = wrappers_.rbegin(); each != wrappers_.rend(); ++each)
        if (const token_span body = (*each)->callee->body; written.file == body[0].where.file &&
                                                           written.line >= body[0].where.line &&
                                                           written.line <= body.back().where.line)
            written = (*each)->at->where;
    return written;
}

value board::run_helper(machine& runner, const call& made) {
    const mark before = here();
    const list_restorer restorer{wrappers_};
    const auto is_number = [](const argument& each) { return each.is.is_number(); };
    if (!made.callee->body.empty() && made.callee->body.size() <= longest_wrapper &&
        !setup_.facts_of(made.name).words.says_init() &&
        std::any_of(made.arguments.begin(), made.arguments.end(), is_number))
        wrappers_.push_back(&made);

    try {
        return runner.run_body(made);
    } catch (const over_limit&) {
        throw;
    } catch (const refusal& reason) {
        // Only what fills the screen may be left out. Any other helper is part of the init.
        if (!setup_.facts_of(made.name).words.says_drawing())
            throw refusal{reason.where, contains(reason.what(), "=skip")
                                            ? reason.what()
                                            : fmt::format("{0}; or leave {1}() out with --call {1}=skip",
                                                          reason.what(), made.name)};
        go_back(before);
        const std::string_view cause = reason.what();
        add({note::kind::skipped, made.at->where,
             fmt::format("{}() ({})", made.name, cause.substr(0, cause.find("; or leave"))),
             missing_traffic::pictures});
        return result_of(runner, made, false);
    }
}

value board::call_outside(machine& runner, const call& made, const std::optional<call_meaning>& meaning) {
    const sdk_call* const known = find_sdk_call(made);
    if (known != nullptr)
        return perform(runner, made, *known);
    // Serial.write() and file.write() are no bus.
    const bool is_stream =
        !made.object.empty() && is_among(made.name, "write send") && !out_.now().in_transfer;
    if (starts_with(made.object, "Serial") || write_pin(runner, made))
        return result_of(runner, made, false);
    const std::uint64_t before = sent();
    if (!send_framed(runner, made)) {
        if (meaning && !is_stream)
            perform(runner, made, *meaning, false);
        else if (!send_table(runner, made))
            skip(runner, made);
    }
    return result_of(runner, made, sent() > before);
}

value board::result_of(machine& runner, const call& made, bool has_sent) {
    const bool is_flag = made.callee != nullptr && made.callee->returns->is == type::kind::boolean;
    if (is_flag && has_sent)
        return number(1, made.at->where);
    const success usual = has_sent ? success::zero_if_a_status : setup_.facts_of(made.name).words.result();
    unknown cause{unknown::kind::call, std::string{made.name}};
    cause.firm = usual == success::nonzero || (usual != success::unknown && is_flag);
    if (usual != success::unknown)
        cause.expected = cause.firm ? 1 : 0;
    return runner.make_unknown(cause, made.at->where);
}

void board::skip(machine& runner, const call& made) {
    // A macro such as CHECK(send(x)) only wraps a call that has been made already.
    const bool wraps = std::any_of(made.arguments.begin(), made.arguments.end(),
                                   [](const argument& each) {
                                       return each.written != nullptr && each.written->is == node::kind::call;
                                   }) &&
                       upper(made.name) == made.name;
    const std::string name = full_name(made);
    const missing_traffic gap = wraps ? missing_traffic::none : setup_.facts_of(name).words.might_send();
    now_.skips += gap != missing_traffic::none ? 1 : 0;
    if (!wraps && !contains(lower(name), "nop") && !contains(lower(name), "delay"))
        lose_track();
    // The macro round a call is what the user can explain with --call.
    const bool in_macro = gap != missing_traffic::none && !made.at->macro.empty();
    add({note::kind::skipped, made.at->where, (in_macro ? made.at->macro : name) + "()", gap});
    if (!setup_.facts_of(name).words.says_send())
        for (const argument& each : made.arguments)
            if (each.is.is_address())
                runner.forget(each.is,
                              runner
                                  .make_unknown({unknown::kind::other,
                                                 fmt::format("what {0}() puts into its argument is not "
                                                             "known; give the file that defines it as well",
                                                             made.name)})
                                  .ref);
}

void board::lose_track() {
    ++now_.unreadable;
    now_.reset_in_doubt = out_.now().pins.level(pin::res_n) == false;
    if (out_.now().pins.level(pin::cs_n) == true && out_.now().pins.clocks == 0)
        out_.forget_pin(pin::cs_n);
}

void board::on_broken(const node& statement) {
    const token_span tokens = statement.tokens;
    bool acts = false;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        if (tokens[i].type == token::kind::error)
            throw refusal{tokens[i].where, "the code stops at #error " + tokens[i].text};
        const bool calls = tokens[i].is_word() && tokens.is(i + 1, "(");
        const auto meaning = calls ? setup_.meaning_of(tokens[i].text, 1) : std::nullopt;
        if (calls && ((meaning && sends_bytes(*meaning)) || program_.overloads.count(tokens[i].text) > 0 ||
                      name_words{tokens[i].text}.says_send()))
            throw refusal{tokens[0].where, "cannot follow " + tokens.text() + "; is a semicolon missing?"};
        acts = acts || calls || tokens.is(i, "=");
    }
    if (acts)
        add({note::kind::skipped, tokens[0].where, tokens.text(), missing_traffic::commands});
}

side_effects board::try_out(const std::function<void()>& action) {
    const mark before = here();
    const auto outer_blame = blame_;
    const std::uint64_t sent_before = sent();
    action();
    side_effects found{sent() != sent_before, out_.now().pins.clocks != before.traffic.pins.clocks};
    for (const pin which : {pin::data, pin::dc, pin::cs_n})
        if (const auto level = out_.now().pins.level(which);
            level && level != before.traffic.pins.level(which))
            (*level ? found.high : found.low) |= label_of(which);
    found.skipped = now_.skips != before.own.skips;
    go_back(before);
    blame_ = outer_blame;
    return found;
}

} // namespace oledsim::listing
