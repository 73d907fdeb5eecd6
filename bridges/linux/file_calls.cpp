#include "bridges/linux/file_calls.h"

#include "model/base/text.h"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>
#include <sys/uio.h>
#include <unistd.h>

#include <climits>
#include <fstream>
#include <sys/socket.h>
#include <utility>

namespace oledsim::pi {

namespace fs = std::filesystem;

/// Where a system call has what among its arguments.
struct file_calls::call_form {
    enum trait : std::uint8_t {
        /// A folder's descriptor comes before the path.
        relative = 1,
        /// There is a descriptor and no path.
        by_descriptor = 2,
        /// It is about a link itself.
        of_link = 4,
        writes = 8,
        vectored = 16,
        positioned = 32,
    };

    std::string_view name;
    result (file_calls::*serve)(const held_call&, const call_form&);
    unsigned traits = 0;

    bool is(trait which) const { return (traits & which) != 0; }
    /// Counting from the path, which is 0.
    std::uint64_t argument(const held_call& call, std::size_t index) const {
        return call.arguments[index + (is(relative) ? 1 : 0)];
    }
};

namespace {

fs::path link_at(const fs::path& path) {
    std::error_code ignored;
    return fs::read_symlink(path, ignored);
}

std::string descriptor_path(const held_call& call, std::uint64_t descriptor, const char* folder = "fd") {
    return fmt::format("/proc/{}/{}/{}", call.thread, folder, static_cast<int>(descriptor));
}

/// Follows links, as far as they are the real machine's. The end need not exist.
fs::path resolved(const held_call& call, const fs::path& path, bool follows_last) {
    constexpr int most_links = 40;
    std::vector<fs::path> rest{path.begin(), path.end()};
    fs::path done;
    int links = 0;
    for (std::size_t i = 0; i < rest.size(); ++i) {
        if (rest[i].empty() || rest[i] == ".")
            continue;
        fs::path next = rest[i] == ".." ? done.parent_path() : done / rest[i];
        if (next == "/proc/self" || next == "/proc/thread-self")
            next = fmt::format("/proc/{}", call.thread);
        const bool follows =
            (follows_last || i + 1 < rest.size()) && !file_tree::covers(next) && links < most_links;
        if (const fs::path target = follows ? link_at(next) : ""; !target.empty()) {
            ++links;
            rest.insert(rest.begin() + static_cast<long>(i) + 1, target.begin(), target.end());
        } else {
            done = next;
        }
    }
    return done;
}

std::string directory_entries(const std::vector<std::string>& names) {
    std::string entries;
    for (const std::string& name : names) {
        dirent64 entry{};
        entry.d_ino = 1;
        entry.d_reclen = static_cast<unsigned short>((offsetof(dirent64, d_name) + name.size() + 8) / 8 * 8);
        name.copy(entry.d_name, sizeof entry.d_name - 1);
        entries.append(reinterpret_cast<const char*>(&entry), entry.d_reclen);
    }
    return entries;
}

} // namespace

const std::vector<file_calls::call_form>& file_calls::forms() {
    using form = call_form;
    // On a 32-bit machine, the calls without a suffix fill an older structure, which nothing uses any more.
    constexpr bool is_wide = sizeof(long) == 8;
    static const std::vector<form> all{
        {"open", &file_calls::open},
        {"creat", &file_calls::open, form::writes},
        {"openat", &file_calls::open, form::relative},
        {"openat2", &file_calls::open, form::relative},
        {is_wide ? "stat" : "stat64", &file_calls::describe},
        {is_wide ? "lstat" : "lstat64", &file_calls::describe, form::of_link},
        {is_wide ? "fstat" : "fstat64", &file_calls::describe, form::by_descriptor},
        {is_wide ? "newfstatat" : "fstatat64", &file_calls::describe, form::relative},
        {"statx", &file_calls::describe, form::relative},
        {"access", &file_calls::check_access},
        {"faccessat", &file_calls::check_access, form::relative},
        {"faccessat2", &file_calls::check_access, form::relative},
        {"readlink", &file_calls::read_link, form::of_link},
        {"readlinkat", &file_calls::read_link, form::of_link | form::relative},
        {"getxattr", &file_calls::read_attribute},
        {"lgetxattr", &file_calls::read_attribute, form::of_link},
        {"getdents64", &file_calls::list},
        {"read", &file_calls::move_bytes},
        {"pread64", &file_calls::move_bytes, form::positioned},
        {"readv", &file_calls::move_bytes, form::vectored},
        {"preadv", &file_calls::move_bytes, form::vectored | form::positioned},
        {"preadv2", &file_calls::move_bytes, form::vectored | form::positioned},
        {"write", &file_calls::move_bytes, form::writes},
        {"pwrite64", &file_calls::move_bytes, form::writes},
        {"writev", &file_calls::move_bytes, form::writes | form::vectored},
        {"pwritev", &file_calls::move_bytes, form::writes | form::vectored},
        {"pwritev2", &file_calls::move_bytes, form::writes | form::vectored},
        {"ioctl", &file_calls::control},
        {"lseek", &file_calls::seek},
        {"_llseek", &file_calls::seek},
        {"sendfile", &file_calls::splice},
        {"sendfile64", &file_calls::splice},
        {"splice", &file_calls::splice},
    };
    return all;
}

file_calls::file_calls(const file_tree& tree) : tree_{tree} {
    for (const call_form& form : forms())
        if (const int number = number_of_call(form.name); number >= 0)
            forms_[number] = &form;
}

std::vector<int> file_calls::trapped_calls() const {
    std::vector<int> numbers;
    numbers.reserve(forms_.size());
    for (const auto& [number, form] : forms_)
        numbers.push_back(number);
    return numbers;
}

std::optional<long> file_calls::serve(const held_call& call) {
    try {
        const call_form& form = *forms_.at(call.number);
        return (this->*form.serve)(call, form);
    } catch (const call_fails& failure) {
        return -failure.error;
    }
}

void file_calls::watch(std::vector<pollfd>& watched) const {
    for (const auto& [inode, each] : handles_)
        watched.push_back({each.our_end.descriptor(), POLLRDHUP, 0});
}

void file_calls::forget(int closed) {
    handles_.erase(std::find_if(handles_.begin(), handles_.end(), [&](const auto& each) {
        return each.second.our_end.descriptor() == closed;
    }));
}

file_calls::handle* file_calls::handle_of(const held_call& call, std::uint64_t descriptor) {
    struct stat facts {};
    if (handles_.empty() || stat(descriptor_path(call, descriptor).c_str(), &facts) != 0 ||
        !S_ISSOCK(facts.st_mode))
        return nullptr;
    const auto found = handles_.find(facts.st_ino);
    return found != handles_.end() ? &found->second : nullptr;
}

int file_calls::hand_over(const held_call& call, handle opened, bool close_on_exec) {
    std::array<int, 2> ends{};
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0, ENFILE);
    opened.our_end = {ends[0], opened.path};
    const file_handle theirs{ends[1], opened.path};
    struct stat facts {};
    fstat(theirs.descriptor(), &facts);
    const int number = call.hand_over(theirs.descriptor(), close_on_exec);
    handles_[facts.st_ino] = std::move(opened);
    return number;
}

fs::path file_calls::path_of(const held_call& call, const call_form& form) {
    const bool is_bare =
        form.is(call_form::by_descriptor) || (form.is(call_form::relative) && form.argument(call, 0) == 0);
    fs::path path = is_bare ? "" : call.read_path(form.argument(call, 0));
    const bool has_base = (form.is(call_form::relative) || form.is(call_form::by_descriptor)) &&
                          static_cast<int>(call.arguments[0]) != AT_FDCWD;
    if (path.is_relative()) {
        const handle* const ours = has_base ? handle_of(call, call.arguments[0]) : nullptr;
        if (ours == nullptr && path.empty())
            return {};
        path = (ours != nullptr ? fs::path{ours->path}
                                : link_at(has_base ? descriptor_path(call, call.arguments[0])
                                                   : fmt::format("/proc/{}/cwd", call.thread))) /
               path;
    }
    const bool has_link_flag = form.serve == &file_calls::describe && form.is(call_form::relative) &&
                               (call.arguments[form.name == "statx" ? 2 : 3] & AT_SYMLINK_NOFOLLOW) != 0;
    return resolved(call, path, !form.is(call_form::of_link) && !has_link_flag);
}

std::optional<node> file_calls::node_of(const held_call& call, const call_form& form) {
    const fs::path path = path_of(call, form);
    if (!file_tree::covers(path))
        return std::nullopt;
    std::optional<node> found = tree_.find(path);
    require(found.has_value(), ENOENT);
    return found;
}

file_calls::result file_calls::open(const held_call& call, const call_form& form) {
    const std::uint64_t flags = form.is(call_form::writes) ? O_WRONLY
                                : form.name == "openat2"   ? call.get<std::uint64_t>(form.argument(call, 1))
                                                           : form.argument(call, 1);
    const int access = static_cast<int>(flags & O_ACCMODE);
    const fs::path path = path_of(call, form);
    if (!file_tree::covers(path)) {
        tree_.guard(path, access != O_RDONLY);
        return std::nullopt;
    }
    const std::optional<node> found = tree_.find(path);
    require(found.has_value(), ENOENT);
    require(S_ISDIR(found->mode) || (flags & O_DIRECTORY) == 0, ENOTDIR);
    require(found->open || access == O_RDONLY, S_ISDIR(found->mode) ? EISDIR : EACCES);
    if (found->open || S_ISDIR(found->mode))
        return hand_over(call, {{}, path, access, found->open ? found->open() : nullptr},
                         (flags & O_CLOEXEC) != 0);
    const file_handle copy{memfd_create(path.filename().c_str(), MFD_CLOEXEC), path};
    copy.write(found->text);
    lseek(copy.descriptor(), 0, SEEK_SET);
    return call.hand_over(copy.descriptor(), (flags & O_CLOEXEC) != 0);
}

file_calls::result file_calls::describe(const held_call& call, const call_form& form) {
    const std::optional<node> found = node_of(call, form);
    if (!found)
        return std::nullopt;
    constexpr unsigned block = 4096;
    const std::uint64_t inode = std::hash<std::string>{}(path_of(call, form)) >> 33;
    if (form.name == "statx") {
        struct statx facts {};
        facts.stx_mask = STATX_BASIC_STATS;
        facts.stx_blksize = block;
        facts.stx_nlink = 1;
        facts.stx_mode = static_cast<std::uint16_t>(found->mode);
        facts.stx_ino = inode;
        facts.stx_size = found->text.size();
        facts.stx_rdev_major = major(found->device);
        facts.stx_rdev_minor = minor(found->device);
        call.put(call.arguments[4], facts);
    } else {
        struct stat64 facts {};
        facts.st_blksize = block;
        facts.st_nlink = 1;
        facts.st_mode = found->mode;
        facts.st_ino = inode;
        facts.st_size = static_cast<off64_t>(found->text.size());
        facts.st_rdev = found->device;
        call.put(form.argument(call, 1), facts);
    }
    return 0;
}

file_calls::result file_calls::check_access(const held_call& call, const call_form& form) {
    const std::optional<node> found = node_of(call, form);
    if (!found)
        return std::nullopt;
    return (form.argument(call, 1) & S_IRWXO & ~found->mode) == 0 ? 0 : -EACCES;
}

file_calls::result file_calls::read_link(const held_call& call, const call_form& form) {
    const std::optional<node> found = node_of(call, form);
    if (!found)
        return std::nullopt;
    require(S_ISLNK(found->mode));
    const std::string target = found->text.substr(0, form.argument(call, 2));
    call.write(form.argument(call, 1), target);
    return static_cast<long>(target.size());
}

file_calls::result file_calls::read_attribute(const held_call& call, const call_form& form) {
    return node_of(call, form) ? result{-ENODATA} : std::nullopt;
}

file_calls::result file_calls::list(const held_call& call, const call_form& /*form*/) {
    const std::uint64_t descriptor = call.arguments[0];
    std::vector<std::string> names;
    if (handle* const ours = handle_of(call, descriptor)) {
        require(!ours->file, ENOTDIR);
        if (!std::exchange(ours->listed, true))
            names = tree_.list(ours->path);
    } else {
        // Our devices come before the real ones, which the next call then leaves to the kernel.
        std::string position;
        if (listing_devices_.erase({call.thread, descriptor}) > 0 ||
            link_at(descriptor_path(call, descriptor)) != "/dev" ||
            !std::getline(std::ifstream{descriptor_path(call, descriptor, "fdinfo")}, position) ||
            position != "pos:\t0")
            return std::nullopt;
        for (const std::string& name : tree_.list("/dev"))
            if (access(("/dev/" + name).c_str(), F_OK) != 0)
                names.push_back(name);
        if (names.empty())
            return std::nullopt;
        listing_devices_.emplace(call.thread, descriptor);
    }
    const std::string entries = directory_entries(names);
    require(entries.size() <= call.arguments[2]);
    call.write(call.arguments[1], entries);
    return static_cast<long>(entries.size());
}

file_calls::result file_calls::move_bytes(const held_call& call, const call_form& form) {
    handle* const ours = handle_of(call, call.arguments[0]);
    if (ours == nullptr)
        return std::nullopt;
    const bool writes = form.is(call_form::writes);
    require(ours->access == O_RDWR || ours->access == (writes ? O_WRONLY : O_RDONLY), EBADF);
    require(ours->file != nullptr, EISDIR);
    if (form.is(call_form::positioned))
        ours->file->rewind();
    const auto move = [&](address at, std::size_t size) {
        return writes ? ours->file->write(call, at, size) : ours->file->read(call, at, size);
    };
    if (!form.is(call_form::vectored))
        return move(call.arguments[1], call.arguments[2]);
    // These drivers take each piece as a call of its own.
    require(call.arguments[2] <= IOV_MAX);
    long total = 0;
    for (std::size_t i = 0; i < call.arguments[2]; ++i) {
        const auto piece = call.get<iovec>(call.arguments[1] + i * sizeof(iovec));
        const result moved =
            piece.iov_len > 0 ? move(reinterpret_cast<std::uintptr_t>(piece.iov_base), piece.iov_len) : 0;
        if (!moved)
            return moved;
        total += *moved;
        if (static_cast<std::size_t>(*moved) < piece.iov_len)
            break;
    }
    return total;
}

file_calls::result file_calls::control(const held_call& call, const call_form& /*form*/) {
    const auto request = static_cast<std::uint32_t>(call.arguments[1]);
    const handle* const ours = handle_of(call, call.arguments[0]);
    if (ours == nullptr || request == FIOCLEX || request == FIONCLEX || request == FIONBIO)
        return std::nullopt;
    require(ours->file != nullptr, ENOTTY);
    return ours->file->control({call, request, call.arguments[2], [&](std::unique_ptr<open_file> more) {
                                    return hand_over(call, {{}, ours->path, O_RDONLY, std::move(more)}, true);
                                }});
}

file_calls::result file_calls::seek(const held_call& call, const call_form& form) {
    const handle* const ours = handle_of(call, call.arguments[0]);
    if (ours == nullptr || !ours->file || !ours->file->rewind())
        return std::nullopt;
    if (form.name == "_llseek")
        call.put(call.arguments[3], std::int64_t{});
    return 0;
}

/// The bytes would vanish in the socket. The drivers refuse it too, and programs then use write().
file_calls::result file_calls::splice(const held_call& call, const call_form& form) {
    require(handle_of(call, call.arguments[0]) == nullptr &&
            handle_of(call, call.arguments[form.name == "splice" ? 2 : 1]) == nullptr);
    return std::nullopt;
}

} // namespace oledsim::pi
