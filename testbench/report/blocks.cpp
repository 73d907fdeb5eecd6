#include "testbench/report/terminal.h"

#include <fmt/format.h>

namespace oledsim {

std::string draw_blocks(const picture& light, const glass& panel, const terminal_style& style) {
    // By bit: upper left 1, upper right 2, lower left 4, lower right 8.
    static constexpr std::array<std::string_view, 16> quadrants{" ", "▘", "▝", "▀", "▖", "▌", "▞", "▛",
                                                                "▗", "▚", "▐", "▜", "▄", "▙", "▟", "█"};
    const int across = light.width() + 2 <= style.columns ? 1 : 2;
    const auto lit = [&](int x, int y) {
        return x < light.width() && y < light.height() && light.lit(x, y) ? 1 : 0;
    };
    std::string rule;
    for (int x = 0; x < light.width(); x += across)
        rule += "─";
    std::string text = "┌" + rule + "┐\n";
    for (int y = 0; y < light.height(); y += 2) {
        std::string row;
        for (int x = 0; x < light.width(); x += across) {
            const int right = x + across - 1;
            row += quadrants[lit(x, y) | lit(right, y) << 1 | lit(x, y + 1) << 2 | lit(right, y + 1) << 3];
        }
        const colour tint = panel.tint_of_row(y);
        text +=
            "│" + style.paint(fmt::format("38;2;{};{};{};40", tint.red, tint.green, tint.blue), row) + "│\n";
    }
    return text + "└" + rule + "┘\n";
}

} // namespace oledsim
