#include "testbench/report/terminal.h"

#include "model/base/text.h"
#include "model/checks/darkness.h"
#include "testbench/io/text_reader.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>

namespace oledsim {
namespace {

std::string_view attribute_of(severity level) {
    return level == severity::error ? "1;31" : level == severity::warning ? "1;35" : "1;36";
}

std::string_view attribute_of(timing_verdict verdict) {
    constexpr std::array<std::string_view, 4> attributes{"2", "32", "33", "1;31"};
    return attributes[static_cast<std::size_t>(verdict)];
}

std::string source_excerpt(const run_plan* plan, const source_line& source) {
    constexpr std::size_t longest = 90;
    if (source.line == 0 || plan == nullptr || !plan->inputs[source.file]->notes().calls.empty())
        return {};
    const std::string text = source_text(*plan, source);
    return fmt::format("{:>6} | {}{}\n", source.line, printable(text.substr(0, longest)),
                       text.size() > longest ? " ..." : "");
}

std::string headline(const finding& each, const terminal_style& style) {
    return fmt::format("{} {} [{}]",
                       style.paint(attribute_of(each.level), fmt::format("{}:", name_of(each.level))),
                       printable(each.message), name_of(each.code));
}

std::string finding_text(const run_plan* plan, const run_result& result, const finding& each,
                         const terminal_style& style) {
    std::string text = fmt::format(
        "{} {}\n{}  when: {}{}\n", style.paint("1", printable(result.place_of(each.where)) + ":"),
        headline(each, style), source_excerpt(plan, each.where.source), to_text(result.time_of(each.where)),
        each.count > 1 ? fmt::format(", {} times in all", each.count) : "");
    if (const std::string calls = result.calls_at(each.where);
        !calls.empty() && !contains(each.message, calls))
        text += fmt::format("    in: {}\n", printable(calls));
    for (const occurrence& more : each.also)
        text += fmt::format("  also: {}: {}\n",
                            result.file_of(more.where) != result.file_of(each.where)
                                ? printable(result.place_of(more.where))
                            : more.where.source.line > 0 ? fmt::format("line {}", more.where.source.line)
                                                         : to_text(result.time_of(more.where)),
                            printable(more.message));
    if (each.follows_from)
        return text + fmt::format("  follows from {}\n\n", name_of(*each.follows_from));
    std::vector<std::string> fixes{each.fix};
    for (const occurrence& more : each.also)
        if (!more.fix.empty() && std::find(fixes.begin(), fixes.end(), more.fix) == fixes.end() &&
            fixes.size() < 3)
            fixes.push_back(more.fix);
    for (const std::string& fix : fixes)
        text += fmt::format("   {} {}\n", style.paint("32", "fix:"), printable(fix));
    return text + "\n";
}

std::string timing_table_text(const run_result& result, const terminal_style& style) {
    constexpr std::string_view layout = "{:<14}{:<19}{:>11}{:>12}  {}\n";
    const auto verdict = [&](timing_verdict v) { return style.paint(attribute_of(v), name_of(v)); };
    std::string rows;
    std::vector<std::string> unchecked;
    for (const timing_result& row : result.timing) {
        if (!row.worst)
            unchecked.emplace_back(row.limit.exists() ? name_of(row.which) : "the bus (no published limits)");
        else
            rows += fmt::format(layout, name_of(row.which), to_text(row.limit), to_text(*row.worst),
                                (*row.margin >= picoseconds{} ? "+" : "") + to_text(*row.margin),
                                verdict(row.verdict));
    }
    if (const auto& load = result.bus_load; load && load->stated)
        rows += fmt::format(
            layout, name_of(finding_code::i2c_bus_load), "<= " + to_text(load->limit), to_text(*load->stated),
            fmt::format("{:+g} pF", load->limit.value - load->stated->value), verdict(load->verdict));
    else if (load)
        unchecked.emplace_back(name_of(finding_code::i2c_bus_load));
    if (rows.empty() && result.traits.scope != timing_scope::all)
        return "timing: unchecked, since this kind of input does not show it\n";
    std::string text =
        rows.empty()
            ? ""
            : style.paint("1", fmt::format(layout, "timing", "limit", "worst", "margin", "verdict")) + rows;
    if (!unchecked.empty())
        text += fmt::format("{} {}\n", style.paint("2", "unchecked:"), fmt::join(unchecked, ", "));
    return text;
}

std::string inputs_text(const run_result& result) {
    std::string text = "module: " + setup_line(result) + "\n";
    for (const input_summary& input : result.inputs) {
        text += fmt::format("{} {}: {}\n",
                            &input == &result.inputs.back() ? "input: " : "init:  ", printable(input.name),
                            input.description);
        for (const std::string& remark : input.notes.remarks)
            text += "        " + printable(remark) + "\n";
    }
    return text + fmt::format("sent:   {} and {} in {}\n\n",
                              count_of(result.bytes[byte_kind::command], "command byte"),
                              count_of(result.bytes[byte_kind::data], "data byte"),
                              to_text(result.input_end));
}

std::string last_printed_lines(const std::string& printed) {
    constexpr std::size_t most_lines = 8;
    constexpr std::size_t longest = 200;
    const auto lines = split(printed, "\r\n");
    std::string text;
    for (std::size_t i = lines.size() - std::min(lines.size(), most_lines); i < lines.size(); ++i)
        text +=
            fmt::format("{:8}{}\n", text.empty() ? "serial:" : "", printable(lines[i].substr(0, longest)));
    return text;
}

std::string painted_verdict(const run_result& result, const terminal_style& style) {
    return style.paint(result.outcome.passed ? "1;32" : "1;31", verdict_line(result)) + "\n";
}

} // namespace

terminal_style terminal_style::of(int descriptor) {
    terminal_style style;
    style.draws_glass = isatty(descriptor) != 0;
    const char* no_colour = std::getenv("NO_COLOR");
    const char* term = std::getenv("TERM");
    style.colour = style.draws_glass && (no_colour == nullptr || *no_colour == 0) &&
                   (term == nullptr || std::string_view{term} != "dumb");
    winsize size{};
    if (ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
        style.columns = size.ws_col;
    return style;
}

std::string terminal_style::paint(std::string_view attribute, std::string_view text) const {
    return colour ? fmt::format("\x1B[{}m{}\x1B[0m", attribute, text) : std::string{text};
}

std::string source_text(const run_plan& plan, const source_line& source) {
    const opened_input& input = *plan.inputs[source.file];
    std::optional<input_file> part;
    text_reader reader{source.part == 0 ? input.file() : part.emplace(input.notes().parts[source.part - 1])};
    std::string_view line;
    while (reader.line() < source.line && reader.next_line(line)) {
    }
    std::string text{trim(line).substr(0, 400)};
    std::replace(text.begin(), text.end(), '\t', ' ');
    return text;
}

std::string setup_line(const run_result& result) {
    const display_settings& settings = result.settings;
    const std::string bus = settings.bus == bus_kind::i2c
                                ? fmt::format("I2C at {:02X}", value_of(settings.address))
                            : is_parallel(settings.bus)      ? fmt::format("{} bus", name_of(settings.bus))
                            : settings.bus == bus_kind::spi4 ? "4-wire SPI"
                                                             : "3-wire SPI";
    const char* supply = !result.supply                        ? "supplies as the input switches them"
                         : *result.supply == supply_kind::pump ? "charge pump"
                                                               : "external VCC";
    return fmt::format("{} ({}), {}, {}", result.module->name,
                       result.module_defaulted ? "the default; --module picks another"
                                               : result.module->part->name,
                       bus, supply);
}

std::string verdict_line(const run_result& result) {
    const verdict& outcome = result.outcome;
    const int warnings = outcome.count(severity::warning);
    std::string text = fmt::format(
        "{}: {}, {}{}", outcome.passed ? "PASS" : "FAIL", count_of(outcome.count(severity::error), "error"),
        count_of(warnings, "warning"), result.strict && warnings > 0 ? " (--strict)" : "");
    if (result.comparisons > 0 && !result.first_mismatch)
        text += fmt::format(", {} as expected", count_of(result.comparisons, "picture"));
    const auto undecidable =
        std::count_if(result.timing.begin(), result.timing.end(),
                      [](const timing_result& row) { return row.verdict == timing_verdict::undecidable; });
    if (undecidable > 0)
        text += fmt::format(", {} undecidable {}", count_of(undecidable, "limit"),
                            result.traits.emulated ? "within the estimate" : "at this sample rate");
    std::vector<std::string> waived;
    waived.reserve(outcome.waived.size());
    for (const finding& each : outcome.waived)
        waived.emplace_back(name_of(each.code));
    if (!waived.empty())
        text += "; allowed: " + list_of(waived);
    if (outcome.hidden_notes > 0)
        text += fmt::format("; --notes shows {}", count_of(outcome.hidden_notes, "note"));
    return text;
}

std::string glass_line(const controller& state, const picture& glass) {
    const int lit = glass.lit_count();
    if (lit == 0)
        return "dark, because " + why_dark(state);
    const current_estimate current =
        estimate_current(state.spec(), state.regs(), state.rails(), glass.full_pixels());
    const bool pumped = !is_on(state.rails()[rail::vcc]);
    return fmt::format("{} lit, {:.1f} frames/s, panel at {}, an estimated {} from {}",
                       count_of(lit, "pixel"), state.frame_rate().value, to_text(state.panel_voltage()),
                       to_text(pumped ? current.vbat : current.panel), pumped ? "VBAT" : "VCC");
}

std::string text_report(const run_result& result, const terminal_style& style, const run_plan* plan) {
    std::string text = inputs_text(result) + timing_table_text(result, style) + "\n";
    const bool ends_dark = result.glass.lit_count() == 0;
    if (const auto& chosen = result.at_moment)
        text += fmt::format("{}: {} lit\n{}\n", chosen->second, count_of(chosen->first.lit_count(), "pixel"),
                            style.draws_glass ? draw_blocks(chosen->first, result.module->panel, style) : "");
    else if (style.draws_glass && !ends_dark)
        text += draw_blocks(result.glass, result.module->panel, style) + "\n";
    else if (ends_dark && result.last_shown && result.last_shown->lit_count() > 0)
        text += fmt::format(
            "Before the display went off, {} lit; --at last-lit saves and compares that\n{}\n",
            count_of(result.last_shown->lit_count(), "pixel"),
            style.draws_glass ? draw_blocks(*result.last_shown, result.module->panel, style) : "");
    for (const finding& each : result.outcome.findings)
        text += finding_text(plan, result, each, style);
    if (!result.outcome.passed)
        text += last_printed_lines(result.printed);
    return text + "glass:  " + glass_line(result.state, result.glass) + "\n" + painted_verdict(result, style);
}

std::string decoded_listing(const run_result& result, const std::vector<listing_entry>& entries,
                            const terminal_style& style) {
    std::vector<std::pair<const finding*, occurrence>> marks;
    for (const finding& each : result.outcome.findings) {
        marks.emplace_back(&each, occurrence{each.where, each.message, each.fix});
        for (const occurrence& more : each.also)
            marks.emplace_back(&each, more);
    }
    std::stable_sort(marks.begin(), marks.end(),
                     [](const auto& a, const auto& b) { return a.second.where.time < b.second.where.time; });

    std::string text =
        inputs_text(result) +
        style.paint("1", fmt::format("{:>14} {:>6}  {:<24} {}", "time (ms)", "line", "bytes", "meaning")) +
        "\n";
    const auto lead = [&](const origin& where) {
        return fmt::format("{:>14.6f} {:>6}  ", in_seconds(result.time_of(where)) * 1000,
                           where.source.line > 0 ? std::to_string(where.source.line) : "");
    };
    auto mark = marks.begin();
    const auto add_marks_before = [&](picoseconds time) {
        for (; mark != marks.end() && mark->second.where.time < time; ++mark) {
            finding shown = *mark->first;
            shown.message = mark->second.message;
            text += lead(mark->second.where) + headline(shown, style) + "\n";
            if (!mark->second.fix.empty())
                text += fmt::format("{:25}fix: {}\n", "", printable(mark->second.fix));
        }
    };
    for (const listing_entry& entry : entries) {
        add_marks_before(entry.where.time);
        text += fmt::format("{}{:<24} {}\n", lead(entry.where), entry.bytes, entry.meaning);
    }
    add_marks_before(never);
    return text + "\nglass:  " + glass_line(result.state, result.glass) + "\n" +
           painted_verdict(result, style);
}

} // namespace oledsim
