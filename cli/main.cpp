#include "cli/commands.h"
#include "model/base/text.h"
#include "testbench/io/interrupt.h"

// The SystemC library refers to sc_main, which its own main() would call after printing a banner. This
// program has a main() of its own.
extern "C" int sc_main(int /*argc*/, char** /*argv*/) {
    return 0;
}

int main(int argc, char** argv) {
    using namespace oledsim;
    try {
        catch_signals();
        return static_cast<int>(carry_out(parse_arguments(argc, argv)));
    } catch (const std::bad_alloc&) {
        print_aside("oledsim: error: out of memory\n");
    } catch (const std::exception& error) {
        print_aside("oledsim: error: " + printable(error.what()) + "\n");
    }
    return static_cast<int>(exit_status::could_not_run);
}
