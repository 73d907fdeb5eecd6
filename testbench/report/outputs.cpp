#include "testbench/report/outputs.h"

#include "model/base/input_error.h"
#include "testbench/image/picture_file.h"
#include "testbench/image/render.h"
#include "testbench/report/gif.h"
#include "testbench/report/machine_reports.h"

#include <filesystem>

namespace oledsim {

run_outputs::run_outputs(const run_plan& plan, const output_paths& paths, bool vcd_scan) : paths_{paths} {
    for (const std::string& input : plan.files())
        files_.protect(input);
    for (const output_kind kind : all_output_kinds)
        if (paths[kind])
            texts_[kind] = &files_.add(*paths[kind]);
    if (paths[output_kind::bytes])
        bytes_.emplace(*texts_[output_kind::bytes]);
    serial_.out = texts_[output_kind::serial];
    if (paths[output_kind::vcd])
        vcd_.emplace(plan.settings.bus, *plan.module->part, vcd_scan);
    if (paths[output_kind::gif])
        timeline_.emplace(*plan.module, plan.settings.oscillator, false);
}

std::vector<observer*> run_outputs::observers() {
    std::vector<observer*> watchers;
    if (bytes_)
        watchers.push_back(&*bytes_);
    if (vcd_ && vcd_->helper() != nullptr)
        watchers.push_back(vcd_->helper());
    if (vcd_)
        watchers.push_back(&*vcd_);
    if (timeline_)
        watchers.push_back(&*timeline_);
    if (serial_.out != nullptr)
        watchers.push_back(&serial_);
    return watchers;
}

std::optional<std::string> run_outputs::write_difference(const run_result& result) {
    spooled_text*& text = texts_[output_kind::diff];
    const auto& failed = result.first_mismatch;
    if (!failed) {
        if (text != nullptr)
            files_.drop(*text);
        return std::nullopt;
    }
    std::optional<std::string> path = paths_[output_kind::diff];
    if (!path) {
        // Beside the other outputs, where CI keeps them, or else in the current folder.
        std::filesystem::path folder;
        for (const auto& other : paths_.values)
            if (other && folder.empty() && other->rfind("/dev/", 0) != 0)
                folder = std::filesystem::path{*other}.parent_path();
        path = (folder / std::filesystem::path{failed->name}.stem()).string() + ".diff.png";
        try {
            text = &files_.add(*path);
        } catch (const input_error&) {
            return std::nullopt; // nobody asked for it, so it must not hide the verdict
        }
    }
    text->write(encode_png(render_difference(failed->seen, failed->wanted, result.module->panel)));
    return path;
}

std::optional<std::string> run_outputs::write(const run_result& result) {
    const glass& panel = result.module->panel;
    const auto put = [&](output_kind kind, const auto& make) {
        if (texts_[kind] != nullptr)
            texts_[kind]->write(make());
    };
    put(output_kind::png,
        [&] { return encode_png(render_glass(result.pictured(), panel, usual_cell(panel))); });
    put(output_kind::pbm, [&] { return encode_pbm(result.pictured()); });
    put(output_kind::levels, [&] { return encode_levels(result.pictured()); });
    put(output_kind::json, [&] { return json_report(result); });
    put(output_kind::junit, [&] { return junit_report(result); });
    put(output_kind::gif, [&] {
        timeline_->finish(result.state);
        return encode_gif(*timeline_, panel);
    });
    if (bytes_)
        bytes_->on_boundary();
    if (vcd_)
        vcd_->write(result, *texts_[output_kind::vcd]);
    auto difference = write_difference(result);
    files_.commit();
    return difference;
}

} // namespace oledsim
