#include "viewer/panes.h"

#include "model/base/text.h"
#include "testbench/run/bus_marks.h"

#include <fmt/format.h>

#include <cmath>

namespace oledsim {
namespace {

using edge_list = std::vector<pin_change>;

constexpr ImU32 trace_colour = IM_COL32(110, 220, 140, 255);
constexpr ImU32 now_colour = IM_COL32(255, 210, 40, 255);
constexpr ImU32 grid_colour = IM_COL32(255, 255, 255, 28);
constexpr ImU32 mark_colour = IM_COL32(190, 215, 255, 255);
constexpr ImU32 box_colour = IM_COL32(50, 80, 130, 255);
constexpr ImU32 broken_colour = IM_COL32(255, 70, 60, 110);

/// Wide enough for the broken interval, and for the few clocks before it.
picoseconds span_around(const timeline& run, const finding& found) {
    const edge_list& wires = run.wires();
    constexpr std::ptrdiff_t edges_before = 8;
    const auto next = run.edge_after(found.where.time);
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
void draw_trace(const plot& area, const timeline& run, pin which, float top, float bottom) {
    const edge_list& wires = run.wires();
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const auto y_of = [&](bool high) { return high ? top : bottom; };
    auto next = run.edge_after(area.from);
    bool high = (next == wires.begin() ? next : next - 1)->levels[which];
    float flat_from = area.corner.x;
    for (int column = 0; column < static_cast<int>(area.size.x); ++column) {
        const auto end =
            run.edge_after(area.from + from_seconds(in_seconds(area.span) * (column + 1) / area.size.x));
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
void draw_bytes(const plot& area, const timeline& run, float top, float bottom) {
    const edge_list& wires = run.wires();
    for (const pin which : data_pins)
        draw_trace(area, run, which, top, bottom);
    const float room = ImGui::CalcTextSize("00 ").x;
    auto edge = run.edge_after(area.from);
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

/// Ticks at round times, in milliseconds of the input's own clock.
void draw_axis(const plot& area, picoseconds clock_offset, float top) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const double least_step = in_seconds(area.span) * 1e3 * 8 * ImGui::GetFontSize() / area.size.x;
    const double decade = std::pow(10, std::floor(std::log10(least_step)));
    const double step = decade * (least_step <= 2 * decade ? 2 : least_step <= 5 * decade ? 5 : 10);
    const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step) + 1e-9)));
    const double first = std::ceil(in_seconds(area.from + clock_offset) * 1e3 / step);
    for (int tick = 0; tick < 64; ++tick) {
        const double milliseconds = (first + tick) * step;
        const float x = area.x_of(from_seconds(milliseconds / 1e3) - clock_offset);
        const std::string label = fmt::format("{:.{}f} ms", milliseconds + 0.0, decimals);
        if (x + ImGui::CalcTextSize(label.c_str()).x >= area.corner.x + area.size.x)
            return;
        canvas.AddLine({x, area.corner.y}, {x, top + ImGui::GetFontSize()}, grid_colour);
        canvas.AddText({x + 3, top}, ImGui::GetColorU32(ImGuiCol_TextDisabled), label.c_str());
    }
}

/// Each in its box with as much of its text as fits. START and STOP have a line of their own.
void draw_marks(const plot& area, const std::vector<bus_mark>& marks, float top) {
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const float height = ImGui::GetFontSize() + 2;
    float free_from = area.corner.x;
    for (const bus_mark& mark : marks) {
        const float left = area.x_of(mark.from);
        const float right = area.x_of(mark.to);
        std::string text = to_text(mark);
        const auto width = [&] { return ImGui::CalcTextSize(text.c_str()).x; };
        if (mark.to < area.from || mark.from > area.from + area.span)
            continue;
        if (mark.from == mark.to) {
            canvas.AddLine({left, top}, {left, top + 2 * height}, mark_colour);
            const float x = mark.what == mark_kind::stop ? left - width() - 2 : left + 2;
            if (x >= free_from && x + width() <= area.corner.x + area.size.x) {
                canvas.AddText({x, top + height}, mark_colour, text.c_str());
                free_from = x + width();
            }
            continue;
        }
        const bool is_answer = mark.what == mark_kind::ack || mark.what == mark_kind::nack;
        if (width() > right - left)
            text.resize(is_answer ? 1 : 2);
        canvas.AddRectFilled({left + 1, top}, {std::max(right - 1, left + 2), top + height},
                             mark.what == mark_kind::nack ? broken_colour : box_colour, 3);
        if (width() <= right - left)
            canvas.AddText({(left + right - width()) / 2, top + 1}, mark_colour, text.c_str());
    }
}

void draw_lanes(const plot& area, const timeline& run, bus_kind bus, float names_at) {
    std::vector<pin> lanes = pins_of(bus);
    lanes.erase(std::find(lanes.begin(), lanes.end(), pin::d1), lanes.end());
    const float lane = area.size.y / static_cast<float>(lanes.size());
    float top = area.corner.y;
    for (const pin which : lanes) {
        ImGui::GetWindowDrawList()->AddText(
            {names_at, top + (lane - ImGui::GetFontSize()) / 2}, ImGui::GetColorU32(ImGuiCol_Text),
            which == pin::d0 ? "D7-D0" : upper(role_name(which, bus)).c_str());
        if (which == pin::d0)
            draw_bytes(area, run, std::floor(top + lane * 0.1F), std::floor(top + lane * 0.9F));
        else
            draw_trace(area, run, which, std::floor(top + lane * 0.2F), std::floor(top + lane * 0.8F));
        top += lane;
    }
}

} // namespace

void waveform_pane::follow(const playback& player) {
    const timeline& run = player.run().history;
    if (std::exchange(followed_time_, player.time()) != player.time())
        pan_ = {};
    if (std::exchange(followed_choice_, player.choices()) == player.choices())
        return;
    pan_ = {};
    if (player.selected() != nullptr) {
        span_ = span_around(run, *player.selected());
    } else if (const listing_entry* entry = player.chosen_entry()) {
        // It is known when its first byte ended. Of a run of data, only the start is shown.
        const bus_kind bus = player.run().result().settings.bus;
        const std::vector<bus_mark> marks =
            marks_between(run, bus, entry->where.time - 1ns, entry->where.time);
        const auto first = std::find_if(marks.begin(), marks.end(), [&](const bus_mark& each) {
            return each.to >= entry->where.time && each.from < entry->where.time;
        });
        const picoseconds byte =
            first != marks.end() ? std::min<picoseconds>(first->to - first->from, 10ms) : 10us;
        const picoseconds from = entry->where.time - 3 * byte;
        span_ = std::max<picoseconds>(std::min(entry->done, from + 12 * byte) + 2 * byte - from, 10ns);
        pan_ = from + span_ / 2 - player.time();
    }
}

void waveform_pane::draw(const playback& player) {
    const timeline& run = player.run().history;
    if (run.wires().empty() || (run.wires_cut_short() && player.time() > run.wires().back().time)) {
        wrapped_text("The edges of so long a run are kept only for its first part.");
        return;
    }
    follow(player);
    const bus_kind bus = player.run().result().settings.bus;
    const finding* found = player.selected();
    const bool is_broken = found != nullptr && found->measured;
    if (is_broken)
        wrapped_text(fmt::format("{}: {}", name_of(found->code), to_text(*found->measured)),
                     colour_of(severity::error));
    else if (ImGui::GetContentRegionAvail().y > 10 * ImGui::GetFontSize())
        wrapped_text(player.run().result().traits.scope == timing_scope::all
                         ? "The wheel zooms, and dragging pans."
                         : "This input has no edges of its own, so these are made up.",
                     ImGui::GetColorU32(ImGuiCol_TextDisabled));

    const float font = ImGui::GetFontSize();
    const float below = (bus == bus_kind::i2c ? 3 : 2) * (font + 3);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 room{
        std::max(ImGui::GetContentRegionAvail().x, 5 * font),
        std::max(ImGui::GetContentRegionAvail().y, below + font * (bus == bus_kind::i2c ? 3.0F : 6.0F))};
    const ImVec2 size{room.x - 3.5F * font, room.y - below};
    ImGui::InvisibleButton("traces", room);
    if (const float wheel = ImGui::IsItemHovered() ? ImGui::GetIO().MouseWheel : 0; wheel != 0)
        span_ = std::clamp<picoseconds>(
            from_seconds(in_seconds(span_) * std::pow(0.7, std::clamp(wheel, -9.0F, 9.0F))), 10ns, 100s);
    if (ImGui::IsItemActive())
        pan_ -= from_seconds(in_seconds(span_) * ImGui::GetIO().MouseDelta.x / size.x);
    const plot area{{corner.x + 3.5F * font, corner.y}, size, player.time() + pan_ - span_ / 2, span_};

    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    const float bottom = area.corner.y + area.size.y;
    draw_axis(area, player.run().shown_time({}), corner.y + room.y - font);
    if (is_broken)
        canvas.AddRectFilled({std::min(area.x_of(found->where.time - std::chrono::abs(*found->measured)),
                                       area.x_of(found->where.time) - 2),
                              area.corner.y},
                             {area.x_of(found->where.time), bottom}, broken_colour);
    if (std::chrono::abs(pan_) < span_ / 2)
        canvas.AddLine({area.x_of(player.time()), area.corner.y}, {area.x_of(player.time()), bottom},
                       now_colour);
    draw_lanes(area, run, bus, corner.x);
    draw_marks(area, marks_between(run, bus, area.from, area.from + area.span), bottom + 1);
}

} // namespace oledsim
