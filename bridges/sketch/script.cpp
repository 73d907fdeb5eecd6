#include "bridges/sketch/guests.h"
#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/io/helper_program.h"

#include <unistd.h>

namespace oledsim::sketch {

namespace fs = std::filesystem;

void require_program(const std::string& name, const std::string& complaint) {
    const char* const path = std::getenv("PATH");
    for (const std::string_view folder : split(path != nullptr ? path : "/usr/bin:/bin", ":"))
        if (access((fs::path{folder} / name).c_str(), X_OK) == 0)
            return;
    throw input_error{complaint};
}

guest_program prepare_script(const fs::path& main_file, const path_list& libraries) {
    const fs::path runner = data_path("micropython/run.mjs");
    if (!fs::exists(runner.parent_path() / "interpreter/micropython.wasm"))
        throw input_error{
            "this build has no MicroPython. Install nodejs and npm, and run scripts/build again, which "
            "gets the npm package @micropython/micropython-webassembly-pyscript"};
    require_program("node", "MicroPython needs Node. Install nodejs");
    // Node's own compilers take some of that time.
    guest_program program{"MicroPython script", {"node", runner, main_file}, {}, 1500ms};
    path_list folders{main_file.parent_path(), main_file.parent_path() / "lib"};
    for (const fs::path& library : libraries) {
        program.command.push_back(library);
        folders.push_back(library);
    }
    for (const fs::path& folder : folders)
        for (const fs::path& file : files_in(folder, ".py", folder == folders[0] ? 0 : 2))
            program.files.push_back(file);
    return program;
}

} // namespace oledsim::sketch
