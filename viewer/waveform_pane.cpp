#include "viewer/panes.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <cmath>

namespace oledsim {
namespace {

using edge_list = std::vector<pin_change>;

constexpr ImU32 trace_colour = IM_COL32(110, 220, 140, 255);
constexpr ImU32 now_colour = IM_COL32(255, 210, 40, 255);
constexpr ImU32 broken_colour = IM_COL32(255, 70, 60, 110);

/// The first change after `time`.
edge_list::const_iterator after(const edge_list& wires, picoseconds time) {
    return std::partition_point(wires.begin(), wires.end(),
                                [&](const pin_change& c) { return c.time <= time; });
}

/// Wide enough for the broken interval, and for the few clocks before it.
picoseconds span_around(const edge_list& wires, const finding& found) {
    constexpr std::ptrdiff_t edges_before = 8;
    const auto next = after(wires, found.where.time);
    const picoseconds context =
        next - wires.begin() > edges_before ? found.where.time - (next - edges_before)->time : 5us;
    const picoseconds length = std::min<picoseconds>(found.measured.value_or(picoseconds{}), 1s);
    return std::max(4 * length, 2 * std::clamp<picoseconds>(context, 10ns,
                                                            length > picoseconds{}
                                                                ? std::max<picoseconds>(100 * length, 10ns)
                                                                : 100us));
}

struct plot {
    ImVec2 corner;
    ImVec2 size;
    picoseconds from;
    picoseconds span;

    float x_of(picoseconds time) const {
        return corner.x + size.x * std::clamp(static_cast<float>(in_seconds(time - from) / in_seconds(span)),
                                              0.0F, 1.0F);
    }
};

/// One look-up for each column of pixels, so that the cost does not depend on the number of edges.
void draw_trace(const plot& area, const edge_list& wires, pin which, float top, float bottom) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const auto y_of = [&](bool high) { return high ? top : bottom; };
    auto next = after(wires, area.from);
    bool high = (next == wires.begin() ? next : next - 1)->levels[which];
    float flat_from = area.corner.x;
    for (int column = 0; column < static_cast<int>(area.size.x); ++column) {
        const auto end =
            after(wires, area.from + from_seconds(in_seconds(area.span) * (column + 1) / area.size.x));
        const bool moved = std::any_of(next, next + std::min<std::ptrdiff_t>(end - next, 64),
                                       [&](const pin_change& c) { return c.levels[which] != high; });
        if (end == next || (!moved && (end - 1)->levels[which] == high)) {
            next = end;
            continue;
        }
        const float x = area.corner.x + static_cast<float>(column);
        canvas.AddLine({flat_from, y_of(high)}, {x, y_of(high)}, trace_colour);
        canvas.AddLine({x, top}, {x, bottom}, trace_colour);
        high = (end - 1)->levels[which];
        flat_from = x;
        next = end;
    }
    canvas.AddLine({flat_from, y_of(high)}, {area.corner.x + area.size.x, y_of(high)}, trace_colour);
}

/// D7 to D0 as one lane, with each value that there is room for.
void draw_bytes(const plot& area, const edge_list& wires, float top, float bottom) {
    for (const pin which : data_pins)
        draw_trace(area, wires, which, top, bottom);
    const float room = ImGui::CalcTextSize("00 ").x;
    auto edge = after(wires, area.from);
    std::uint8_t value = (edge == wires.begin() ? edge : edge - 1)->levels.byte();
    float since = area.corner.x;
    for (int looked_at = 0; since < area.corner.x + area.size.x && looked_at < 4000; ++edge, ++looked_at) {
        if (edge != wires.end() && edge->levels.byte() == value)
            continue;
        const float x = edge != wires.end() ? area.x_of(edge->time) : area.corner.x + area.size.x;
        if (x - since > room)
            ImGui::GetWindowDrawList()->AddText(
                {(since + x - room) / 2 + 2, (top + bottom - ImGui::GetFontSize()) / 2}, trace_colour,
                fmt::format("{:02X}", value).c_str());
        if (edge == wires.end())
            return;
        since = x;
        value = edge->levels.byte();
    }
}

} // namespace

void waveform_pane::draw(const playback& player) {
    const edge_list& wires = player.run().history.wires();
    const finding* found = player.selected();
    if (found != nullptr && found != fitted_to_)
        span_ = span_around(wires, *found);
    fitted_to_ = found;
    if (wires.empty() || (player.run().history.wires_cut_short() && player.time() > wires.back().time)) {
        wrapped_text("The edges of so long a run are kept only for its first part.");
        return;
    }
    const bool real = player.run().result().traits.scope == timing_scope::all;
    ImGui::TextDisabled("%s across; the wheel zooms%s", to_text(span_).c_str(),
                        real ? "" : ". This input has no edges of its own, so these are made up");

    const float font = ImGui::GetFontSize();
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 room{std::max(ImGui::GetContentRegionAvail().x, 5 * font),
                      std::max(ImGui::GetContentRegionAvail().y, 5 * font)};
    ImGui::InvisibleButton("traces", room);
    if (const float wheel = ImGui::IsItemHovered() ? ImGui::GetIO().MouseWheel : 0; wheel != 0)
        span_ = std::clamp<picoseconds>(
            from_seconds(in_seconds(span_) * std::pow(0.7, std::clamp(wheel, -9.0F, 9.0F))), 10ns, 100s);
    const plot area{{corner.x + 3.5F * font, corner.y + 1.3F * font},
                    {room.x - 3.5F * font, room.y - 1.3F * font},
                    player.time() - span_ / 2,
                    span_};

    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const float bottom = area.corner.y + area.size.y;
    if (found != nullptr && found->measured) {
        const float left = area.x_of(found->where.time - *found->measured);
        canvas.AddRectFilled({std::min(left, area.x_of(found->where.time) - 2), area.corner.y},
                             {area.x_of(found->where.time), bottom}, broken_colour);
        canvas.AddText({left, corner.y}, colour_of(severity::error),
                       fmt::format("{}: {}", name_of(found->code), to_text(*found->measured)).c_str());
    }
    canvas.AddLine({area.x_of(player.time()), area.corner.y}, {area.x_of(player.time()), bottom}, now_colour);

    const bus_kind bus = player.run().result().settings.bus;
    std::vector<pin> lanes = pins_of(bus);
    lanes.erase(std::find(lanes.begin(), lanes.end(), pin::d1), lanes.end());
    const float lane = area.size.y / static_cast<float>(lanes.size());
    float top = area.corner.y;
    for (const pin which : lanes) {
        canvas.AddText({corner.x, top + (lane - font) / 2}, ImGui::GetColorU32(ImGuiCol_Text),
                       which == pin::d0 ? "D7-D0" : upper(role_name(which, bus)).c_str());
        if (which == pin::d0)
            draw_bytes(area, wires, std::floor(top + lane * 0.1F), std::floor(top + lane * 0.9F));
        else
            draw_trace(area, wires, which, std::floor(top + lane * 0.2F), std::floor(top + lane * 0.8F));
        top += lane;
    }
}

} // namespace oledsim
