#include "bridges/linux/trap.h"

#include "testbench/io/child_process.h"

#include <fmt/format.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <seccomp.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <csignal>
#include <fcntl.h>

namespace oledsim::pi {
namespace {

/// SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV, of Linux 5.19: a signal does not break off a call that has been
/// taken, which would then be made twice.
constexpr unsigned long holds_through_signals = 1UL << 5;

input_error forbidden(const std::string& what, int error) {
    return input_error{
        fmt::format("this kernel or container does not let oledsim {} ({}). `oledsim exec` needs "
                    "seccomp user notification and Linux 5.9, and cannot run inside itself",
                    what, std::strerror(error))};
}

/// libseccomp compiles it, but cannot load it with the flag above.
std::vector<sock_filter> compile_filter(const std::vector<int>& trapped_calls) {
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
    for (const int number : trapped_calls)
        if (const int error = seccomp_rule_add_array(filter, SCMP_ACT_NOTIFY, number, 0, nullptr); error != 0)
            throw forbidden("answer the program's system calls", -error);
    // These would get round the trap, or hide the program's memory. Their users have other ways.
    for (const char* name : {"io_uring_setup", "io_setup"})
        seccomp_rule_add_array(filter, SCMP_ACT_ERRNO(ENOSYS), number_of_call(name), 0, nullptr);
    const scmp_arg_cmp hides{0, SCMP_CMP_EQ, PR_SET_DUMPABLE, 0};
    seccomp_rule_add_array(filter, SCMP_ACT_ERRNO(0), number_of_call("prctl"), 1, &hides);

    const file_handle code{memfd_create("filter", MFD_CLOEXEC), "a seccomp filter"};
    seccomp_export_bpf(filter, code.descriptor());
    seccomp_release(filter);
    std::vector<sock_filter> instructions(code.size() / sizeof(sock_filter));
    code.read_at(0, reinterpret_cast<char*>(instructions.data()), instructions.size() * sizeof(sock_filter));
    return instructions;
}

/// An errno value, and perhaps a descriptor, on their way from the child.
struct parcel {
    parcel() = default;
    parcel(const parcel&) = delete;
    parcel& operator=(const parcel&) = delete;

    int error = 0;
    iovec data{&error, sizeof error};
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
    msghdr header{nullptr, 0, &data, 1, control.data(), control.size(), 0};
};

void post(int socket, int error, int descriptor) {
    parcel out;
    out.error = error;
    cmsghdr* const control = CMSG_FIRSTHDR(&out.header);
    control->cmsg_level = SOL_SOCKET;
    control->cmsg_type = SCM_RIGHTS;
    control->cmsg_len = CMSG_LEN(sizeof descriptor);
    std::memcpy(CMSG_DATA(control), &descriptor, sizeof descriptor);
    if (descriptor < 0)
        out.header.msg_controllen = 0;
    sendmsg(socket, &out.header, MSG_NOSIGNAL);
}

/// Between the filter and exec(), it makes no call that is trapped, since nobody answers yet.
[[noreturn]] void become(char* const* words, std::vector<sock_filter>& instructions, int socket) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    const sock_fprog filter{static_cast<unsigned short>(instructions.size()), instructions.data()};
    const auto load = [&](unsigned long flags) {
        return static_cast<int>(
            syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER | flags, &filter));
    };
    int listener = load(holds_through_signals);
    if (listener < 0 && errno == EINVAL)
        listener = load(0);
    post(socket, errno, listener);
    if (listener >= 0) {
        execvp(words[0], words);
        post(socket, errno, -1);
    }
    syscall(SYS_exit_group, 127);
    __builtin_unreachable();
}

iovec remote(address at, std::size_t size) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return {reinterpret_cast<void*>(static_cast<std::uintptr_t>(at)), size};
}

} // namespace

int number_of_call(std::string_view name) {
    return seccomp_syscall_resolve_name(std::string{name}.c_str());
}

trap::trap(std::vector<std::string> command, const std::vector<int>& trapped_calls) {
    std::vector<sock_filter> instructions = compile_filter(trapped_calls);
    const std::vector<char*> words = pointers_to(command);
    auto [ours, theirs] = file_handle::socket_pair();
    program_ = fork();
    if (program_ < 0)
        file_handle{-1, "a process"}.fail("create");
    if (program_ == 0)
        become(words.data(), instructions, theirs.descriptor());
    theirs = {};

    parcel filtered;
    const bool has_come = recvmsg(ours.descriptor(), &filtered.header, MSG_CMSG_CLOEXEC) > 0;
    const cmsghdr* const control = has_come ? CMSG_FIRSTHDR(&filtered.header) : nullptr;
    if (control == nullptr || control->cmsg_type != SCM_RIGHTS)
        throw forbidden("answer the program's system calls", filtered.error);
    int listener = -1;
    std::memcpy(&listener, CMSG_DATA(control), sizeof listener);
    listener_ = {listener, "the seccomp listener"};
    if (parcel failed; recvmsg(ours.descriptor(), &failed.header, 0) > 0)
        throw input_error{std::string{"cannot run: "} + std::strerror(failed.error)};
}

std::optional<held_call> trap::take() const {
    seccomp_notif request{};
    if (ioctl(descriptor(), SECCOMP_IOCTL_NOTIF_RECV, &request) != 0)
        return std::nullopt;
    held_call call;
    call.number = request.data.nr;
    call.thread = static_cast<int>(request.pid);
    std::copy_n(request.data.args, call.arguments.size(), call.arguments.begin());
    call.listener_ = descriptor();
    call.id_ = request.id;
    return call;
}

void held_call::check_copy(long copied, std::size_t size) const {
    if (copied < 0 && (errno == EPERM || errno == ENOSYS))
        throw forbidden("read the program's memory", errno);
    if (copied != static_cast<long>(size))
        throw call_fails{EFAULT};
}

std::string held_call::read(address from, std::size_t size) const {
    std::string bytes(size, '\0');
    const iovec here{bytes.data(), size};
    const iovec there = remote(from, size);
    check_copy(process_vm_readv(thread, &here, 1, &there, 1, 0), size);
    return bytes;
}

std::string held_call::read_path(address from) const {
    // No piece crosses into the next page, which may not be there.
    constexpr std::size_t piece = 256;
    std::string path;
    while (path.find('\0') == std::string::npos) {
        if (path.size() >= PATH_MAX)
            throw call_fails{ENAMETOOLONG};
        path += read(from + path.size(), piece - (from + path.size()) % piece);
    }
    return path.substr(0, path.find('\0'));
}

void held_call::write(address to, std::string_view bytes) const {
    const iovec here{const_cast<char*>(bytes.data()), bytes.size()};
    const iovec there = remote(to, bytes.size());
    check_copy(process_vm_writev(thread, &here, 1, &there, 1, 0), bytes.size());
}

int held_call::hand_over(int ours, bool close_on_exec) const {
    seccomp_notif_addfd request{id_, 0, static_cast<std::uint32_t>(ours), 0, close_on_exec ? O_CLOEXEC : 0U};
    int theirs = -1;
    while ((theirs = ioctl(listener_, SECCOMP_IOCTL_NOTIF_ADDFD, &request)) < 0 && errno == EINTR) {
    }
    if (theirs < 0 && errno == EINVAL)
        throw forbidden("give the program a device", errno);
    if (theirs < 0)
        throw call_fails{errno};
    return theirs;
}

void held_call::reply(long result, bool goes_on) const {
    seccomp_notif_resp response{id_, std::max(result, 0L), static_cast<std::int32_t>(std::min(result, 0L)),
                                goes_on ? std::uint32_t{SECCOMP_USER_NOTIF_FLAG_CONTINUE} : 0U};
    while (ioctl(listener_, SECCOMP_IOCTL_NOTIF_SEND, &response) != 0 && errno == EINTR) {
    }
}

} // namespace oledsim::pi
