#include "testbench/input/program/firmware_image.h"

#include "model/base/text.h"
#include "testbench/io/limits.h"
#include "testbench/io/text_reader.h"

#include <elf.h>
#include <fmt/format.h>

#include <numeric>

namespace oledsim {
namespace {

constexpr std::uint32_t stm32_flash = 0x0800'0000;

std::uint32_t word_at(std::string_view bytes, std::size_t index) {
    std::uint32_t word = 0;
    if (bytes.size() >= 4 * index + 4)
        std::memcpy(&word, bytes.data() + 4 * index, 4);
    return word;
}

/// A Cortex-M's vector table: a stack in RAM, and the odd addresses of the reset and NMI handlers.
bool has_vector_table(std::string_view bytes) {
    const std::uint32_t stack = word_at(bytes, 0);
    return (stack >> 20 == 0x200 || stack >> 20 == 0x100 || stack >> 20 == 0x240) && stack % 4 == 0 &&
           word_at(bytes, 1) % 2 == 1 &&
           (word_at(bytes, 1) >> 22 == stm32_flash >> 22 || word_at(bytes, 1) >> 20 == 0);
}

bool is_hex_record(std::string_view line) {
    return line.size() >= 11 && line[0] == ':' && parse_unsigned(line.substr(1, 10), 16);
}

firmware_image read_elf(const input_file& file) {
    const file_handle& content = file.seekable();
    if (content.size() > limits::firmware_bytes)
        throw input_error{file.name(), "is too large for firmware; strip it of its debug information"};
    firmware_image image{processor_kind::avr, {{message_kind::file}}};
    std::string& bytes = image.content[0].bytes;
    bytes.resize(content.size());
    bytes.resize(file.open()->fill(bytes.data(), bytes.size()));
    const std::uint32_t machine = word_at(bytes, offsetof(Elf32_Ehdr, e_type) / 4) >> 16;
    if (bytes.size() < sizeof(Elf32_Ehdr))
        throw input_error{file.name(), "the ELF file is cut off"};
    if (machine == EM_XTENSA || machine == EM_RISCV)
        throw input_error{file.name(),
                          fmt::format("is firmware for {}, but only AVR and STM32 are emulated. Give "
                                      "its source code instead",
                                      machine == EM_XTENSA ? "an ESP32 or ESP8266" : "RISC-V")};
    if (machine != EM_AVR && machine != EM_ARM)
        throw input_error{file.name(), "is an ELF file, but not for an AVR or an STM32. To run a Linux "
                                       "program, use `oledsim exec -- PROGRAM`"};
    image.processor = machine == EM_AVR ? processor_kind::avr : processor_kind::stm32;
    return image;
}

/// The bytes of one record, from its count to its checksum.
std::string decode_record(std::string_view line, const text_reader& reader) {
    if (line[0] != ':')
        throw reader.error("expected an Intel HEX record, which begins with a colon, not " + in_quotes(line));
    std::string bytes;
    for (std::size_t at = 1; at < line.size(); at += 2) {
        const auto value = parse_unsigned(line.substr(at, 2), 16);
        if (!value)
            throw reader.error("expected hex digits, not " + in_quotes(line.substr(at, 2)));
        bytes.push_back(static_cast<char>(*value));
    }
    if (line.size() % 2 == 0 || bytes.size() < 5 || bytes.size() != 5U + static_cast<std::uint8_t>(bytes[0]))
        throw reader.error("the record is not as long as its first byte says; is the file cut off?");
    if (std::accumulate(bytes.begin(), bytes.end(), 0) % 256 != 0)
        throw reader.error("the record's checksum is wrong");
    return bytes;
}

std::vector<message> read_hex_segments(const input_file& file) {
    enum record_type : std::uint8_t { data, end, segment_base, segment_start, linear_base, linear_start };
    std::vector<message> segments;
    text_reader reader{file};
    std::uint32_t base = 0;
    std::size_t total = 0;
    bool ended = false;
    for (std::string_view line; reader.next_line(line);) {
        line = trim(line.substr(0, line.find('\x1A')));
        if (line.empty() || line[0] == '#' || line[0] == ';')
            continue;
        const std::string record = decode_record(line, reader);
        const auto big_endian = [&](std::size_t at) {
            return static_cast<std::uint32_t>(static_cast<std::uint8_t>(record[at]) << 8 |
                                              static_cast<std::uint8_t>(record[at + 1]));
        };
        const auto type = static_cast<std::uint8_t>(record[3]);
        const std::string_view payload = std::string_view{record}.substr(4, record.size() - 5);
        if (type > linear_start || ((type == segment_base || type == linear_base) && payload.size() != 2))
            throw reader.error(fmt::format("Intel HEX has no such record of type {:02X}", type));
        // A program and its boot loader are often joined, each with its own end.
        ended = type == end;
        if (type == segment_base || type == linear_base || ended)
            base = ended ? 0 : big_endian(4) << (type == linear_base ? 16 : 4);
        if (type != data || payload.empty())
            continue;
        if ((total += payload.size()) > limits::whole_file_bytes)
            throw reader.error("it holds more than any flash does");
        const std::uint32_t address = base + big_endian(1);
        if (segments.empty() || segments.back().number + segments.back().bytes.size() != address)
            segments.push_back({message_kind::segment, {}, address});
        segments.back().bytes += payload;
    }
    if (!ended || segments.empty())
        throw reader.error(ended ? "it holds no data" : "there is no end record; is the file cut off?");
    return segments;
}

firmware_image read_hex(const input_file& file) {
    std::vector<message> segments = read_hex_segments(file);
    const message& first =
        *std::min_element(segments.begin(), segments.end(),
                          [](const message& a, const message& b) { return a.number < b.number; });
    const bool is_arm = first.number >= stm32_flash || has_vector_table(first.bytes);
    return {is_arm ? processor_kind::stm32 : processor_kind::avr, std::move(segments)};
}

/// A bare image does not say where it goes. Behind a boot loader, it is the first place that has its
/// handlers.
firmware_image read_binary(const input_file& file) {
    std::string bytes = file.open()->read_all(file.name());
    std::uint32_t highest = 0;
    for (std::size_t vector = 1; vector < 16; ++vector)
        if (word_at(bytes, vector) >> 22 == stm32_flash >> 22)
            highest = std::max(highest, word_at(bytes, vector));
    std::uint32_t base = highest == 0 ? 0 : stm32_flash;
    while (base + bytes.size() <= highest)
        base += 0x1000;
    return {processor_kind::stm32, std::vector(1, message{message_kind::segment, std::move(bytes), base})};
}

} // namespace

bool is_firmware(const file_preview& file) {
    return starts_with(file.head(), ELFMAG) || has_vector_table(file.head()) ||
           is_hex_record(file.lines()[0]);
}

firmware_image read_firmware(const input_file& file) {
    const std::string head = file.head(8);
    return starts_with(head, ELFMAG) ? read_elf(file)
           : has_vector_table(head)  ? read_binary(file)
                                     : read_hex(file);
}

} // namespace oledsim
