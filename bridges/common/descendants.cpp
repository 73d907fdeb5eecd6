#include "bridges/common/descendants.h"

#include "model/base/text.h"

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>

namespace oledsim::bridge {

void adopt_orphans() {
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

std::vector<int> children() {
    std::vector<int> found;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator{"/proc", ignored}) {
        const auto id = parse_unsigned(entry.path().filename().string());
        std::string status;
        if (!id || !std::getline(std::ifstream{entry.path() / "stat"}, status, '\0'))
            continue;
        // The state and the parent follow the name, which is in brackets and may hold anything.
        const auto fields = split(std::string_view{status}.substr(status.rfind(')') + 1));
        if (fields.size() > 1 && fields[1] == std::to_string(getpid()))
            found.push_back(static_cast<int>(*id));
    }
    return found;
}

void kill_descendants() {
    while (waitpid(-1, nullptr, WNOHANG) >= 0) {
        const std::vector<int> alive = children();
        for (const int id : alive)
            kill(id, SIGKILL);
        for (const int id : alive)
            waitpid(id, nullptr, 0);
    }
}

} // namespace oledsim::bridge
