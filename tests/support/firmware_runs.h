#pragma once

#include "tests/support/property.h"
#include "tests/support/runs.h"

#include <nlohmann/json.hpp>

namespace oledsim::test {

/// For tests that build a.elf in a scratch folder and run it.
class firmware_test : public testing::Test {
protected:
    /// The codes of the findings that follow from no other.
    std::vector<std::string> run(const std::string& options, const std::string& file = "a.elf") {
        const shell_result result =
            folder.shell("oledsim run " + file + " --json - --pbm a.pbm " +
                         (options.find("--for") == std::string::npos ? "--for 200ms " : "") + options);
        EXPECT_NE(result.status, 2) << result.err;
        text = result.err;
        report = nlohmann::json::parse(result.out);
        std::vector<std::string> codes;
        for (const auto& each : report["findings"])
            if (!each.contains("follows_from"))
                codes.push_back(each["code"]);
        return codes;
    }

    const nlohmann::json& row(const std::string& code) const {
        const auto& rows = report["timing"];
        return *std::find_if(rows.begin(), rows.end(),
                             [&](const auto& each) { return each["code"] == code; });
    }
    double worst(const std::string& code) const { return row(code)["worst_ns"]; }

    /// Pixels 0 and 2 of the first column, and no other.
    bool shows_two_dots() const {
        const std::string dark = std::string(127, '0') + "\n";
        return report["state"]["lit_pixels"] == 2 &&
               folder.read("a.pbm").rfind("P1\n128 64\n1" + dark + "0" + dark + "1", 0) == 0;
    }

    /// Each is the arguments of `oledsim run`, and part of the message.
    void expect_refusals(const std::vector<std::pair<std::string, std::string>>& all) const {
        for (const auto& [arguments, cause] : all) {
            const shell_result result = folder.shell("oledsim run --for 10ms " + arguments);
            EXPECT_EQ(result.status, 2) << arguments;
            EXPECT_THAT(result.err, HasSubstr(cause));
        }
    }

    /// Runs copies of a.elf with a few bytes changed. Each must end in a verdict or a refusal.
    void expect_to_survive_damage(const std::string& options) const {
        const std::string whole = folder.read("a.elf");
        for_all(30, [&] {
            std::string damaged = whole;
            for (int changes = any::between(1, 40); changes > 0; --changes)
                damaged[any::between(20, static_cast<int>(whole.size()) - 1)] =
                    static_cast<char>(any::between(0, 255));
            folder.write("damaged.elf", damaged);
            const shell_result result = folder.shell("oledsim run damaged.elf --for 50ms " + options);
            EXPECT_LE(result.status, 2) << result.err;
            EXPECT_THAT(result.out + result.err, testing::ContainsRegex("PASS|FAIL|error: damaged.elf: "));
        });
    }

    scratch folder;
    nlohmann::json report;
    /// The report in words.
    std::string text;
};

} // namespace oledsim::test
