#include "cli/commands.h"

#include "model/base/text.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/module_source.h"
#include "testbench/report/reference.h"
#include "testbench/report/terminal.h"
#include "testbench/run/simulate.h"

#include <fmt/format.h>
#include <unistd.h>

// The SystemC library refers to sc_main, which its own main() would call after printing a banner. These
// programs have a main() of their own.
extern "C" int sc_main(int /*argc*/, char** /*argv*/) {
    return 0;
}

namespace oledsim {
namespace {

/// A percentage on standard error, if that is a terminal and the run is slow.
class progress_line {
public:
    progress_line() = default;
    progress_line(const progress_line&) = delete;
    progress_line& operator=(const progress_line&) = delete;
    ~progress_line() {
        if (shown_)
            print_aside("\r                \r");
    }

    void show(double done) {
        const auto now = std::chrono::steady_clock::now();
        if (!wanted_ || now < next_)
            return;
        next_ = now + 200ms;
        shown_ = true;
        print_aside(fmt::format("\rsimulating {:3.0f}%", done * 100));
    }

private:
    bool wanted_ = isatty(STDERR_FILENO) != 0;
    bool shown_ = false;
    std::chrono::steady_clock::time_point next_ = std::chrono::steady_clock::now() + 700ms;
};

enum class exit_status : std::uint8_t { passed = 0, failed = 1, could_not_run = 2 };

exit_status carry_out(const arguments& given, const window_function& show_window) {
    bool passed = true;
    switch (given.action) {
    case subcommand::run:
    case subcommand::decode:
    case subcommand::exec:
    case subcommand::sketch:
    case subcommand::view:
        passed = given.action == subcommand::view || given.live_view
                     ? show_window(given)
                     : run_and_report(given, run_plan{given.run}, {}).outcome.passed;
        break;
    case subcommand::modules:
        print(given.subject ? describe_module(load_module(*given.subject)) : list_modules());
        break;
    case subcommand::explain:
        print(given.subject    ? explain_finding(*given.subject)
              : given.markdown ? findings_markdown()
                               : list_findings());
        break;
    case subcommand::help: print(given.text); break;
    }
    return passed ? exit_status::passed : exit_status::failed;
}

} // namespace

run_result run_and_report(const arguments& given, const run_plan& plan, std::vector<observer*> watchers) {
    run_outputs outputs{plan, given.outputs, given.vcd_scan};
    traffic_listing listing;
    for (observer* watcher : outputs.observers())
        watchers.push_back(watcher);
    if (given.action == subcommand::decode)
        watchers.push_back(&listing);
    const bool is_endless = given.action == subcommand::exec ||
                            (plan.options.console != nullptr && plan.inputs.back()->takes().firmware);
    run_result result = [&] {
        progress_line progress;
        const progress_listener show = [&](double done) { progress.show(done); };
        return simulate(plan, watchers, is_endless ? nullptr : show);
    }();
    listing.finish();

    const bool aside = outputs.uses_standard_output();
    terminal_style style = terminal_style::of(aside ? STDERR_FILENO : STDOUT_FILENO);
    style.draws_glass = style.draws_glass || given.show_glass;
    std::string text = given.action == subcommand::decode ? decoded_listing(result, listing.entries(), style)
                                                          : text_report(result, style, &plan);
    if (const auto difference = outputs.write(result))
        text += fmt::format("The difference is in {}: red is too bright, and blue too dark.\n",
                            printable(*difference));
    aside ? print_aside(text) : print(text);
    return result;
}

int run_command_line(int argc, char** argv, const window_function& show_window) {
    try {
        catch_signals();
        return static_cast<int>(carry_out(parse_arguments(argc, argv), show_window));
    } catch (const std::bad_alloc&) {
        print_aside("oledsim: error: out of memory\n");
    } catch (const std::exception& error) {
        print_aside("oledsim: error: " + printable(error.what()) + "\n");
    }
    return static_cast<int>(exit_status::could_not_run);
}

} // namespace oledsim
