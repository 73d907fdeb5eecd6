// The half of the C API that asks a display what happened.
#include "library/guard.h"
#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/image/picture_file.h"
#include "testbench/image/render.h"
#include "testbench/io/output_files.h"
#include "testbench/report/machine_reports.h"
#include "testbench/report/terminal.h"

#include <fmt/format.h>

using namespace oledsim;

namespace {

/// What `ask` returns, or `otherwise` if that fails.
template <class Value, class Ask>
Value answer(oledsim_display* display, Value otherwise, const Ask& ask) {
    guarded(display, [&] {
        otherwise = ask();
        return OLEDSIM_OK;
    });
    return otherwise;
}

std::string required_text(const char* text) {
    if (text == nullptr)
        throw input_error{"a name is NULL"};
    return text;
}

bool is_within(const picture& glass, int x, int y) {
    return x >= 0 && y >= 0 && x < glass.width() && y < glass.height();
}

bool lit_within(const picture& glass, int x, int y) {
    return is_within(glass, x, y) && glass.lit(x, y);
}

int level_within(const picture& glass, int x, int y, oledsim_colour which) {
    if (static_cast<unsigned>(which) > OLEDSIM_BLUE)
        throw input_error{"there is no such colour"};
    return is_within(glass, x, y) ? glass.levels(x, y)[which] : 0;
}

std::string difference_drawing(const run_result& result, const picture& wanted) {
    const picture& seen = result.glass;
    const int differences = seen.differences(wanted);
    if (differences == 0)
        return "no pixel differs\n";
    std::string text = fmt::format(
        "a difference of {}; + is {}, - the reverse. The glass: {}\n", count_of(differences, "pixel"),
        wanted.depth().is_graded() ? "too bright" : "lit but should be dark", glass_line(result.state, seen));
    for (int y = 0; y < seen.height(); ++y) {
        for (int x = 0; x < seen.width(); ++x)
            text += !seen.differs(wanted, x, y) ? (seen.lit(x, y) ? '#' : ' ')
                                                : (seen.levels(x, y) > wanted.levels(x, y) ? '+' : '-');
        text += "|\n";
    }
    return text;
}

std::string content_for(oledsim_display& display, const std::string& path) {
    const std::string ending = lower(path.substr(std::min(path.rfind('.'), path.size())));
    const run_result& result = display.result();
    const glass& panel = result.module->panel;
    if (ending == ".png")
        return encode_png(render_glass(result.glass, panel, usual_cell(panel)));
    if (ending == ".pbm")
        return encode_pbm(result.glass);
    if (ending == ".pgm" || ending == ".ppm")
        return encode_levels(result.glass);
    if (ending == ".json" || ending == ".xml")
        return ending == ".json" ? json_report(result) : junit_report(result);
    if (ending != ".oled")
        throw input_error{path, "the name must end in .png, .pbm, .pgm, .ppm, .json, .xml or .oled"};
    if (!display.own || !display.setup.record)
        throw input_error{path, "a script needs a display that was opened with `record`"};
    return display.own->script;
}

} // namespace

const char* oledsim_error(const oledsim_display* display) {
    return display != nullptr ? display->error.c_str() : "the display is NULL";
}

uint64_t oledsim_time_ns(const oledsim_display* display) {
    if (display != nullptr && display->catch_up)
        display->catch_up();
    return display != nullptr ? static_cast<uint64_t>(display->now / 1ns) : 0;
}

int oledsim_width(const oledsim_display* display) {
    return display != nullptr ? display->setup.module->panel.width() : 0;
}

int oledsim_height(const oledsim_display* display) {
    return display != nullptr ? display->setup.module->panel.height() : 0;
}

bool oledsim_pixel(oledsim_display* display, int x, int y) {
    return answer(display, false, [&] { return lit_within(display->final_glass(), x, y); });
}

bool oledsim_pixel_now(oledsim_display* display, int x, int y) {
    return answer(display, false, [&] { return lit_within(display->last_frame(), x, y); });
}

int oledsim_level(oledsim_display* display, int x, int y, oledsim_colour which) {
    return answer(display, 0, [&] { return level_within(display->final_glass(), x, y, which); });
}

int oledsim_level_now(oledsim_display* display, int x, int y, oledsim_colour which) {
    return answer(display, 0, [&] { return level_within(display->last_frame(), x, y, which); });
}

int oledsim_top_level(const oledsim_display* display) {
    return display != nullptr ? display->setup.module->part->depth().top_level : 0;
}

oledsim_status oledsim_allow(oledsim_display* display, const char* code) {
    return guarded(display, [&] {
        validate_waiver(required_text(code));
        display->setup.policy.allowed.emplace_back(code);
        display->changed();
        return OLEDSIM_OK;
    });
}

bool oledsim_passed(oledsim_display* display) {
    return answer(display, false, [&] { return display->result().outcome.passed && display->error.empty(); });
}

size_t oledsim_finding_count(oledsim_display* display) {
    return answer(display, std::size_t{0}, [&] { return display->result().outcome.findings.size(); });
}

const oledsim_finding* oledsim_finding_at(oledsim_display* display, size_t index) {
    return index < oledsim_finding_count(display) ? &display->findings[index] : nullptr;
}

const char* oledsim_report(oledsim_display* display, oledsim_format format) {
    return answer<const char*>(display, "", [&] {
        const run_result& result = display->result();
        display->text = format == OLEDSIM_JSON    ? json_report(result)
                        : format == OLEDSIM_JUNIT ? junit_report(result)
                                                  : text_report(result, {});
        if (format == OLEDSIM_TEXT && !display->error.empty())
            display->text += "But a call failed: " + printable(display->error) + "\n";
        return display->text.c_str();
    });
}

oledsim_status oledsim_save(oledsim_display* display, const char* path) {
    return guarded(display, [&] {
        output_files files;
        files.add(required_text(path)).write(content_for(*display, path));
        files.commit();
        return OLEDSIM_OK;
    });
}

long oledsim_compare(oledsim_display* display, const char* path, const char** drawing) {
    return answer(display, -1L, [&]() -> long {
        const module_spec& spec = *display->setup.module;
        const picture wanted = read_glass_picture(input_file{required_text(path)}, spec)
                                   .wanted_of(display->result().glass, spec.panel);
        if (drawing != nullptr)
            *drawing = (display->text = difference_drawing(display->result(), wanted)).c_str();
        return display->result().glass.differences(wanted);
    });
}
