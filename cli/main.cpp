#include "cli/commands.h"
#include "model/base/input_error.h"
#include "testbench/io/helper_program.h"

#include <unistd.h>

int main(int argc, char** argv) {
    using namespace oledsim;
    return run_command_line(argc, argv, [argv](const arguments& /*given*/) -> bool {
        if (const auto viewer = find_helper("oledsim-view"))
            execv(viewer->c_str(), argv);
        throw input_error{
            "this build has no viewer. Install libsdl2-dev and libimgui-dev and build again, or "
            "use `oledsim run INPUT --png FILE`"};
    });
}
