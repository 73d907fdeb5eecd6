// Where in the firmware the processor is, with the calls that led there.
#pragma once

#include "bridges/common/reporter.h"
#include "bridges/common/symbols.h"

#include <functional>
#include <unordered_map>

namespace oledsim::bridge {

/// An address, reached by one chain of calls; 0 is the root of all chains.
enum class call_path : std::uint32_t {};

/// A copy of the firmware's stack that holds only the calls, since optimised code cannot be unwound.
class call_stack {
public:
    void call(std::uint32_t site, std::uint32_t returns_to) {
        // Code that never returns, such as a longjmp, must not fill it.
        if (frames_.size() == deepest)
            frames_.erase(frames_.begin(), frames_.begin() + deepest / 2);
        frames_.push_back({site, returns_to, {}});
    }
    /// After any jump that may be a return.
    void jump(std::uint32_t target) {
        for (std::size_t depth = frames_.size(); depth > 0; --depth)
            if (frames_[depth - 1].returns_to == target)
                return frames_.resize(depth - 1);
    }

private:
    friend class places;
    static constexpr std::size_t deepest = 64;

    struct frame {
        std::uint32_t site = 0;
        std::uint32_t returns_to = 0;
        /// Worked out when it is first needed.
        call_path path{};
    };
    std::vector<frame> frames_;
};

class places {
public:
    places(const elf_file* file, reporter& out) : symbols_{std::in_place, file}, out_{out}, nodes_(1) {}

    /// For code that was not there yet at the start. `file` must outlive the last place.
    void read_symbols(const elf_file& file) { symbols_.emplace(&file); }

    call_path path_here();
    /// For code whose stack can be unwound. The innermost address is the first.
    call_path path_of(const std::vector<std::uint32_t>& addresses);
    /// Defines the place to oledsim, if it is new.
    place_id place_of(call_path path);
    place_id define(const message& definition);
    place_id here() { return program_counter ? place_of(path_here()) : told; }

    call_stack stack;
    /// The address of the instruction that is being run. Without it, the code is where it has `told`.
    std::function<std::uint32_t()> program_counter;
    place_id told{};

private:
    struct node {
        call_path caller{};
        std::uint32_t address = 0;
        place_id place{};
    };

    call_path extend(call_path caller, std::uint32_t address);
    message describe(call_path path);

    std::optional<symbols> symbols_;
    reporter& out_;
    std::vector<node> nodes_;
    std::unordered_map<std::uint64_t, call_path> paths_;
    std::unordered_map<std::string, place_id> defined_;
};

} // namespace oledsim::bridge
