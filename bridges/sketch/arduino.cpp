#include "bridges/sketch/guests.h"
#include "bridges/sketch/ino.h"
#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/io/helper_program.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::sketch {
namespace {

namespace fs = std::filesystem;
using words = std::vector<std::string>;

/// Without optimisation, an endless loop stays one and every call has its line.
constexpr std::string_view common_flags =
    "-c -pipe -w -O0 -fno-pie -fno-omit-frame-pointer -ffunction-sections "
    "-fdata-sections -fdiagnostics-color=never -Ulinux -Uunix -DARDUINO=10819";
constexpr std::string_view cpp_flags = "-x c++ -std=gnu++17 -fpermissive -Wno-narrowing";
constexpr std::string_view c_flags = "-x c -std=gnu11";
constexpr std::string_view link_flags = "-no-pie -Wl,--gc-sections";

/// What these hold is in Arduino.h. The odd spellings work on Windows.
constexpr std::string_view parts_of_the_core =
    "arduino.h WProgram.h Print.h Printable.h HardwareSerial.h pins_arduino.h wiring_private.h "
    "avr/pgmspace.h avr/io.h "
    "avr/interrupt.h util/delay.h stdlib_noniso.h esp_system.h esp_timer.h esp_log.h esp_sleep.h esp32-hal.h "
    "freertos/FreeRTOS.h freertos/task.h freertos/semphr.h";

void add(words& command, std::string_view more) {
    for (const std::string_view word : split(more))
        command.emplace_back(word);
}

words compiler() {
    const char* const chosen = std::getenv("CXX");
    words command;
    add(command, chosen != nullptr && !trim(chosen).empty() ? chosen : "c++");
    return command;
}

/// The headers that are not worth a file of their own.
fs::path make_small_headers(const build_cache& cache) {
    for (const std::string_view name : split(parts_of_the_core))
        cache.keep("include/" + std::string{name}, "#include <Arduino.h>\n");
    for (const std::string name : {"Wire.h", "SPI.h"})
        cache.keep("include/" + lower(name), "#include <" + name + ">\n");
    std::string constants;
    for (int digits = 1; digits <= 8; ++digits)
        for (int value = 0; value < 1 << digits; ++value)
            constants += fmt::format("#define B{0:0{1}b} {0}\n", value, digits);
    return cache.keep("include/binary.h", constants).parent_path();
}

class sketch_build {
public:
    sketch_build(const board& target, const build_cache& cache, const std::function<void()>& meanwhile)
        : target_{target}, cache_{cache}, meanwhile_{meanwhile}, core_{data_path("core"),
                                                                       make_small_headers(cache)} {}

    guest_program run(const fs::path& main_file, const path_list& library_folders) {
        sketch_sources sources = find_sources(main_file, library_folders, core_);
        guest_program program{"Arduino sketch", {}, sources.tabs, 200ms, true};
        std::vector<ino_file> tabs;
        for (const fs::path& path : sources.tabs)
            tabs.push_back({path, text_of(path)});
        for (const ino_file& tab : tabs)
            if (contains(tab.text, std::string_view{"\0", 1}))
                throw input_error{printable(tab.path) + " is not UTF-8 text; if it is UTF-16, save it again"};
        if (!tabs.empty())
            sources.own.files.push_back(cache_.keep(digest_of(main_file) + ".cpp", join_tabs(tabs)));

        // The sketch's own mistakes are shown before any library is compiled.
        std::vector<build_step> own;
        add_steps(own, sources.own, true);
        cache_.run(own, meanwhile_);
        refuse_failures(own);
        std::vector<build_step> others;
        for (const source_group& library : sources.libraries)
            add_steps(others, library, true);
        add_steps(others, {files_in(core_[0], ".cpp"), {}}, false);
        cache_.run(others, meanwhile_);
        own.insert(own.end(), others.begin(), others.end());
        program.command = {link(own)};
        for (const build_step& step : own)
            list_files(step, program);
        return program;
    }

private:
    void add_steps(std::vector<build_step>& steps, const source_group& group, bool has_lines) const {
        for (const fs::path& file : group.files) {
            words command = compiler();
            add(command, common_flags);
            add(command, file.extension() == ".c" ? c_flags : cpp_flags);
            add(command, fmt::format("{} -DF_CPU={}L -DOLEDSIM_WIRE_BUFFER={} -DOLEDSIM_ADC_RANGE={}",
                                     has_lines ? "-g" : "", target_.cpu_clock, target_.wire_buffer,
                                     target_.adc_range));
            for (const std::string_view macro : split(target_.macros))
                command.push_back("-D" + std::string{macro});
            if (!group.include_folders.empty())
                command.insert(command.end(), {"-iquote", group.include_folders[0]});
            for (const fs::path& folder : core_)
                command.insert(command.end(), {"-I", folder});
            // After the system's, so that a library's Time.h or String.h hides nothing.
            for (const fs::path& folder : group.include_folders)
                command.insert(command.end(), {"-idirafter", folder});
            command.push_back(file);
            steps.push_back({std::move(command)});
        }
    }

    /// Libraries have files for other hardware, so one that does not compile is missed only if it is needed.
    fs::path link(const std::vector<build_step>& objects) const {
        std::vector<build_step> step{{compiler()}};
        add(step[0].command, link_flags);
        for (const build_step& object : objects)
            if (!object.product.empty())
                step[0].command.push_back(step[0].inputs.emplace_back(object.product));
        cache_.run(step, meanwhile_);
        if (step[0].product.empty())
            refuse_failures(objects);
        refuse_failures(step);
        return step[0].product;
    }

    void list_files(const build_step& step, guest_program& program) const {
        for (const fs::path& file : step.inputs)
            if (!starts_with(file.native(), cache_.folder().native()) &&
                !starts_with(file.native(), core_[0].native()) &&
                std::count(program.files.begin(), program.files.end(), file) == 0)
                program.files.push_back(file);
        if (step.product.empty())
            program.remarks.push_back(printable(fs::path{step.command.back()}.filename().string()) +
                                      " does not compile here, and was not needed");
    }

    static void refuse_failures(const std::vector<build_step>& steps) {
        constexpr std::size_t most_lines = 40;
        const auto failed = std::find_if(steps.begin(), steps.end(),
                                         [](const build_step& each) { return each.product.empty(); });
        if (failed == steps.end())
            return;
        const std::string here = fs::current_path() / "";
        std::string first;
        std::size_t shown = 0;
        for (std::string_view line : split(failed->complaints, "\n")) {
            line.remove_prefix(starts_with(line, here) ? here.size() : 0);
            if (first.empty() && (contains(line, "error: ") || contains(line, "undefined reference") ||
                                  contains(line, "multiple definition")))
                first = line;
            if (shown++ < most_lines)
                fmt::print(stderr, "{}\n", printable(line));
        }
        const bool lacks_header = contains(first, "No such file") || contains(first, "file not found");
        throw input_error{
            fmt::format("does not compile{}{}{}", first.empty() ? "" : ": ", first,
                        lacks_header ? ". If a library has it, give its folder with --library" : "")};
    }

    const board& target_;
    const build_cache& cache_;
    const std::function<void()>& meanwhile_;
    path_list core_;
};

} // namespace

guest_program compile_sketch(const fs::path& main_file, const path_list& libraries, const board& target,
                             const build_cache& cache, const std::function<void()>& meanwhile) {
    require_program(compiler()[0], "a sketch needs a C++ compiler. Install g++, or set CXX");
    return sketch_build{target, cache, meanwhile}.run(main_file, libraries);
}

} // namespace oledsim::sketch
