// Where things are, a scratch folder, and a shell.
#pragma once

#include <string>
#include <vector>

namespace oledsim::test {

std::string source_path(const std::string& relative);
std::string build_path(const std::string& relative);
/// In the folder of third-party captures and driver streams, which may be absent.
std::string shared_path(const std::string& relative);
bool exists(const std::string& path);
/// Sorted, with their folder.
std::vector<std::string> files_in(const std::string& folder, const std::string& ending);
std::string read_file(const std::string& path);
bool has_program(const std::string& name);
/// Whether this build has `oledsim exec`.
inline bool can_exec() {
    return exists(build_path("oledsim-linux"));
}
inline bool can_run_micropython() {
    return exists(build_path("oledsim-data/micropython/interpreter")) && has_program("node");
}

struct shell_result {
    int status = 0;
    std::string out;
    std::string err;
};

/// A folder that is removed with this object.
class scratch {
public:
    scratch();
    scratch(const scratch&) = delete;
    scratch& operator=(const scratch&) = delete;
    ~scratch();

    std::string path(const std::string& name) const { return folder_ + "/" + name; }
    /// Returns the file's path.
    std::string write(const std::string& name, const std::string& content) const;
    std::string read(const std::string& name) const { return read_file(path(name)); }
    /// Runs bash in this folder, with the built programs on its PATH.
    shell_result shell(const std::string& command) const;

private:
    std::string folder_;
};

} // namespace oledsim::test

#define SKIP_WITHOUT_SHARED()                                                                                \
    if (!oledsim::test::exists(oledsim::test::shared_path("captures")))                                      \
    GTEST_SKIP() << "OLEDSIM_SHARED_DIR does not name the shared material"

#define SKIP_WITHOUT_PROGRAM(name)                                                                           \
    if (!oledsim::test::has_program(name))                                                                   \
    GTEST_SKIP() << (name) << " is not installed"
