#include "testbench/io/file_handle.h"

#include "testbench/io/interrupt.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <sys/socket.h>
#include <vector>

namespace oledsim {
namespace {

template <class Call>
ssize_t retrying(const Call& call) {
    for (;;) {
        const ssize_t result = call();
        if (result >= 0 || errno != EINTR)
            return result;
        throw_if_interrupted();
    }
}

} // namespace

file_handle::~file_handle() {
    if (descriptor_ >= 0)
        close(descriptor_);
}

file_handle file_handle::temporary() {
    const char* chosen = std::getenv("TMPDIR");
    const std::string folder = chosen != nullptr && *chosen != 0 ? chosen : "/tmp";
    std::string path = folder + "/oledsim-XXXXXX";
    file_handle file{mkostemp(path.data(), O_CLOEXEC), "a temporary file in " + folder};
    if (file.descriptor_ < 0)
        file.fail("create");
    unlink(path.c_str());
    return file;
}

void file_handle::fail(std::string_view action) const {
    const std::string reason = std::strerror(errno);
    throw input_error{name_, "cannot " + std::string{action} + ": " + reason};
}

std::array<file_handle, 2> file_handle::socket_pair() {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        file_handle{-1, "a socket"}.fail("create");
    return {file_handle{ends[0], "a socket"}, file_handle{ends[1], "a socket"}};
}

std::uint64_t file_handle::size() const {
    struct stat status {};
    if (fstat(descriptor_, &status) != 0)
        fail("read");
    return static_cast<std::uint64_t>(status.st_size);
}

std::size_t file_handle::read(char* into, std::size_t most) const {
    const ssize_t count = retrying([&] { return ::read(descriptor_, into, most); });
    if (count < 0)
        fail("read");
    return static_cast<std::size_t>(count);
}

std::size_t file_handle::read_at(std::uint64_t offset, char* into, std::size_t most) const {
    const ssize_t count =
        retrying([&] { return pread(descriptor_, into, most, static_cast<off_t>(offset)); });
    if (count < 0)
        fail("read");
    return static_cast<std::size_t>(count);
}

void file_handle::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = retrying([&] { return ::write(descriptor_, bytes.data(), bytes.size()); });
        if (count < 0 && errno == EPIPE)
            throw closed_pipe{name_, std::string{"cannot write: "} + std::strerror(EPIPE)};
        if (count < 0)
            fail("write");
        bytes.remove_prefix(static_cast<std::size_t>(count));
    }
}

void file_handle::copy_to(const file_handle& target) const {
    std::vector<char> buffer(std::size_t{1} << 16);
    std::uint64_t offset = 0;
    while (const std::size_t count = read_at(offset, buffer.data(), buffer.size())) {
        throw_if_interrupted();
        target.write({buffer.data(), count});
        offset += count;
    }
}

} // namespace oledsim
