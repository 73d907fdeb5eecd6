#include "bridges/sketch/sources.h"

#include "bridges/sketch/ino.h"
#include "model/base/input_error.h"
#include "model/base/text.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <optional>
#include <set>
#include <utility>

namespace oledsim::sketch {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view source_endings = ".c .cpp .cc";
constexpr std::string_view tab_endings = ".ino .pde";
constexpr int deepest_folder = 8;
/// Includes come early, and a file of fonts may have tens of megabytes.
constexpr std::size_t head_size = 1 << 18;

bool is_file(const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

bool is_folder(const fs::path& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

template <class List>
void append(path_list& all, const List& more) {
    for (const fs::path& path : more)
        if (std::find(all.begin(), all.end(), path) == all.end())
            all.push_back(path);
}

/// The Arduino library specification has two layouts.
fs::path headers_of(const fs::path& library) {
    return is_folder(library / "src") &&
                   (is_file(library / "library.properties") || files_in(library, ".h .hpp").empty())
               ? library / "src"
               : library;
}

path_list sources_of(const fs::path& headers) {
    path_list files = files_in(headers, source_endings, headers.filename() == "src" ? deepest_folder : 0);
    append(files, files_in(headers / "utility", source_endings));
    return files;
}

/// The header folders of all libraries, those that come first winning.
path_list known_libraries(const fs::path& folder, const path_list& given) {
    path_list libraries;
    const auto add_shelf = [&](const fs::path& shelf) {
        for (const fs::path& each : files_in(shelf, "/"))
            append(libraries, std::array{headers_of(each)});
    };
    for (const fs::path& each : given) {
        append(libraries, std::array{headers_of(each)});
        add_shelf(each);
    }
    // An example uses the library that it came with, and those installed beside that.
    for (fs::path above = folder; above.has_relative_path(); above = above.parent_path())
        if (lower(above.filename().string()) == "examples") {
            append(libraries, std::array{headers_of(above.parent_path())});
            if (above.parent_path().parent_path().filename() == "libraries")
                add_shelf(above.parent_path().parent_path());
        }
    add_shelf(folder / "libraries");
    if (const fs::path project = folder.parent_path(); is_file(project / "platformio.ini")) {
        libraries.push_back(project / "include");
        add_shelf(project / "lib");
        for (const fs::path& environment : files_in(project / ".pio/libdeps", "/"))
            add_shelf(environment);
    }
    if (const char* const home = std::getenv("HOME"))
        for (const char* sketchbook : {"Arduino", "Documents/Arduino", "sketchbook"})
            add_shelf(fs::path{home} / sketchbook / "libraries");
    return libraries;
}

/// Follows includes from file to file.
struct include_walk {
    const path_list& core;
    const path_list& libraries;
    /// The group's own folder, and then those of the libraries that it has reached.
    path_list folders;
    std::set<fs::path> seen{};

    void visit(const fs::path& file) {
        std::error_code ignored;
        if (!seen.insert(fs::canonical(file, ignored)).second)
            return;
        for (const std::string& header : included_headers(text_of(file, head_size)))
            if (const auto found =
                    is_file(file.parent_path() / header) ? file.parent_path() / header : find(header))
                visit(*found);
    }

    std::optional<fs::path> find(const fs::path& header) {
        const auto has_it = [&](const fs::path& folder) { return is_file(folder / header); };
        if (std::any_of(core.begin(), core.end(), has_it))
            return std::nullopt;
        if (const auto known = std::find_if(folders.begin(), folders.end(), has_it); known != folders.end())
            return *known / header;
        const auto is_named_so = [&](const fs::path& folder) {
            return has_it(folder) && root_of(folder).filename() == header.stem();
        };
        auto found = std::find_if(libraries.begin(), libraries.end(), has_it);
        if (found == libraries.end() || is_file("/usr/include" / header))
            return std::nullopt;
        // Of two that have the header on one shelf, the IDE takes the one of its name.
        if (const auto named = std::find_if(found, libraries.end(), is_named_so);
            named != libraries.end() && shelf_of(*named) == shelf_of(*found))
            found = named;
        folders.push_back(*found);
        return *found / header;
    }

    static fs::path root_of(const fs::path& headers) {
        return headers.filename() == "src" ? headers.parent_path() : headers;
    }
    static fs::path shelf_of(const fs::path& headers) { return root_of(headers).parent_path(); }
};

} // namespace

path_list files_in(const fs::path& folder, std::string_view endings, int depth) {
    path_list found;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator{folder, ignored}) {
        const fs::path& path = entry.path();
        if (starts_with(path.filename().string(), "."))
            continue;
        if (is_among(is_folder(path) ? "/" : lower(path.extension().string()), endings))
            found.push_back(path);
        if (depth > 0 && is_folder(path))
            for (fs::path& inner : files_in(path, endings, depth - 1))
                found.push_back(std::move(inner));
    }
    std::sort(found.begin(), found.end());
    return found;
}

std::string text_of(const fs::path& file, std::size_t most) {
    std::error_code failed;
    const std::uintmax_t size = fs::file_size(file, failed);
    std::string text(failed ? 0 : std::min<std::uintmax_t>(size, most), '\0');
    std::ifstream stream{file, std::ios::binary};
    text.resize(static_cast<std::size_t>(
        stream.read(text.data(), static_cast<std::streamsize>(text.size())).gcount()));
    return text;
}

fs::path main_file_of(const fs::path& given) {
    if (access(given.c_str(), R_OK) != 0)
        throw input_error{std::string{"cannot open: "} + std::strerror(errno)};
    fs::path path = fs::absolute(given).lexically_normal();
    if (!is_folder(path)) {
        if (!is_file(path) || !is_among(lower(path.extension().string()), ".ino .pde .cpp .py"))
            throw input_error{
                "expected a .ino, .cpp or .py file, or a sketch's folder. For a build, use `oledsim run`"};
        return path;
    }
    const fs::path folder = path.has_filename() ? path : path.parent_path();
    if (fs::path named = folder / (folder.filename().string() + ".ino"); is_file(named))
        return named;
    path_list programs = files_in(folder, ".ino .pde .cpp");
    append(programs, files_in(folder / "src", ".ino .cpp"));
    programs.erase(std::remove_if(programs.begin(), programs.end(),
                                  [](const fs::path& each) { return !is_whole_program(text_of(each)); }),
                   programs.end());
    if (is_file(folder / "main.py"))
        programs.push_back(folder / "main.py");
    if (programs.size() != 1)
        throw input_error{programs.empty() ? "this folder has no file with a setup(), and no main.py"
                                           : "this folder has several sketches; give the file of one"};
    return programs[0];
}

sketch_sources find_sources(const fs::path& main_file, const path_list& library_folders,
                            const path_list& core) {
    const fs::path folder = main_file.parent_path();
    const path_list libraries = known_libraries(folder, library_folders);
    sketch_sources found;
    (main_file.extension() == ".cpp" ? found.own.files : found.tabs).push_back(main_file);
    // A file that lies among other programs has only those neighbours whose headers it uses.
    bool is_alone = true;
    path_list neighbours;
    path_list candidates = files_in(folder, ".ino .pde .c .cpp .cc");
    append(candidates, files_in(folder / "src", source_endings, deepest_folder));
    for (const fs::path& each : candidates) {
        const bool is_rival = each != main_file && is_whole_program(text_of(each, head_size));
        is_alone = is_alone && !is_rival;
        if (each != main_file && !is_rival)
            neighbours.push_back(each);
    }
    // A tab that was given in place of the main file.
    if (const fs::path named = folder / (folder.filename().string() + ".ino");
        named != main_file && is_file(named) && !is_whole_program(text_of(main_file)))
        return find_sources(named, library_folders, core);

    include_walk walk{core, libraries, {folder}};
    walk.visit(main_file);
    for (bool grew = true; std::exchange(grew, false);)
        for (const fs::path& each : neighbours) {
            std::error_code ignored;
            const bool is_used =
                is_alone || folder.filename() == main_file.stem() ||
                walk.seen.count(fs::canonical(fs::path{each}.replace_extension(".h"), ignored)) > 0;
            path_list& list =
                is_among(lower(each.extension().string()), tab_endings) ? found.tabs : found.own.files;
            if (!is_used || std::count(list.begin(), list.end(), each) > 0)
                continue;
            list.push_back(each);
            walk.visit(each);
            grew = true;
        }
    found.own.include_folders = walk.folders;

    for (std::size_t i = 1; i < walk.folders.size(); ++i) {
        source_group library{sources_of(walk.folders[i]), {}};
        path_list choices = walk.folders;
        choices.erase(choices.begin());
        append(choices, libraries);
        include_walk inner{core, choices, {walk.folders[i]}};
        for (const fs::path& each : library.files)
            inner.visit(each);
        append(walk.folders, inner.folders);
        library.include_folders = inner.folders;
        library.include_folders.push_back(walk.folders[i] / "utility");
        found.libraries.push_back(std::move(library));
    }
    return found;
}

} // namespace oledsim::sketch
