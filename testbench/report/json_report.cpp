#include "model/checks/darkness.h"
#include "testbench/report/machine_reports.h"

#include <nlohmann/json.hpp>

#include <cmath>

namespace oledsim {
namespace {

using json = nlohmann::ordered_json;

constexpr int schema_version = 1;

json nanoseconds(std::optional<picoseconds> time) {
    if (!time)
        return nullptr;
    return *time % 1ns == picoseconds{} ? json(*time / 1ns) : json(in_nanoseconds(*time));
}

double rounded(double value) {
    return std::round(value * 100) / 100;
}

void add_place(json& object, const run_result& result, const origin& where) {
    object["time_ns"] = nanoseconds(result.time_of(where));
    object["file"] = result.file_of(where);
    object["line"] = where.source.line > 0 ? json(where.source.line) : json(nullptr);
    if (const std::string calls = result.calls_at(where); !calls.empty())
        object["calls"] = calls;
}

json findings_json(const run_result& result, const std::vector<finding>& findings) {
    json list = json::array();
    for (const finding& each : findings) {
        json& object = list.emplace_back();
        object["code"] = name_of(each.code);
        object["severity"] = name_of(each.level);
        add_place(object, result, each.where);
        object["count"] = each.count;
        object["message"] = each.message;
        object["fix"] = each.fix;
        object["fix_tried"] = each.fix_tried;
        if (each.follows_from)
            object["follows_from"] = name_of(*each.follows_from);
        for (const occurrence& more : each.also) {
            json& further = object["also"].emplace_back();
            add_place(further, result, more.where);
            further["message"] = more.message;
            further["fix"] = more.fix.empty() ? entry_of(each.code).fix : more.fix;
        }
    }
    return list;
}

json timing_json(const run_result& result) {
    json list = json::array();
    const auto add = [&](std::string_view code, const timing_result& row) -> json& {
        json& object = list.emplace_back();
        object["code"] = code;
        object["min_ns"] = nanoseconds(row.limit.min);
        object["max_ns"] = nanoseconds(row.limit.max);
        object["worst_ns"] = nanoseconds(row.worst);
        object["margin_ns"] = nanoseconds(row.margin);
        object["verdict"] = name_of(row.verdict);
        return object;
    };
    for (const timing_result& row : result.timing)
        add(name_of(row.which), row);
    if (const auto& load = result.bus_load) {
        json& object = add(name_of(finding_code::i2c_bus_load), {{}, {}, load->verdict, {}, {}});
        object["max_pf"] = load->limit.value;
        object["worst_pf"] = load->stated ? json(load->stated->value) : json(nullptr);
    }
    return list;
}

json state_json(const run_result& result) {
    const controller& state = result.state;
    const int lit = result.glass.lit_count();
    const current_estimate current = estimate_current(state.spec(), state.regs(), state.rails(), lit);
    json object;
    object["display_on"] = state.regs().display_on;
    object["frame_hz"] = rounded(state.frame_rate().value);
    object["vcc_volts"] = rounded(state.panel_voltage().value);
    object["lit_pixels"] = lit;
    object["dark_because"] = lit == 0 ? json(why_dark(state)) : json(nullptr);
    object["estimated_panel_ma"] = rounded(current.panel.value);
    object["estimated_vbat_ma"] = rounded(current.vbat.value);
    return object;
}

json input_json(const run_result& result) {
    const input_summary& input = result.inputs.back();
    json object;
    object["file"] = input.name;
    object["read_as"] = input.description;
    object["remarks"] = input.notes.remarks;
    object["bus"] = name_of(result.settings.bus);
    object["address"] =
        result.settings.bus == bus_kind::i2c ? json(value_of(result.settings.address)) : json(nullptr);
    object["resolution_ns"] = nanoseconds(result.traits.resolution);
    object["duration_ns"] = nanoseconds(result.input_end);
    object["command_bytes"] = result.bytes[byte_kind::command];
    object["data_bytes"] = result.bytes[byte_kind::data];
    return object;
}

} // namespace

std::string json_report(const run_result& result) {
    json report;
    report["schema"] = schema_version;
    report["module"] = result.module->name;
    report["passed"] = result.outcome.passed;
    report["findings"] = findings_json(result, result.outcome.findings);
    report["allowed"] = findings_json(result, result.outcome.waived);
    report["timing"] = timing_json(result);
    report["state"] = state_json(result);
    report["input"] = input_json(result);
    return report.dump(2, ' ', false, json::error_handler_t::replace) + "\n";
}

} // namespace oledsim
