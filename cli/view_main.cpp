#include "cli/commands.h"
#include "viewer/viewer.h"

int main(int argc, char** argv) {
    using namespace oledsim;
    return run_command_line(argc, argv, [](const arguments& given) {
        const auto run = [&](const run_plan& plan, const std::vector<observer*>& watchers) {
            return run_and_report(given, plan, watchers);
        };
        return show_viewer(given.run, run, given.start_paused);
    });
}
