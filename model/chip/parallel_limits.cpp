// The AC tables of the 6800 and 8080 buses: Tables 13-2 and 13-3 of the SSD1305, SSD1306, SSD1309, SSD1322
// and SSD1351; SSD1315 9-2, 9-3; SSD1316 and SSD1327 12-2, 12-3; SSD1325 25, 26; SSD1331 19, 20; SH1106
// p37-40; SH1107 p48-51.
#include "model/base/text.h"
#include "model/chip/table_writing.h"

namespace oledsim::tables {
namespace {

constexpr int none = -1;

constexpr std::array columns{interval::par_cycle,      interval::par_read_cycle,  interval::par_dc_setup,
                             interval::par_dc_hold,    interval::par_data_setup,  interval::par_data_hold,
                             interval::par_data_width, interval::par_write_pulse, interval::par_read_pulse,
                             interval::par_write_idle, interval::par_read_idle,   interval::par_access,
                             interval::par_read_hold,  interval::par_release,     interval::par_rise};

struct sheet_row {
    std::string_view chips;
    /// Nothing for both.
    std::optional<bus_kind> bus;
    double vdd_from;
    /// Nanoseconds, by `columns`.
    std::array<int, columns.size()> figures;
};

constexpr bus_kind m68 = bus_kind::m6800;
constexpr bus_kind i80 = bus_kind::i8080;

// clang-format off
constexpr std::array<sheet_row, 24> rows{{
    //                             cycle  read   as  ah dsw dhw    dw pwlw pwlr pwhw pwhr  acc   dhr   oh edge
    {"SSD1306 SSD1306B", m68, 0,   {300, none,  5,  0, 40,  7, none,  60, 120,  60,  60, 140,   20,  70, 40}},
    {"SSD1305",          m68, 0,   {300, none,  0,  0, 40,  7, none,  60, 120,  60,  60, 140,   20,  70, 40}},
    {"SSD1309",          m68, 0,   {300, none, 20,  0, 40, 20,   80,  60, 120,  60,  60, 140,   20,  70, 40}},
    {"SSD1315",          m68, 0,   {300, none,  5,  0, 40, 20, none,  60, 180,  60,  60, 180,   20,  70, 40}},
    {"SSD1316",          m68, 0,   {300, none, 10,  0, 40,  7, none,  60, 120,  60,  60, 140,   20,  70, 40}},
    {"SSD1322",          m68, 0,   {300, none, 10,  0, 40,  7, none,  60, 120,  60,  60, 140,   20,  70, 15}},
    {"SSD1325",          m68, 0,   {300, none,  0,  0, 40, 15, none,  60, 120,  60,  60, 140,   20,  70, 15}},
    {"SSD1327",          m68, 0,   {300, none, 10,  0, 40, 44, none,  60, 120,  60,  60, 250,   20,  70, 15}},
    {"SSD1327",          m68, 2.1, {300, none, 10,  0, 40, 20, none,  60, 120,  60,  60, 140,   20,  70, 15}},
    {"SSD1331",          m68, 0,   {130,  200,  0, 10, 40, 10, none,  60, 100,  60, 100, 140, none,  70, 15}},
    {"SSD1351",          m68, 0,   {300,  320, 24,  0, 40,  7, none,  60, 120,  60,  60, 140,   20,  70, 15}},
    {"SSD1306 SSD1306B SSD1305 SSD1316",
                         i80, 0,   {300, none, 10,  0, 40,  7, none,  60, 120,  60,  60, 140,   20,  70, 40}},
    {"SSD1309",          i80, 0,   {300, none, 20,  0, 40, 15,   70,  60, 120,  60,  60, 140,   20,  70, 40}},
    {"SSD1315",          i80, 0,   {300, none, 10,  0, 40, 20, none,  60, 180,  60,  60, 180,   20,  70, 40}},
    {"SSD1322",          i80, 0,   {300, none, 10,  0, 40,  7, none,  60, 150,  60,  60, 140,   20,  70, 15}},
    {"SSD1325",          i80, 0,   {300, none, 10,  0, 40, 15, none,  60, 120,  60,  60, 140,   20,  70, 15}},
    {"SSD1327",          i80, 0,   {300, none, 30,  0, 20, 42, none,  60, 150,  60,  60, 140,   20,  70, 15}},
    {"SSD1327",          i80, 2.1, {300, none, 18,  0, 14, 20, none,  60, 150,  60,  60, 140,   20,  70, 15}},
    {"SSD1331",          i80, 0,   {130, none, 10,  0, 40, 10, none,  60, 150,  60,  60, 140,   20,  70, 15}},
    {"SSD1351",          i80, 0,   {300, none, 10,  0, 40,  7, none,  60, 150,  60,  60, 140,   20,  46, 15}},
    {"SH1106",           {},  0,   {600, none,  0,  0, 80, 30, none, 200, 240, 200, 200, 280,   20, 140, 30}},
    {"SH1107",           {},  0,   {300, none,  0,  0, 40, 30, none, 100, 120, 100, 100, 280,   10,  70, 15}},
    {"SH1106 SH1107",    {},  2.4, {300, none,  0,  0, 40, 15, none, 100, 120, 100, 100, 140,   10,  70, 15}},
    {"SSD1312",          {},  0,   {none, none, none, none, none, none, none, none, none, none, none, none, none, none, none}},
}};
// clang-format on

constexpr std::string_view promise_cs_strobe = "SSD1305 SSD1325 SSD1331 SH1106 SH1107";

timing_table table_of(const sheet_row& row, bus_kind bus, const chip& part) {
    timing_table table{bus, {row.vdd_from}, {}, {}};
    for (std::size_t i = 0; i < columns.size(); ++i) {
        time_limit& limit = table.limits[columns[i]];
        if (row.figures[i] != none)
            (is_maximum(columns[i]) ? limit.max : limit.min) = std::chrono::nanoseconds{row.figures[i]};
    }
    table.limits[interval::par_fall] = table.limits[interval::par_rise];
    // Only the SSD sheets have rows for CS#.
    if (row.bus == bus_kind::i8080) {
        table.limits[interval::par_cs_setup].min = table.limits[interval::par_cs_hold].min = 0ns;
        table.limits[interval::par_cs_free].min = 20ns;
    }
    table.limits[interval::reset_low] =
        select_table(part.timing, bus_kind::spi4, table.vdd_from).limits[interval::reset_low];
    return table;
}

} // namespace

void add_parallel_buses(chip& c) {
    c.promises_cs_strobe = is_among(c.name, promise_cs_strobe);
    for (const bus_kind bus : {bus_kind::m6800, bus_kind::i8080}) {
        c.buses.push_back(bus);
        for (const sheet_row& row : rows)
            if (is_among(c.name, row.chips) && row.bus.value_or(bus) == bus)
                c.timing.push_back(table_of(row, bus, c));
    }
}

} // namespace oledsim::tables
