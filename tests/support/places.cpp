#include "tests/support/places.h"

#include "model/base/text.h"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace oledsim::test {

namespace fs = std::filesystem;

std::string source_path(const std::string& relative) {
    return SOURCE_DIR "/" + relative;
}

std::string build_path(const std::string& relative) {
    return BUILD_DIR "/" + relative;
}

std::string shared_path(const std::string& relative) {
    return SHARED_DIR "/" + relative;
}

bool exists(const std::string& path) {
    return fs::exists(path);
}

std::vector<std::string> files_in(const std::string& folder, const std::string& ending) {
    std::vector<std::string> paths;
    for (const auto& entry : fs::directory_iterator{folder})
        if (ends_with(entry.path().string(), ending))
            paths.push_back(entry.path().string());
    std::sort(paths.begin(), paths.end());
    return paths;
}

std::string read_file(const std::string& path) {
    std::ifstream file{path, std::ios::binary};
    if (!file)
        throw std::runtime_error{"cannot read " + path};
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

bool has_program(const std::string& name) {
    return scratch{}.shell("command -v " + name).status == 0;
}

scratch::scratch() : folder_{(fs::temp_directory_path() / "oledsim-test-XXXXXX").string()} {
    if (mkdtemp(folder_.data()) == nullptr)
        throw std::runtime_error{"cannot create " + folder_};
}

scratch::~scratch() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

std::string scratch::write(const std::string& name, const std::string& content) const {
    fs::create_directories(fs::path{path(name)}.parent_path());
    std::ofstream{path(name), std::ios::binary} << content;
    return path(name);
}

shell_result scratch::shell(const std::string& command) const {
    write(".command", "export PATH='" BUILD_DIR "':$PATH:/usr/sbin XDG_CACHE_HOME='" BUILD_DIR "/cache'\n" +
                          command + "\n");
    const int status = std::system(("cd '" + folder_ + "' && bash .command </dev/null >.out 2>.err").c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

} // namespace oledsim::test
