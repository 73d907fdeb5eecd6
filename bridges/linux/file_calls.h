// Answers the system calls on files: those on ours itself, and all others by leaving them to the kernel.
#pragma once

#include "bridges/linux/file_tree.h"

#include <poll.h>

#include <set>

namespace oledsim::pi {

class file_calls {
public:
    explicit file_calls(const file_tree& tree);

    std::vector<int> trapped_calls() const;
    /// The call's result, or nothing if it is the kernel's.
    std::optional<long> serve(const held_call& call);

    /// Appends an entry for each open file, in which poll() shows that it has been closed.
    void watch(std::vector<pollfd>& watched) const;
    void forget(int closed);
    bool any_open() const { return !handles_.empty(); }

private:
    /// The program holds one end of a socket pair in place of the file. That goes through dup(), fork() and
    /// exec() as the file would, and its inode says which file it is.
    struct handle {
        file_handle our_end;
        std::string path;
        int access = 0;
        /// Null for a folder.
        std::unique_ptr<open_file> file;
        bool listed = false;
    };
    struct call_form;
    using result = std::optional<long>;

    static const std::vector<call_form>& forms();

    handle* handle_of(const held_call& call, std::uint64_t descriptor);
    int hand_over(const held_call& call, handle opened, bool close_on_exec);
    std::filesystem::path path_of(const held_call& call, const call_form& form);
    /// Nothing for a real file.
    std::optional<node> node_of(const held_call& call, const call_form& form);

    result open(const held_call& call, const call_form& form);
    result describe(const held_call& call, const call_form& form);
    result check_access(const held_call& call, const call_form& form);
    result read_link(const held_call& call, const call_form& form);
    result read_attribute(const held_call& call, const call_form& form);
    result list(const held_call& call, const call_form& form);
    result move_bytes(const held_call& call, const call_form& form);
    result control(const held_call& call, const call_form& form);
    result seek(const held_call& call, const call_form& form);
    result splice(const held_call& call, const call_form& form);

    const file_tree& tree_;
    std::map<int, const call_form*> forms_;
    std::map<ino_t, handle> handles_;
    /// The threads and descriptors that have just been given our part of /dev.
    std::set<std::pair<int, std::uint64_t>> listing_devices_;
};

} // namespace oledsim::pi
