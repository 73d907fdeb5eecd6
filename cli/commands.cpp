#include "cli/commands.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/report/reference.h"
#include "testbench/report/terminal.h"
#include "testbench/run/simulate.h"

#ifdef OLEDSIM_HAS_VIEWER
#include "viewer/viewer.h"
#endif

#include <fmt/format.h>
#include <unistd.h>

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

run_result run_and_report(const arguments& given, const run_plan& plan, std::vector<observer*> watchers) {
    run_outputs outputs{plan, given.outputs};
    traffic_listing listing;
    for (observer* watcher : outputs.observers())
        watchers.push_back(watcher);
    if (given.action == subcommand::decode)
        watchers.push_back(&listing);
    run_result result = [&] {
        progress_line progress;
        return simulate(plan, watchers, [&](double done) { progress.show(done); });
    }();
    listing.finish(result.state);

    const bool aside = outputs.uses_standard_output();
    const terminal_style style = terminal_style::of(aside ? STDERR_FILENO : STDOUT_FILENO);
    std::string text = given.action == subcommand::decode ? decoded_listing(result, listing.entries(), style)
                                                          : text_report(plan, result, style);
    if (const auto difference = outputs.write(result))
        text += fmt::format("The difference is in {}: red is lit but should be dark, blue the reverse.\n",
                            printable(*difference));
    aside ? print_aside(text) : print(text);
    return result;
}

bool view(const arguments& given) {
#ifdef OLEDSIM_HAS_VIEWER
    const auto run = [&](const run_plan& plan, const std::vector<observer*>& watchers) {
        return run_and_report(given, plan, watchers);
    };
    return show_viewer(given.run, run, given.start_paused);
#else
    throw input_error{
        "this build has no viewer; install libsdl2-dev and libimgui-dev and build again, or use "
        "`oledsim run " +
        given.run.input + " --png FILE`"};
#endif
}

} // namespace

exit_status carry_out(const arguments& given) {
    bool passed = true;
    switch (given.action) {
    case subcommand::run:
    case subcommand::decode: passed = run_and_report(given, run_plan{given.run}, {}).outcome.passed; break;
    case subcommand::view: passed = view(given); break;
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

} // namespace oledsim
