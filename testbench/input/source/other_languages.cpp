// Source that is not C is named as what it is, with the way in that suits it.
#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/stimulus/input_format.h"

namespace oledsim {
namespace {

struct language {
    bool (*shows_in)(std::string_view line);
    const char* advice;
};

constexpr std::array<language, 4> languages{{
    {[](std::string_view line) {
         return (starts_with(line, "def ") && contains(line, "(") && !ends_with(line, ";")) ||
                (starts_with(line, "from ") && split(line).size() > 3 && split(line)[2] == "import" &&
                 !ends_with(line, "."));
     },
     "is Python. Run a Linux program with `oledsim exec -- python3 FILE`, and MicroPython with `oledsim "
     "sketch FILE`"},
    {[](std::string_view line) {
         const bool is_function =
             starts_with(line, "fn ") || starts_with(line, "pub fn ") || starts_with(line, "pub async fn ");
         return (is_function && contains(line, "(")) || starts_with(line, "impl<") ||
                starts_with(line, "pub struct ") ||
                (starts_with(line, "use ") && contains(line, "::") && ends_with(line, ";"));
     },
     "is Rust. Build it for Linux with linux-embedded-hal and run it with `oledsim exec -- PROGRAM`, or "
     "print each "
     "I2C write as a line of hex, and give that"},
    {[](std::string_view line) {
         return (starts_with(line, "func ") && ends_with(line, "{")) || line == "package main";
     },
     "is Go. Build it for Linux and run it with `oledsim exec -- PROGRAM`, or print each I2C write as a line "
     "of hex, and give that"},
    {[](std::string_view line) {
         return starts_with(line, "endmodule") || starts_with(line, "always @") ||
                starts_with(line, "always@") || starts_with(line, "`timescale") ||
                (starts_with(line, "module ") && contains(line, "(") && !contains(line, "# "));
     },
     "is Verilog. Simulate it with $dumpvars and give the VCD, or wire it to sc_oled as examples/verilator "
     "does"},
}};

const language* language_of(const file_preview& file) {
    for (const language& each : languages)
        if (file.count(each.shows_in) > 0)
            return &each;
    return nullptr;
}

} // namespace

extern const input_format other_language_format{
    "C listing", [](const file_preview& file) { return language_of(file) != nullptr; },
    [](input_request request) -> std::unique_ptr<opened_input> {
        const std::unique_ptr<input_file> file = std::move(request.file);
        throw input_error{file->name(), language_of(file_preview{*file})->advice};
    }};

} // namespace oledsim
