// The `sh` blocks of the manual run as written, in a folder that looks like a checkout. A block marked `oled`
// or `toml` is first saved as example.oled or example.toml.
#include "model/base/text.h"
#include "tests/support/runs.h"

namespace oledsim::test {
namespace {

std::vector<std::string> pages() {
    std::vector<std::string> all = files_in(source_path("docs"), ".md");
    all.push_back(source_path("README.md"));
    return all;
}

bool can_run(const std::string& commands) {
    if (contains(commands, "oledsim exec"))
        return can_exec() && scratch{}.shell("/usr/bin/python3 -c 'import luma.oled'").status == 0;
    if (contains(commands, "oledsim sketch"))
        return can_exec() && (!contains(commands, ".py") || can_run_micropython());
    if (contains(commands, "arm-none-eabi-gcc"))
        return has_program("arm-none-eabi-gcc") && has_program("oledsim-stm32");
    return !contains(commands, "avr-gcc") || (has_program("avr-gcc") && has_program("oledsim-avr"));
}

TEST(manual, its_commands_run_as_written) {
    int blocks = 0;
    for (const std::string& page : pages()) {
        const scratch folder;
        folder.shell("ln -s " + source_path("{traces,examples}") + " .; ln -s " + build_path("") + " build");
        const std::string text = read_file(page);
        for (auto fence = text.find("\n```"); fence != std::string::npos;) {
            const auto begin = text.find('\n', fence + 1);
            const auto end = text.find("\n```", begin);
            const std::string kind = text.substr(fence + 4, begin - fence - 4);
            const std::string body = text.substr(begin + 1, end - begin);
            fence = text.find("\n```", end + 1);
            if (kind == "oled" || kind == "toml")
                folder.write("example." + kind, body);
            if (kind != "sh" || !can_run(body))
                continue;
            const shell_result result = folder.shell("set -e\n" + body);
            EXPECT_EQ(result.status, 0) << page << ":\n" << body << result.out << result.err;
            ++blocks;
        }
    }
    EXPECT_GE(blocks, 9);
}

TEST(manual, its_links_lead_to_files) {
    for (const std::string& page : pages()) {
        const std::string text = read_file(page);
        const std::string folder = page.substr(0, page.rfind('/') + 1);
        for (auto at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
            const std::string link = text.substr(at + 2, text.find_first_of("#)", at) - at - 2);
            EXPECT_TRUE(exists(folder + link)) << page << ": " << link;
        }
    }
}

} // namespace
} // namespace oledsim::test
