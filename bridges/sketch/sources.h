// Which files make up a sketch, and which libraries it uses.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace oledsim::sketch {

using path_list = std::vector<std::filesystem::path>;

/// The sketch's own files, or one library's.
struct source_group {
    path_list files;
    /// Where its headers and those of the libraries that it uses are.
    path_list include_folders;
};

struct sketch_sources {
    /// The .ino files, the main one first.
    path_list tabs;
    source_group own;
    std::vector<source_group> libraries;
};

/// The file that a path stands for, which may be a folder's. Throws input_error.
std::filesystem::path main_file_of(const std::filesystem::path& given);
/// No library can replace a header in `core`. Throws input_error.
sketch_sources find_sources(const std::filesystem::path& main_file, const path_list& library_folders,
                            const path_list& core);

/// Sorted, and without what is hidden. `endings` are such as ".c .cpp"; "/" stands for folders.
path_list files_in(const std::filesystem::path& folder, std::string_view endings, int depth = 0);
/// Of what cannot be read, nothing.
std::string text_of(const std::filesystem::path& file, std::size_t most = std::size_t{1} << 26);

} // namespace oledsim::sketch
