#include "testbench/io/output_files.h"

#include "model/base/input_error.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>

namespace oledsim {
namespace {

namespace fs = std::filesystem;

file_handle standard_output() {
    return {dup(STDOUT_FILENO), "standard output"};
}

/// A complete copy beside its destination, removed again unless it is moved into place.
class staged_file {
public:
    staged_file(std::string destination, const std::string& name)
        : destination_{std::move(destination)},
          path_{(fs::path{destination_}.parent_path() / ".oledsim-XXXXXX").string()},
          file_{mkostemp(path_.data(), O_CLOEXEC), name} {
        if (file_.descriptor() < 0)
            file_.fail("write");
    }
    staged_file(const staged_file&) = delete;
    staged_file& operator=(const staged_file&) = delete;
    ~staged_file() { unlink(path_.c_str()); }

    const file_handle& file() const { return file_; }

    void move_into_place() const {
        const mode_t mask = umask(0);
        umask(mask);
        struct stat old {};
        fchmod(file_.descriptor(), stat(destination_.c_str(), &old) == 0 ? old.st_mode & 0777 : 0666 & ~mask);
        if (std::rename(path_.c_str(), destination_.c_str()) != 0)
            file_.fail("write");
    }

private:
    std::string destination_;
    std::string path_;
    file_handle file_;
};

} // namespace

void spooled_text::spill() {
    if (spilled_.descriptor() < 0)
        spilled_ = file_handle::temporary();
    spilled_.write(buffer_);
    buffer_.clear();
}

void spooled_text::copy_to(const file_handle& target) const {
    if (spilled_.descriptor() >= 0)
        spilled_.copy_to(target);
    target.write(buffer_);
}

void spooled_text::copy_to(spooled_text& target) const {
    if (spilled_.descriptor() >= 0) {
        target.spill();
        spilled_.copy_to(target.spilled_);
    }
    target.write(buffer_);
}

void output_files::protect(const std::string& input) {
    inputs_.push_back(input);
}

spooled_text& output_files::add(const std::string& path) {
    output added;
    added.name = path;
    if (path.empty())
        throw input_error{"an output's file name is empty"};
    if (path != "-" && path != "/dev/stdout") {
        std::error_code ignored;
        const fs::file_status status = fs::status(path, ignored);
        if (fs::is_directory(status) || path.back() == '/')
            throw input_error{path, "is a folder; give a file name"};
        added.in_place = fs::exists(status) && !fs::is_regular_file(status);
        added.path = added.in_place ? path : fs::weakly_canonical(fs::absolute(path), ignored).string();
        const std::string folder = fs::path{added.path}.parent_path().string() + "/.";
        if ((fs::exists(status) && access(path.c_str(), W_OK) != 0) ||
            (!added.in_place && access(folder.c_str(), W_OK) != 0))
            file_handle{-1, path}.fail("write");
        for (const std::string& input : inputs_)
            if (!added.in_place && fs::equivalent(input, path, ignored))
                throw input_error{path, "is an input of this run, and would be overwritten"};
    }
    for (const output& other : outputs_)
        if (other.path == added.path && !added.in_place)
            throw input_error{added.path.empty() ? "standard output" : path, "is named for two outputs"};
    return outputs_.emplace_back(std::move(added)).content;
}

void output_files::drop(const spooled_text& content) {
    for (output& each : outputs_)
        each.dropped = each.dropped || &each.content == &content;
}

bool output_files::uses_standard_output() const {
    return std::any_of(outputs_.begin(), outputs_.end(),
                       [](const output& each) { return each.path.empty(); });
}

void output_files::commit() {
    std::deque<staged_file> staged;
    for (const output& each : outputs_)
        if (!each.dropped && !each.in_place && !each.path.empty())
            each.content.copy_to(staged.emplace_back(each.path, each.name).file());
    for (const output& each : outputs_) {
        if (each.dropped || (!each.in_place && !each.path.empty()))
            continue;
        const file_handle target =
            each.path.empty() ? standard_output()
                              : file_handle{open(each.path.c_str(), O_WRONLY | O_CLOEXEC), each.name};
        if (target.descriptor() < 0)
            target.fail("write");
        each.content.copy_to(target);
    }
    for (const staged_file& each : staged)
        each.move_into_place();
}

void print(std::string_view text) {
    try {
        standard_output().write(text);
    } catch (const closed_pipe&) {
        return; // the reader has seen all that it wanted, as `head` has
    }
}

void print_aside(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

} // namespace oledsim
