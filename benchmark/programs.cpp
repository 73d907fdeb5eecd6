// Whole processes, from start to exit. Their files go to the current folder.
#include "benchmark/measure.h"
#include "model/base/text.h"
#include "testbench/io/child_process.h"
#include "testbench/io/file_handle.h"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace oledsim::benchmark {
namespace {

using command_line = std::vector<std::string>;

/// Exit status 1 is only a verdict. Standard output goes to `output`.
seconds run(const command_line& command, std::string* output = nullptr) {
    const file_handle printed = file_handle::temporary();
    process_end end;
    const seconds taken = time_of([&] {
        end = child_process{command, {{printed.descriptor(), STDOUT_FILENO}}}.wait();
    });
    require(WIFEXITED(end.status) && WEXITSTATUS(end.status) <= 1, command[0] + " runs");
    if (output != nullptr) {
        output->resize(printed.size());
        printed.read_at(0, output->data(), output->size());
    }
    return taken;
}

/// The command and data bytes in what --bytes writes.
std::vector<std::string_view> bytes_of_log(std::string_view log) {
    std::vector<std::string_view> bytes;
    for (const std::string_view word : split(log, " \n"))
        if (word.size() == 2)
            bytes.push_back(word);
    return bytes;
}

/// The same in sigrok's annotations. I2C addresses and control bytes are left out, as the display drops them.
std::vector<std::string_view> bytes_of_annotations(std::string_view text) {
    std::vector<std::string_view> bytes;
    bool control_next = false;
    bool single = false;
    for (const std::string_view line : split(text, "\n")) {
        const std::string_view value = line.substr(line.rfind(' ') + 1);
        if (contains(line, "Address")) {
            control_next = true;
        } else if (value.size() == 2 && control_next) {
            single = value[0] >= '8';
            control_next = false;
        } else if (value.size() == 2) {
            bytes.push_back(value);
            control_next = single;
        }
    }
    return bytes;
}

void race_sigrok(const std::string& oledsim, const std::string& file, const command_line& decoder) {
    command_line sigrok{"sigrok-cli", "-i", file};
    sigrok.insert(sigrok.end(), decoder.begin(), decoder.end());
    std::string ours;
    std::string theirs;
    const auto times = race(3, {[&] {
                                    return run({oledsim, "run", file, "--bytes", "bytes.txt"});
                                },
                                [&] { return run(sigrok, &theirs); }});
    run({"cat", "bytes.txt"}, &ours);
    const auto bytes = bytes_of_log(ours);
    require(!bytes.empty() && bytes == bytes_of_annotations(theirs),
            "both decode the same bytes from " + file);
    print_row(std::filesystem::path{file}.filename(),
              fmt::format("{}; sigrok-cli {}", in_ms(times[0]), in_ms(times[1])),
              fmt::format("{:.0f} times as fast", times[1] / times[0]));
}

void make_vcd(const std::string& oledsim, const std::string& opening, int frames, const std::string& path) {
    std::ofstream{"frames.oled"} << script_of(opening, random_frames(frames));
    run({oledsim, "run", "frames.oled", "--vcd", path});
}

} // namespace

void against_sigrok(const std::string& oledsim, const std::string& captures) {
    const std::string i2c_lines = "i2c=address-write:data-write";
    if (std::filesystem::exists(captures)) {
        race_sigrok(oledsim, captures + "/stm32-i2c.sr", {"-P", "i2c:scl=SCL:sda=SDA", "-A", i2c_lines});
        race_sigrok(oledsim, captures + "/stm32-spi.sr",
                    {"-P", "spi:clk=CLK:mosi=MOSI:cs=CS", "-A", "spi=mosi-data"});
    } else {
        print_row("the STM32 captures", "not found in " + captures, "skipped");
    }
    make_vcd(oledsim, "bus i2c 400kHz", 100, "100-frames.vcd");
    std::string header;
    run({"head", "-n", "3", "100-frames.vcd"}, &header);
    require(contains(header, "$timescale 10 ns"), "downsampling by 10 gives sigrok-cli samples of 100 ns");
    race_sigrok(oledsim, "100-frames.vcd",
                {"-I", "vcd:downsample=10", "-P", "i2c:scl=scl:sda=sda", "-A", i2c_lines});
}

void against_the_limit(const std::string& oledsim, const std::string& captures) {
    const auto compare = [&](const std::string& file, command_line bare) {
        bare.push_back(file);
        const auto times = race(15, {[&] { return run({oledsim, "run", file}); }, [&] { return run(bare); }});
        print_row(std::filesystem::path{file}.filename(),
                  fmt::format("{}; {} {}", in_ms(times[0]), bare[0], in_ms(times[1])),
                  fmt::format("{:.1f} times as long", times[0] / times[1]));
    };
    // Each is of 100 MB.
    for (const auto& [name, opening, frames] : {std::tuple{"i2c.vcd", "bus i2c 400kHz", 304},
                                                {"i2c-too-fast.vcd", "bus i2c 1MHz", 308},
                                                {"spi.vcd", "bus spi4 8MHz", 400}}) {
        make_vcd(oledsim, opening, frames, name);
        compare(name, {"wc", "-l"});
    }
    if (!std::filesystem::exists(captures))
        return;
    compare(captures + "/stm32-i2c.sr", {"unzip", "-tq"});
    run({"sigrok-cli", "-i", captures + "/stm32-i2c.sr", "-O", "vcd", "-o", "stm32-i2c.vcd"});
    compare("stm32-i2c.vcd", {"wc", "-l"});
}

void short_runs(const std::string& oledsim, const std::string& traces) {
    std::ofstream{"day.oled"} << script_of("", random_frames(1)) << "cmd 29 00 00 07 07 01 2F\nwait 86400s\n";
    const auto times =
        race(21, {[&] {
                      return run({oledsim, "--version"});
                  },
                  [&] {
                      return run({oledsim, "run", traces + "/htoled-096-e-i2c-external-complete.oled"});
                  },
                  [&] {
                      return run({oledsim, "run", "day.oled"});
                  }});
    for (const auto& [what, time] :
         {std::pair{"a complete datasheet trace", times[1]}, {"a day of scrolling", times[2]}})
        print_row(what, fmt::format("{}; --version {}", in_ms(time), in_ms(times[0])),
                  fmt::format("{:.1f} times the start-up", time / times[0]));
}

void firmware_pace(const std::string& oledsim, const std::string& root) {
    constexpr seconds simulated{5};
    const auto build = [&](const std::string& name, const command_line& flags) {
        command_line compiler{"arm-none-eabi-gcc",
                              "-mthumb",
                              "-mcpu=cortex-m3",
                              "-DFAMILY=1",
                              "-ffreestanding",
                              "-nostdlib",
                              "-T",
                              root + "/examples/stm32/stm32.ld",
                              root + "/tests/firmware/stm32/display.c",
                              "-o",
                              name};
        compiler.insert(compiler.end(), flags.begin(), flags.end());
        run(compiler);
    };
    for (const auto& [what, flags] : {std::pair<std::string, command_line>{"a busy STM32, built with -O2",
                                                                           {"-O2", "-DBUS=I2C", "-DBUSY"}},
                                      {"the same, with -O0", {"-O0", "-DBUS=I2C", "-DBUSY"}},
                                      {"an idle STM32, 1 ms at a time", {"-O2", "-DBUS=I2C"}}}) {
        build("a.elf", flags);
        std::string report;
        const seconds taken = race(3, {[&] {
                                       return run({oledsim, "run", "a.elf", "--for", "5s"}, &report);
                                   }})[0];
        require(contains(report, "72 MHz") && contains(report, "PASS"), "the firmware draws, at 72 MHz");
        print_row(what, in_ms(taken) + " for 5 s", fmt::format("{:.1f} times real time", simulated / taken));
    }
}

void growing_input(const std::string& oledsim) {
    // Every clock period is a finding.
    make_vcd(oledsim, "bus i2c 1MHz", 320, "small.vcd");
    make_vcd(oledsim, "bus i2c 1MHz", 3200, "large.vcd");
    const auto check = [&](const std::string& name) -> contender {
        return [=] {
            return run({"time", "-q", "-f", "%M", "-o", name + ".kib", oledsim, "run", name + ".vcd"});
        };
    };
    const auto times = race(3, {check("small"), check("large")});
    const auto describe = [](const std::string& name, seconds time, const std::string& outcome) {
        double kibibytes = 0;
        std::ifstream{name + ".kib"} >> kibibytes;
        print_row(
            fmt::format("a failing VCD of {} MB", std::filesystem::file_size(name + ".vcd") / 1'000'000),
            fmt::format("{}, {:.1f} MiB at most", in_ms(time), kibibytes / 1024), outcome);
    };
    describe("small", times[0], "");
    describe("large", times[1], fmt::format("{:.1f} times as long", times[1] / times[0]));
}

} // namespace oledsim::benchmark
