#include "bridges/sketch/build_cache.h"

#include "model/base/text.h"
#include "testbench/io/child_process.h"
#include "testbench/io/input_file.h"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <list>
#include <thread>

namespace oledsim::sketch {
namespace {

namespace fs = std::filesystem;
using file_clock = fs::file_time_type::clock;

constexpr std::chrono::hours kept_for{24 * 14};

/// Other runs may be using the cache, so a file is made under a name of its own and then renamed.
fs::path draft_of(const fs::path& file) {
    return fmt::format("{}.{}", file.string(), getpid());
}

fs::path record_of(const fs::path& product) {
    return product.string() + ".inputs";
}

void write_whole(const fs::path& file, const std::string& text) {
    if (!(std::ofstream{draft_of(file), std::ios::binary} << text << std::flush))
        throw input_error{"cannot write " + draft_of(file).string()};
    fs::rename(draft_of(file), file);
}

std::string stamp_of(const fs::path& file) {
    std::error_code ignored;
    return fmt::format("{} {}\t{}\n", fs::last_write_time(file, ignored).time_since_epoch().count(),
                       fs::file_size(file, ignored), file.string());
}

/// The prerequisites in a rule for make, without the system's headers.
path_list read_rule(const std::string& rule) {
    path_list files;
    std::string word;
    for (std::size_t at = rule.find(':') + 1; at < rule.size(); ++at) {
        const std::string_view two = std::string_view{rule}.substr(at, 2);
        if (two == "\\ " || two == "\\#" || two == "$$") {
            word += rule[++at];
        } else if (two != "\\\n" && rule[at] != ' ' && rule[at] != '\n') {
            word += rule[at];
        } else if (const std::string file = std::exchange(word, {}); !file.empty() &&
                                                                     !starts_with(file, "/usr/include/") &&
                                                                     !starts_with(file, "/usr/lib/gcc/")) {
            files.emplace_back(file);
        }
    }
    return files;
}

bool is_up_to_date(build_step& step) {
    const std::string record = text_of(record_of(step.product));
    std::string present;
    path_list inputs;
    for (const std::string_view line : split(record, "\n"))
        present += stamp_of(inputs.emplace_back(line.substr(line.find('\t') + 1)));
    // The last line is about the product itself.
    if (record.empty() || record != present)
        return false;
    step.inputs.assign(inputs.begin(), inputs.end() - 1);
    std::error_code ignored;
    fs::last_write_time(record_of(step.product), file_clock::now(), ignored);
    return true;
}

class running_step {
public:
    explicit running_step(build_step& step)
        : step_{step}, draft_{draft_of(step.product)}, rule_{draft_.string() + ".d"},
          child_{whole_command(),
                 {{output_.descriptor(), STDOUT_FILENO}, {output_.descriptor(), STDERR_FILENO}}} {}
    running_step(const running_step&) = delete;
    running_step& operator=(const running_step&) = delete;
    ~running_step() {
        std::error_code ignored;
        fs::remove(draft_, ignored);
        fs::remove(rule_, ignored);
    }

    bool has_ended() {
        const std::optional<process_end> end = child_.poll();
        if (end && step_.inputs.empty())
            step_.inputs = read_rule(text_of(rule_));
        if (end && end->succeeded()) {
            keep_product();
        } else if (end) {
            step_.product.clear();
            step_.complaints = input_file{step_.command[0], std::move(output_)}.head(1 << 20);
            if (step_.complaints.empty())
                step_.complaints = step_.command[0] + " " + end->text();
        }
        return end.has_value();
    }

private:
    std::vector<std::string> whole_command() const {
        std::vector<std::string> command = step_.command;
        command.insert(command.end(), {"-o", draft_});
        if (step_.inputs.empty())
            command.insert(command.end(), {"-MD", "-MT", "product", "-MF", rule_});
        return command;
    }

    void keep_product() const {
        std::string record;
        std::error_code ignored;
        // What was saved while it was being compiled must be compiled again.
        for (const fs::path& input : step_.inputs) {
            const auto saved = fs::last_write_time(input, ignored);
            record += (saved > began_ && saved <= file_clock::now() ? "?" : "") + stamp_of(input);
        }
        fs::rename(draft_, step_.product);
        write_whole(record_of(step_.product), record + stamp_of(step_.product));
    }

    build_step& step_;
    fs::file_time_type began_ = file_clock::now();
    fs::path draft_;
    fs::path rule_;
    file_handle output_ = file_handle::temporary();
    child_process child_;
};

} // namespace

std::string digest_of(const std::string& text) {
    return fmt::format("{:016x}", std::hash<std::string>{}(text));
}

build_cache::build_cache() {
    const char* const cache = std::getenv("XDG_CACHE_HOME");
    const char* const home = std::getenv("HOME");
    const fs::path base = cache != nullptr && cache[0] == '/' ? cache
                          : home != nullptr                   ? fs::path{home} / ".cache"
                                                              : "";
    folder_ = base / "oledsim" / "sketches";
    std::error_code ignored;
    if (base.is_absolute() &&
        (fs::create_directories(folder_, ignored), access(folder_.c_str(), W_OK) == 0)) {
        forget_the_unused();
        return;
    }
    std::string name = fs::temp_directory_path() / "oledsim-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
        file_handle{-1, name}.fail("create");
    folder_ = name;
    is_temporary_ = true;
}

build_cache::~build_cache() {
    std::error_code ignored;
    if (is_temporary_)
        fs::remove_all(folder_, ignored);
}

void build_cache::forget_the_unused() const {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator{folder_, ignored}) {
        const auto used =
            std::max(entry.last_write_time(ignored), fs::last_write_time(record_of(entry), ignored));
        if (used < file_clock::now() - kept_for && entry.is_regular_file(ignored))
            fs::remove(entry, ignored);
    }
}

fs::path build_cache::keep(const std::string& name, const std::string& text) const {
    fs::path file = folder_ / name;
    if (text_of(file) != text) {
        fs::create_directories(file.parent_path());
        write_whole(file, text);
    }
    return file;
}

void build_cache::run(std::vector<build_step>& steps, const std::function<void()>& meanwhile) const {
    const std::size_t most_at_once = std::max(std::thread::hardware_concurrency(), 1U);
    std::list<running_step> running;
    for (auto next = steps.begin(); next != steps.end() || !running.empty(); meanwhile()) {
        if (next != steps.end() && running.size() < most_at_once) {
            next->product = folder_ / digest_of(fmt::format("{}", fmt::join(next->command, "\n")));
            if (!is_up_to_date(*next))
                running.emplace_back(*next);
            ++next;
        } else {
            std::this_thread::sleep_for(std::chrono::milliseconds{1});
            running.remove_if([](running_step& each) { return each.has_ended(); });
        }
    }
}

} // namespace oledsim::sketch
