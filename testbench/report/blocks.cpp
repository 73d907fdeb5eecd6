#include "testbench/report/terminal.h"

#include "testbench/image/render.h"

#include <fmt/format.h>

namespace oledsim {

namespace {

std::string framed(const std::vector<std::string>& rows, int width) {
    std::string rule;
    for (int x = 0; x < width; ++x)
        rule += "─";
    std::string text = "┌" + rule + "┐\n";
    for (const std::string& row : rows)
        text += "│" + row + "│\n";
    return text + "└" + rule + "┘\n";
}

/// Each character is two squares of pixels, one above the other, in their mean colours.
std::string draw_graded(const picture& light, const glass& panel, const terminal_style& style) {
    const rgb_image dots = render_glass(light, panel, {});
    const int side = (dots.width - 1) / std::max(style.columns - 2, 1) + 1;
    const auto mean = [&](int left, int top) {
        per_colour<int> sum{};
        for (int y = top; y < std::min(top + side, dots.height); ++y)
            for (int x = left; x < std::min(left + side, dots.width); ++x)
                sum = {sum[0] + dots.at(x, y).red, sum[1] + dots.at(x, y).green, sum[2] + dots.at(x, y).blue};
        return per_colour<int>{sum[0] / (side * side), sum[1] / (side * side), sum[2] / (side * side)};
    };
    static constexpr std::array<std::string_view, 5> shades{" ", "░", "▒", "▓", "█"};
    std::vector<std::string> rows;
    for (int y = 0; y < dots.height; y += 2 * side) {
        std::string& row = rows.emplace_back();
        for (int x = 0; x < dots.width; x += side) {
            const per_colour<int> upper = mean(x, y);
            const per_colour<int> lower = mean(x, y + side);
            const int brightness =
                *std::max_element(upper.begin(), upper.end()) + *std::max_element(lower.begin(), lower.end());
            row += style.colour ? style.paint(fmt::format("38;2;{};48;2;{}", fmt::join(upper, ";"),
                                                          fmt::join(lower, ";")),
                                              "▀")
                                : std::string{shades[std::min(brightness / 96, 4)]};
        }
    }
    return framed(rows, (dots.width + side - 1) / side);
}

} // namespace

std::string draw_blocks(const picture& light, const glass& panel, const terminal_style& style) {
    if (light.depth().is_graded())
        return draw_graded(light, panel, style);
    // By bit: upper left 1, upper right 2, lower left 4, lower right 8.
    static constexpr std::array<std::string_view, 16> quadrants{" ", "▘", "▝", "▀", "▖", "▌", "▞", "▛",
                                                                "▗", "▚", "▐", "▜", "▄", "▙", "▟", "█"};
    const int across = light.width() + 2 <= style.columns ? 1 : 2;
    const auto lit = [&](int x, int y) {
        return x < light.width() && y < light.height() && light.lit(x, y) ? 1 : 0;
    };
    std::vector<std::string> rows;
    for (int y = 0; y < light.height(); y += 2) {
        std::string row;
        for (int x = 0; x < light.width(); x += across) {
            const int right = x + across - 1;
            row += quadrants[lit(x, y) | lit(right, y) << 1 | lit(x, y + 1) << 2 | lit(right, y + 1) << 3];
        }
        const colour tint = panel.tint_of_row(y);
        rows.push_back(style.paint(fmt::format("38;2;{};{};{};40", tint.red, tint.green, tint.blue), row));
    }
    return framed(rows, (light.width() + across - 1) / across);
}

} // namespace oledsim
