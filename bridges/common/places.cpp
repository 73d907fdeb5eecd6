#include "bridges/common/places.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::bridge {
namespace {

constexpr std::size_t most_paths = 100'000;
constexpr std::size_t most_frames_shown = 7;

template <class Test>
bool any_word(std::string_view words, const Test& test) {
    const auto all = split(words);
    return std::any_of(all.begin(), all.end(), test);
}

bool is_vendors(const code_frame& frame) {
    return any_word("HAL_ LL_ I2C_ SPI_ GPIO_ DMA_ twi_ TwoWire:: SPIClass:: Print:: digitalWrite __",
                    [&](std::string_view prefix) { return starts_with(frame.function, prefix); });
}

/// It passes on bytes that its caller chose.
bool is_carrier(const code_frame& frame) {
    const auto has = [name = lower(frame.function)](std::string_view word) { return contains(name, word); };
    return is_vendors(frame) || (any_word("write wr_ send put tx transmit transfer xfer cmd command dat byte "
                                          "bit shift pin gpio i2c iic spi twi",
                                          has) &&
                                 !any_word("init setup update bitmap", has));
}

std::string in_words(const code_frame& frame) {
    if (frame.line == 0)
        return frame.function;
    return fmt::format("{} ({}:{})", frame.function, frame.file.substr(frame.file.find_last_of("/\\") + 1),
                       frame.line);
}

} // namespace

call_path places::extend(call_path caller, std::uint32_t address) {
    const std::uint64_t key = static_cast<std::uint64_t>(caller) << 32 | address;
    if (const auto known = paths_.find(key); known != paths_.end())
        return known->second;
    if (nodes_.size() == most_paths)
        return {};
    nodes_.push_back({caller, address, {}});
    return paths_[key] = static_cast<call_path>(nodes_.size() - 1);
}

call_path places::path_here() {
    call_path path{};
    for (call_stack::frame& each : stack.frames_)
        path = each.path = each.path != call_path{} ? each.path : extend(path, each.site);
    return extend(path, program_counter());
}

call_path places::path_of(const std::vector<std::uint32_t>& addresses) {
    call_path path{};
    for (auto address = addresses.rbegin(); address != addresses.rend(); ++address)
        path = extend(path, *address);
    return path;
}

message places::describe(call_path path) {
    std::vector<code_frame> frames;
    for (; path != call_path{} && frames.size() < 64; path = nodes_[static_cast<std::size_t>(path)].caller)
        for (const code_frame& frame : symbols_->at(nodes_[static_cast<std::size_t>(path)].address))
            if (frames.empty() ||
                (frames.back().function != "main" && frames.back().function != frame.function))
                frames.push_back(frame);
    // The stand-in Arduino core's own workings mean nothing to the user.
    const auto is_ours = [](const code_frame& each) { return starts_with(each.function, "oledsim::"); };
    if (!std::all_of(frames.begin(), frames.end(), is_ours))
        frames.erase(std::remove_if(frames.begin(), frames.end(), is_ours), frames.end());
    // Of a library's inner calls, only the one that the firmware made is of interest.
    while (frames.size() > 1 && is_vendors(frames[0]) && is_vendors(frames[1]))
        frames.erase(frames.begin());
    auto chosen = std::find_if(frames.begin(), frames.end(),
                               [](const code_frame& each) { return each.line > 0 && !is_carrier(each); });
    if (chosen == frames.end())
        chosen = frames.begin();
    std::string calls = (starts_with(frames[0].function, "0x") ? "the code at " : "") + in_words(frames[0]);
    for (std::size_t i = 1; i < std::min(frames.size(), most_frames_shown); ++i)
        calls += (i == 1 ? ", called from " : ", ") + in_words(frames[i]);
    return {message_kind::place, texts({chosen->line > 0 ? chosen->file : "", calls}), chosen->line};
}

place_id places::place_of(call_path path) {
    place_id& place = nodes_[static_cast<std::size_t>(path)].place;
    if (place != place_id{} || path == call_path{})
        return place;
    return place = define(describe(path));
}

place_id places::define(const message& definition) {
    const auto [known, is_new] =
        defined_.emplace(definition.bytes, static_cast<place_id>(defined_.size() + 1));
    if (is_new)
        out_.send(definition);
    return known->second;
}

} // namespace oledsim::bridge
