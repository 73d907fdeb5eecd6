#include "testbench/input/formats.h"

#include "model/base/text.h"
#include "testbench/io/text_reader.h"

namespace oledsim {

extern const input_format sigrok_format, dsview_format, saleae_format, firmware_format, vcd_format,
    offset_dump_format, kernel_trace_format, other_language_format, script_format, saleae_table_format,
    dsview_table_format, annotations_format, waveform_csv_format, listing_format, byte_log_format,
    transfer_lines_format, hex_dump_format, bare_csv_format, mistyped_script_format;

namespace {

/// The first format that recognises a file gets it, so those with a sure sign come first.
constexpr std::array formats{
    &sigrok_format,          // a member of the archive
    &dsview_format,          // likewise
    &saleae_format,          // likewise
    &firmware_format,        // the magic number, a vector table or a HEX record
    &vcd_format,             // a $keyword
    &offset_dump_format,     // an offset on each line
    &kernel_trace_format,    // the names of the events
    &other_language_format,  // its keywords
    &script_format,          // statements
    &saleae_table_format,    // the heading
    &dsview_table_format,    // the heading
    &annotations_format,     // the decoder's name on each line
    &waveform_csv_format,    // the heading, or nothing but levels
    &listing_format,         // the punctuation of C
    &byte_log_format,        // C or D on each line
    &transfer_lines_format,  // an address or a control byte on each line
    &hex_dump_format,        // nothing but hex
    &bare_csv_format,        // rows of numbers that are no hex dump
    &mistyped_script_format, // some statements among other lines
};

/// A file that users will try, and what to give in its place.
struct unread_format {
    bool (*recognises)(const file_preview& file);
    const char* advice;
};

/// It opens with a header block of 329 bytes, or with a block that wraps the rest in gzip.
bool is_fst(const file_preview& file) {
    using namespace std::string_view_literals;
    const std::string& head = file.head();
    return starts_with(head, "\0\0\0\0\0\0\0\x01\x49"sv) ||
           (starts_with(head, "\xFE\0\0"sv) && head.size() > 18 && starts_with(head.substr(17), "\x1F\x8B"));
}

bool is_i2c_tools_script(const file_preview& file) {
    const auto lines = split(file.head(), "\r\n");
    return std::any_of(lines.begin(), lines.end(), [](std::string_view line) {
        const auto words = split(line, " \t$");
        return words.size() > 3 && is_among(words[words[0] == "sudo" ? 1 : 0], "i2cset i2ctransfer");
    });
}

constexpr std::array<unread_format, 9> unread_formats{{
    {[](const file_preview& f) { return f.zip_has("[Content_Types].xml") || f.zip_has("mimetype"); },
     "is an office document; save it as CSV or as plain text"},
    {[](const file_preview& f) { return starts_with(f.head(), "<SALEAE>"); },
     "is one channel of a Saleae binary export; give the .sal file, or export raw data as CSV"},
    {[](const file_preview& f) { return starts_with(f.head(), "<?xml") && contains(f.head(), "<settings>"); },
     "is a KingstVIS file; export the capture as CSV or VCD"},
    {[](const file_preview& f) { return !f.is_zip() && contains(f.head().substr(0, 64), "Data save"); },
     "is a Logic 1 .logicdata file; export the capture as CSV or VCD"},
    {[](const file_preview& f) {
         return starts_with(f.head(), "\x89PNG") || starts_with(f.head(), "P1\n") ||
                starts_with(f.head(), "P4\n");
     },
     "is a picture; show it with a script's `draw`, or compare with --expect"},
    {is_fst, "is an FST dump; convert it with GTKWave's `fst2vcd FILE | oledsim run -`, or dump a VCD"},
    {[](const file_preview& f) { return starts_with(f.head(), "GHDLwave\n"); },
     "is a GHW dump; run GHDL with --vcd=FILE in place of --wave, or export a VCD from GTKWave"},
    {is_i2c_tools_script, "is a shell script of i2c-tools commands; run it with `oledsim exec -- sh FILE`"},
    {[](const file_preview& f) { return starts_with(f.head(), "%PDF"); },
     "is a PDF; paste its init listing into a text file"},
}};

std::string what_is_read() {
    std::vector<std::string> names;
    for (const input_format* format : formats)
        if (std::find(names.begin(), names.end(), format->name) == names.end())
            names.emplace_back(format->name);
    return "oledsim reads these formats: " + list_of(names);
}

} // namespace

const input_format& detect_format(const input_file& file) {
    const file_preview preview{file};
    for (const unread_format& format : unread_formats)
        if (format.recognises(preview))
            throw input_error{file.name(), format.advice};
    try {
        for (const input_format* format : formats)
            if (format->recognises(preview))
                return *format;
    } catch (const not_text& error) {
        throw input_error{std::string{error.what()} + ". " + what_is_read()};
    }
    throw input_error{file.name(), preview.first_line_number(),
                      "the format is not recognised; it begins " + in_quotes(preview.lines()[0]) + ". " +
                          what_is_read()};
}

std::unique_ptr<opened_input> open_input(const std::string& path, const input_options& options,
                                         vdd_range vdd) {
    auto file = std::make_unique<input_file>(path);
    const input_format& format = detect_format(*file);
    return format.open({std::move(file), options, vdd});
}

} // namespace oledsim
