#include "model/base/text.h"
#include "testbench/report/machine_reports.h"
#include "testbench/report/terminal.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

std::string xml_text(std::string_view text) {
    std::string escaped;
    for (const char c : printable(text)) {
        switch (c) {
        case '&': escaped += "&amp;"; break;
        case '<': escaped += "&lt;"; break;
        case '>': escaped += "&gt;"; break;
        case '"': escaped += "&quot;"; break;
        default: escaped += c;
        }
    }
    return escaped;
}

class suite {
public:
    explicit suite(const run_result& result) : result_{result}, name_{xml_text(result.inputs.back().name)} {}

    void pass(std::string_view name, const std::string& text) {
        add(name, "<system-out>" + xml_text(text) + "</system-out>");
    }

    void skip(std::string_view name, const std::string& reason) {
        ++skipped_;
        add(name, fmt::format(R"(<skipped message="{}"/>)", xml_text(reason)));
    }

    void report(const finding& each) {
        std::string text =
            fmt::format("{}: {}: {} (at {}, {}).", result_.place_of(each.where), name_of(each.level),
                        each.message, to_text(result_.time_of(each.where)), count_of(each.count, "time"));
        for (const occurrence& more : each.also)
            text += fmt::format(" Also {}: {}.", result_.place_of(more.where), more.message);
        text += " Fix: " + each.fix;
        if (!result_.fails(each)) {
            pass(name_of(each.code), text);
            return;
        }
        ++failures_;
        add(name_of(each.code), fmt::format(R"(<failure type="{}" message="{}">{}</failure>)",
                                            name_of(each.code), xml_text(each.message), xml_text(text)));
    }

    std::string document() const {
        const std::string counts =
            fmt::format(R"(tests="{}" failures="{}" errors="0" skipped="{}")", tests_, failures_, skipped_);
        return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"oledsim\" {0}>\n"
                           "  <testsuite name=\"{1}\" {0}>\n{2}  </testsuite>\n</testsuites>\n",
                           counts, name_, cases_);
    }

private:
    void add(std::string_view name, const std::string& body) {
        ++tests_;
        cases_ +=
            fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n", name_, name, body);
    }

    const run_result& result_;
    std::string name_;
    std::string cases_;
    int tests_ = 0;
    int failures_ = 0;
    int skipped_ = 0;
};

} // namespace

std::string junit_report(const run_result& result) {
    suite tests{result};
    tests.pass("simulation", setup_line(result) + "; the glass: " + glass_line(result.state, result.glass));
    const std::vector<finding>& findings = result.outcome.findings;
    for (const finding& each : findings)
        tests.report(each);
    for (const finding& each : result.outcome.waived)
        tests.skip(name_of(each.code), "allowed: " + each.message);
    for (const timing_result& row : result.timing) {
        const auto same = [&](const finding& each) { return each.code == code_of(row.which); };
        if (std::any_of(findings.begin(), findings.end(), same) ||
            std::any_of(result.outcome.waived.begin(), result.outcome.waived.end(), same))
            continue;
        const std::string text = fmt::format("{}: limit {}{}", name_of(row.verdict), to_text(row.limit),
                                             row.worst ? ", worst " + to_text(*row.worst) : "");
        if (row.verdict == timing_verdict::pass)
            tests.pass(name_of(row.which), text);
        else
            tests.skip(name_of(row.which),
                       row.verdict == timing_verdict::fail ? text + ", which follows from the clock" : text);
    }
    return tests.document();
}

} // namespace oledsim
