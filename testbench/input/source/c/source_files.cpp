#include "testbench/input/source/c/source_files.h"

#include "model/base/text.h"
#include "testbench/io/text_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace oledsim::listing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_files = 1000;

std::optional<fs::path> find_file(fs::path folder, std::string_view path) {
    std::error_code ignored;
    for (const std::string_view part : split(path, "/")) {
        fs::path next = folder / part;
        if (!fs::exists(next, ignored))
            for (fs::directory_iterator entry{folder, ignored}, end; entry != end; entry.increment(ignored))
                if (lower(entry->path().filename().string()) == lower(part))
                    next = entry->path();
        folder = next;
    }
    return fs::is_regular_file(folder, ignored) ? std::optional{folder.lexically_normal()} : std::nullopt;
}

} // namespace

source_files::source_files(const input_file& first, const std::vector<std::string>& others,
                           std::vector<std::string> include_folders)
    : include_folders_{std::move(include_folders)} {
    std::error_code ignored;
    for (const std::string& folder : include_folders_)
        if (!fs::is_directory(folder, ignored))
            throw input_error{"--include " + in_quotes(folder) + ": there is no such folder"};
    add(first);
    for (const std::string& path : others)
        add(input_file{path});
    given_ = names_.size();
}

std::uint16_t source_files::add(const input_file& file) {
    if (names_.size() == most_files || token_count_ > most_tokens)
        throw input_error{file.name(), fmt::format("the listing is past the limit of {} files or {} tokens",
                                                   most_files, most_tokens)};
    const auto index = static_cast<std::uint16_t>(names_.size());
    std::error_code ignored;
    names_.push_back(file.name());
    folders_.push_back(fs::is_regular_file(file.name(), ignored)
                           ? (fs::path{file.name()}.parent_path() / ".").string()
                           : "");
    try {
        token_count_ += tokens_.emplace_back(tokenize(plain_typing(read_text(file)), index)).size();
    } catch (const refusal& reason) {
        throw input_error{file.name(), reason.where.line, reason.what()};
    }
    return index;
}

std::string source_files::text_of(place where) const {
    return where.file == 0
               ? fmt::format("line {}", where.line)
               : fmt::format("{}:{}", fs::path{names_[where.file]}.filename().string(), where.line);
}

std::optional<std::uint16_t> source_files::open_header(std::string path, std::uint16_t from) {
    std::replace(path.begin(), path.end(), '\\', '/');
    std::vector<std::string> folders{folders_[from]};
    folders.insert(folders.end(), include_folders_.begin(), include_folders_.end());
    folders.insert(folders.end(), folders_.begin(), folders_.begin() + static_cast<std::ptrdiff_t>(given_));
    std::optional<fs::path> found;
    for (const std::string& folder : folders)
        if (!found && !folder.empty())
            found = find_file(folder, path);
    // "OLED/oled.h" in OLED/oled.c counts from a root that the project's build knows.
    if (!found && !folders_[from].empty())
        found = find_file(folders_[from], path.substr(path.rfind('/') + 1));
    if (!found)
        return std::nullopt;
    std::error_code ignored;
    for (std::size_t i = 0; i < names_.size(); ++i)
        if (fs::equivalent(names_[i], *found, ignored))
            return static_cast<std::uint16_t>(i);
    return add(input_file{found->string()});
}

} // namespace oledsim::listing
