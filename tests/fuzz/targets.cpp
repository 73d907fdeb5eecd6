#include "tests/fuzz/targets.h"

#include "model/base/input_error.h"
#include "testbench/image/picture_file.h"
#include "testbench/input/capture/readers.h"
#include "testbench/input/formats.h"
#include "testbench/input/program/firmware_image.h"
#include "testbench/input/script/script_reader.h"
#include "testbench/input/source/listing.h"
#include "testbench/report/machine_reports.h"
#include "testbench/report/terminal.h"
#include "testbench/run/simulate.h"
#include "tests/support/places.h"
#include "tests/support/zip_of.h"

#ifdef HAS_BRIDGES
#include "bridges/common/symbols.h"
#include "model/base/text.h"
#endif

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <numeric>

namespace oledsim::test {
namespace {

/// An archive's checksums would stop every mutation, so the fuzzer sees its members bare: each is this mark,
/// a line with its name, and its content.
constexpr std::string_view member_mark = "\n@@";
constexpr std::size_t largest_seed = 16384;

std::optional<fuzz_target> target_for(const input_format& format) {
    static const std::map<std::string_view, fuzz_target> targets{{".oled script", fuzz_target::script},
                                                                 {"C listing", fuzz_target::listing},
                                                                 {"hex dump", fuzz_target::log},
                                                                 {"byte log", fuzz_target::log},
                                                                 {"sigrok annotations", fuzz_target::log},
                                                                 {"Saleae table", fuzz_target::log},
                                                                 {"Linux I2C trace", fuzz_target::log},
                                                                 {"DSView decoder export", fuzz_target::log},
                                                                 {"I2C transfers in hex", fuzz_target::log},
                                                                 {"VCD", fuzz_target::vcd},
                                                                 {"waveform CSV", fuzz_target::csv},
                                                                 {"sigrok .sr", fuzz_target::archive},
                                                                 {"DSView .dsl", fuzz_target::archive},
                                                                 {"Saleae .sal", fuzz_target::archive}};
    const auto found = targets.find(format.name);
    return found != targets.end() ? std::optional{found->second} : std::nullopt;
}

std::string packed(std::string_view bare) {
    std::vector<std::pair<std::string, std::string>> members;
    for (std::size_t at = bare.find(member_mark); at != std::string_view::npos && members.size() < 16;) {
        const std::size_t begin = at + member_mark.size();
        at = bare.find(member_mark, begin);
        const std::string_view member = bare.substr(begin, at - begin);
        if (const std::size_t end = member.find('\n'); end > 0 && end < 100 && member.find('\0') > end)
            members.emplace_back(member.substr(0, end), member.substr(end + 1));
    }
    return members.empty() ? "" : zip_of(members);
}

/// A few lines of script can ask for minutes of honest work, which a fuzzer would take for a hang.
class work_limit : public observer {
    void on_byte(const origin& /*where*/, byte_kind /*kind*/, std::uint8_t /*value*/,
                 const controller& /*state*/) override {
        if (++bytes_ > 3000)
            throw input_error{"enough"};
    }

    int bytes_ = 0;
};

void run_and_report(fuzz_target target, const std::string& content) {
    static const scratch folder;
    if (target_for(detect_format(input_file{"input", content})) != target)
        return;
    run_options options;
    options.input = folder.write("input", content);
    const run_plan plan{options};
    work_limit limit;
    traffic_listing listing;
    const run_result result =
        simulate(plan, {&limit, &listing}, [](double /*done*/) { throw input_error{"enough"}; });
    listing.finish();
    text_report(result, {}, &plan);
    decoded_listing(result, listing.entries(), {});
    json_report(result);
    junit_report(result);
}

void read_statements(std::string_view text) {
    const input_file file{"input", text};
    const auto script = read_script(file);
    for (statement each; script->next(each);)
        each.steps.clear();
}

/// To open a log is to read all of it.
void read_log(std::string_view text) {
    static const input_options options;
    auto file = std::make_unique<input_file>("input", text);
    if (const input_format& format = detect_format(*file); target_for(format) == fuzz_target::log)
        format.open({std::move(file), options, {volts{3.3}, volts{3.3}}});
}

void read_samples(waveform_reader reader, std::string_view bytes) {
    const input_file file{"input", bytes};
    waveform_options options;
    options.bus = all_buses[bytes.size() % all_buses.size()];
    const auto source = reader(file, options);
    std::vector<int> channels(std::min(source->info().channels.size(), pins_of(*options.bus).size()));
    std::iota(channels.begin(), channels.end(), 0);
    channels.resize(is_parallel(*options.bus) ? all_pins.size() : serial_pins.size(), -1);
    source->select(channels);
    for (int chunks = 0; chunks < 20; ++chunks)
        if (waveform_chunk chunk; !source->read(chunk))
            return;
}

void read_archive(std::string_view bare) {
    read_samples(contains(bare, "meta.json")  ? read_saleae
                 : contains(bare, "@@header") ? read_dsview
                                              : read_sigrok,
                 packed(bare));
}

void read_elf([[maybe_unused]] std::string_view bytes) {
#ifdef HAS_BRIDGES
    const bridge::elf_file file{std::string{bytes}};
    bridge::symbols names{&file};
    for (const bridge::segment& each : file.segments())
        names.at(each.address + static_cast<std::uint32_t>(each.bytes.size() / 2));
#endif
}

void read_messages(std::string_view stream) {
    std::vector<pin_change> edges;
    while (const std::optional<message> next = take_message(stream)) {
        next->copy_records(edges);
        next->text(next->number % 8);
    }
}

void light_module(std::string_view toml) {
    const module_spec spec = parse_module(toml, "input");
    display oled{spec};
    pin_port port{oled, spec.buses.front()};
    for (const int byte : {0x8D, 0x14, 0xA5, 0xAF})
        oled.write(1ms, byte_kind::command, static_cast<std::uint8_t>(byte));
    draw_blocks(port.finish(1ms), spec.panel, {});
}

/// Two bytes choose the board. Each further byte is five pin levels and how long to wait before them, or,
/// with its top three bits set, has the next byte clocked out whole so that commands are within reach.
void wiggle_pins(std::string_view bytes) {
    static const std::vector<module_spec> modules = [] {
        std::vector<module_spec> all;
        for (const std::string& name : builtin_module_names())
            all.push_back(builtin_module(name));
        return all;
    }();
    if (bytes.size() < 2)
        return;
    const auto at = [&](std::size_t i) -> unsigned { return static_cast<std::uint8_t>(bytes[i]); };
    const module_spec& spec = modules[at(0) % modules.size()];
    const bus_kind bus = spec.buses[at(1) % spec.buses.size()];
    display oled{spec};
    pin_port port{oled, bus};
    picoseconds now{};
    pin_levels levels = pin_levels::idle(bus);
    port.begin_input(now, {(at(1) & 0x80) != 0 ? 100ns : 0ns, timing_scope::all, (at(1) & 0x40) != 0},
                     levels);
    const auto set = [&](picoseconds wait, pin_levels next) { port.drive(now += wait, levels = next); };
    constexpr std::array<picoseconds, 7> waits{0ns, 10ns, 100ns, 1us, 10us, 1ms, 150ms};
    for (std::size_t i = 2; i + 1 < bytes.size(); ++i) {
        if (at(i) >> 5 < waits.size()) {
            set(waits[at(i) >> 5], pin_levels{at(i) & 0x1F}.with(pin::read, (at(i) & 2) != 0));
            continue;
        }
        const unsigned word = bus == bus_kind::i2c ? at(i + 1) << 1 | 1 : (at(i) & 1) << 8 | at(i + 1);
        ++i;
        if (is_parallel(bus)) {
            const pin_levels ready = pin_levels::idle(bus)
                                         .with(pin::cs_n, false)
                                         .with(pin::dc, word >> 8 != 0)
                                         .with_byte(static_cast<std::uint8_t>(word));
            for (const bool strobes : {false, true, false})
                set(1us, ready.with(pin::clock, ready[pin::clock] != strobes));
            continue;
        }
        for (int bit = bus == bus_kind::spi4 ? 7 : 8; bit >= 0; --bit) {
            set(1us, levels.with(pin::clock, false).with(pin::data, (word >> bit & 1) != 0));
            set(2us, levels.with(pin::clock, true));
        }
    }
    port.finish(now);
}

void save_seed(fuzz_target target, const std::string& content) {
    const char* const seeds = std::getenv("OLEDSIM_SEEDS");
    if (seeds == nullptr || content.size() > largest_seed)
        return;
    const auto folder = std::filesystem::path{seeds} / name_of(target);
    std::filesystem::create_directories(folder);
    std::ofstream{folder / fmt::format("{:x}", std::hash<std::string>{}(content)), std::ios::binary}
        << content;
}

} // namespace

std::optional<fuzz_target> find_fuzz_target(std::string_view name) {
    const auto index =
        std::find(fuzz_target_names.begin(), fuzz_target_names.end(), name) - fuzz_target_names.begin();
    return index < static_cast<std::ptrdiff_t>(fuzz_target_names.size())
               ? std::optional{static_cast<fuzz_target>(index)}
               : std::nullopt;
}

void exercise(fuzz_target target, std::string_view bytes) {
    try {
        switch (target) {
        case fuzz_target::module: return light_module(bytes);
        case fuzz_target::picture: {
            static const std::array specs{builtin_module(default_module_name),
                                          builtin_module("ssd1331-96x64")};
            return void(read_picture(input_file{"input", bytes}, specs[bytes.size() % 2]));
        }
        case fuzz_target::script_reader: return read_statements(bytes);
        case fuzz_target::log_reader: return read_log(bytes);
        case fuzz_target::vcd_reader: return read_samples(read_vcd, bytes);
        case fuzz_target::csv_reader: return read_samples(read_waveform_csv, bytes);
        case fuzz_target::archive_reader: return read_archive(bytes);
        case fuzz_target::hex: return void(read_firmware(input_file{"input", bytes}));
        case fuzz_target::elf: return read_elf(bytes);
        case fuzz_target::bridge: return read_messages(bytes);
        case fuzz_target::evaluator: return void(run_listing(input_file{"<input>", bytes}, {}, 3000));
        case fuzz_target::pins: return wiggle_pins(bytes);
        case fuzz_target::archive: return run_and_report(target, packed(bytes));
        default: return run_and_report(target, std::string{bytes});
        }
    } catch (const input_error&) {
        return;
    }
}

void keep_as_seed(const std::string& path) {
    if (std::getenv("OLEDSIM_SEEDS") == nullptr)
        return;
    const auto target = target_for(detect_format(input_file{path}));
    if (target && target != fuzz_target::archive)
        save_seed(*target, read_file(path));
    if (target == fuzz_target::listing)
        save_seed(fuzz_target::evaluator, read_file(path));
}

void keep_as_seed(const std::vector<std::pair<std::string, std::string>>& archive_members) {
    std::string bare;
    for (const auto& [name, content] : archive_members)
        bare += fmt::format("{}{}\n{}", member_mark, name, content);
    save_seed(fuzz_target::archive, bare);
}

} // namespace oledsim::test
