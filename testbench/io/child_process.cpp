#include "testbench/io/child_process.h"

#include "model/base/input_error.h"
#include "testbench/io/interrupt.h"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

namespace oledsim {

std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers;
    pointers.reserve(words.size() + 1);
    for (std::string& word : words)
        pointers.push_back(word.data());
    pointers.push_back(nullptr);
    return pointers;
}

bool process_end::succeeded() const {
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

std::string process_end::text() const {
    if (WIFSIGNALED(status))
        return fmt::format("was killed by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
    return fmt::format("exited with status {}", WEXITSTATUS(status));
}

child_process::child_process(const std::vector<std::string>& command,
                             const std::vector<std::pair<int, int>>& descriptors) {
    std::vector<std::string> words = command;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (const auto& [ours, theirs] : descriptors)
        posix_spawn_file_actions_adddup2(&actions, ours, theirs);
    const int error =
        posix_spawnp(&id_, words[0].c_str(), &actions, nullptr, pointers_to(words).data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
        throw input_error{command[0], std::string{"cannot run: "} + std::strerror(error)};
}

child_process::~child_process() {
    signal(SIGKILL);
    while (!reap(0)) {
    }
}

void child_process::signal(int number) const {
    if (!end_)
        kill(id_, number);
}

std::optional<process_end> child_process::reap(int options) {
    int status = 0;
    const int result = end_ ? 0 : waitpid(id_, &status, options);
    if (result == id_ || (result < 0 && errno != EINTR))
        end_ = process_end{status};
    return end_;
}

std::optional<process_end> child_process::poll() {
    return reap(WNOHANG);
}

process_end child_process::wait() {
    while (!reap(0))
        throw_if_interrupted();
    return *end_;
}

} // namespace oledsim
