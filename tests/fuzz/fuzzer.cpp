// The entry point for libFuzzer. OLEDSIM_FUZZ_TARGET names the target; scripts/fuzz sets it.
#include "tests/fuzz/targets.h"

#include <cstdlib>

extern "C" int sc_main(int /*argc*/, char** /*argv*/) {
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const char* const name = std::getenv("OLEDSIM_FUZZ_TARGET");
    static const auto target = oledsim::test::find_fuzz_target(name != nullptr ? name : "");
    oledsim::test::exercise(target.value(), {reinterpret_cast<const char*>(data), size});
    return 0;
}
