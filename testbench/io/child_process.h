#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace oledsim {

/// As exec() takes them.
std::vector<char*> pointers_to(std::vector<std::string>& words);

/// How a process ended.
struct process_end {
    /// As waitpid() gives it.
    int status = 0;

    bool succeeded() const;
    /// "exited with status 3", "was killed by signal 11 (Segmentation fault)".
    std::string text() const;
};

/// A program started by this one. It is killed if it is still running when this object dies.
class child_process {
public:
    /// Each pair is a descriptor of ours and the number that it has in the child. Throws input_error.
    child_process(const std::vector<std::string>& command,
                  const std::vector<std::pair<int, int>>& descriptors);
    child_process(const child_process&) = delete;
    child_process& operator=(const child_process&) = delete;
    ~child_process();

    int id() const { return id_; }
    void signal(int number) const;
    /// Nothing while it runs.
    std::optional<process_end> poll();
    /// Throws input_error on Ctrl-C.
    process_end wait();

private:
    std::optional<process_end> reap(int options);

    int id_ = 0;
    std::optional<process_end> end_;
};

} // namespace oledsim
