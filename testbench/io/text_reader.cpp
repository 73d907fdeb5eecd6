#include "testbench/io/text_reader.h"

#include "model/base/text.h"
#include "testbench/io/eight_bytes.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

namespace oledsim {
namespace {

using namespace std::string_view_literals;

/// Blocks grow from the one size to the other, so that a short file needs little memory.
constexpr std::size_t first_block_size = std::size_t{1} << 12;
constexpr std::size_t block_size = std::size_t{1} << 16;

class converting_stream : public byte_stream {
public:
    converting_stream(std::unique_ptr<byte_stream> source, const char* encoding, std::string name)
        : source_{std::move(source)}, encoding_{encoding}, name_{std::move(name)}, converter_{iconv_open(
                                                                                       "UTF-8", encoding)} {
        if (reinterpret_cast<std::intptr_t>(converter_) == -1)
            throw input_error{name_,
                              fmt::format("this system cannot read {}; save the file as UTF-8", encoding)};
    }
    ~converting_stream() override { iconv_close(converter_); }

    std::size_t read(char* into, std::size_t most) override {
        while (converted_.empty())
            if (!convert_more())
                return 0;
        const std::size_t count = converted_.copy(into, most);
        converted_.erase(0, count);
        return count;
    }

private:
    bool convert_more() {
        const std::size_t kept = raw_.size();
        raw_.resize(kept + block_size);
        raw_.resize(kept + source_->read(raw_.data() + kept, block_size));
        if (raw_.empty())
            return false;
        converted_.resize(raw_.size() * 2);
        char* in = raw_.data();
        char* out = converted_.data();
        std::size_t in_left = raw_.size();
        std::size_t out_left = converted_.size();
        const bool failed = iconv(converter_, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
        offset_ += raw_.size() - in_left;
        if (failed && (errno != EINVAL || raw_.size() == kept))
            throw input_error{name_,
                              fmt::format("the {} text is broken or cut off at byte {}", encoding_, offset_)};
        converted_.resize(converted_.size() - out_left);
        raw_.erase(0, raw_.size() - in_left);
        return true;
    }

    std::unique_ptr<byte_stream> source_;
    const char* encoding_;
    std::string name_;
    iconv_t converter_;
    std::string raw_;
    std::string converted_;
    std::uint64_t offset_ = 0;
};

struct encoding_mark {
    std::string_view bytes;
    const char* encoding;
};

constexpr std::array<encoding_mark, 5> marks{{{"\xEF\xBB\xBF"sv, nullptr},
                                              {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                              {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                              {"\xFF\xFE"sv, "UTF-16LE"},
                                              {"\xFE\xFF"sv, "UTF-16BE"}}};

encoding_mark find_encoding(std::string_view head) {
    for (const encoding_mark& mark : marks)
        if (starts_with(head, mark.bytes))
            return mark;
    // Without a mark, UTF-16 shows as a zero in most even bytes, or in most odd ones.
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < head.size(); ++i)
        zeros[i % 2] += head[i] == 0 ? 1 : 0;
    if (zeros[1] * 3 > head.size() && zeros[0] * 20 < head.size())
        return {{}, "UTF-16LE"};
    if (zeros[0] * 3 > head.size() && zeros[1] * 20 < head.size())
        return {{}, "UTF-16BE"};
    return {{}, nullptr};
}

} // namespace

std::unique_ptr<byte_stream> open_text(const input_file& file) {
    const encoding_mark mark = find_encoding(file.head(512));
    auto stream = file.open();
    std::array<char, 4> skipped{};
    stream->fill(skipped.data(), mark.bytes.size());
    if (mark.encoding == nullptr)
        return stream;
    return std::make_unique<converting_stream>(std::move(stream), mark.encoding, file.name());
}

text_reader::text_reader(const input_file& file)
    : name_{file.name()}, stream_{open_text(file)}, buffer_(first_block_size) {}

void text_reader::unify_line_ends(std::size_t from) {
    if (!after_return_ && std::memchr(buffer_.data() + from, '\r', filled_ - from) == nullptr)
        return;
    char* kept = buffer_.data() + from;
    const char* const end = buffer_.data() + filled_;
    const char* at = std::exchange(after_return_, end[-1] == '\r') && *kept == '\n' ? kept + 1 : kept;
    while (at != end) {
        // Once the gap is wide enough, what comes before a CR moves at once.
        if (at - kept >= 8 && end - at > 8) {
            const int plain = bytes_before_less(eight_bytes(at) ^ eight_times('\r'), 1);
            std::memcpy(kept, at, 8);
            at += plain;
            kept += plain;
        }
        const char c = *at++;
        *kept++ = c == '\r' ? '\n' : c;
        if (c == '\r' && at != end && *at == '\n')
            ++at;
    }
    filled_ = static_cast<std::size_t>(kept - buffer_.data());
}

std::string_view text_reader::next_block() {
    // The next read goes to the start of a cache line. Just past the start of a page, an AMD processor takes
    // seven times as long over it.
    constexpr std::size_t cache_line = 64;
    const std::size_t kept = filled_ - handed_;
    buffer_.resize(std::max(buffer_.size(), kept + cache_line));
    const std::size_t begin = (0 - reinterpret_cast<std::uintptr_t>(buffer_.data() + kept)) % cache_line;
    std::memmove(buffer_.data() + begin, buffer_.data() + handed_, kept);
    filled_ = begin + kept;
    handed_ = 0;
    while (handed_ == 0) {
        if (filled_ - begin > limits::line_bytes)
            throw input_error{
                name_, line_ + 1,
                fmt::format("the line is longer than the limit of {} MiB", limits::line_bytes >> 20)};
        const std::size_t wanted = std::clamp(bytes_read_, first_block_size, block_size);
        if (buffer_.size() < filled_ + wanted + 1)
            buffer_.resize(filled_ + 2 * wanted);
        const std::size_t from = filled_;
        filled_ += stream_->read(buffer_.data() + from, wanted);
        bytes_read_ += filled_ - from;
        if (filled_ == begin) {
            filled_ = 0;
            return {};
        }
        if (filled_ == from)
            buffer_[filled_++] = '\n';
        else
            unify_line_ends(from);
        const std::string_view fresh{buffer_.data() + from, filled_ - from};
        if (const auto zero = fresh.find('\0'); zero != std::string_view::npos)
            throw not_text{name_, line_ + 1 + std::count(fresh.begin(), fresh.begin() + zero, '\n'),
                           "there is a zero byte, which no text has"};
        if (const auto last = fresh.rfind('\n'); last != std::string_view::npos)
            handed_ = from + last + 1;
    }
    return {buffer_.data() + begin, handed_ - begin};
}

bool text_reader::next_line(std::string_view& line) {
    if (lines_.empty())
        lines_ = next_block();
    if (lines_.empty())
        return false;
    line = lines_.substr(0, lines_.find('\n'));
    lines_.remove_prefix(line.size() + 1);
    ++line_;
    return true;
}

std::string read_text(const input_file& file) {
    text_reader reader{file};
    std::string text;
    for (std::string_view line; reader.next_line(line);) {
        text.append(line).push_back('\n');
        if (text.size() > limits::whole_file_bytes)
            throw reader.error(
                fmt::format("the file is larger than the limit of {} MiB", limits::whole_file_bytes >> 20));
    }
    return text;
}

std::string plain_typing(std::string_view text) {
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 14> look_alikes{{
        {"\u00a0", " "},
        {"\u202f", " "},
        {"\u2009", " "},
        {"\u3000", " "},
        {"\u200b", ""},
        {"\ufeff", ""},
        {"\uff0c", ","},
        {"\uff1b", ";"},
        {"\u201c", "\""},
        {"\u201d", "\""},
        {"\xA6\xCC", "\u00b5"},
        {"\xA1\xA1", " "}, // GBK
        {"\xB5", "\u00b5"},
        {"\xA0", " "}, // Latin-1
    }};
    std::string result;
    result.reserve(text.size());
    while (!text.empty()) {
        std::size_t length = std::max<std::size_t>(utf8_length(text), 1);
        std::string_view replacement = text.substr(0, length);
        if (starts_with(text, "\x1B[")) {
            const std::size_t end = text.find_first_not_of("0123456789;", 2);
            if (end != std::string_view::npos && text[end] == 'm') {
                length = end + 1;
                replacement = {};
            }
        } else if (static_cast<unsigned char>(text[0]) >= 0x80) {
            for (const auto& [odd, plain] : look_alikes) {
                if (starts_with(text, odd)) {
                    length = odd.size();
                    replacement = plain;
                    break;
                }
            }
        } else if (text[0] == '\x1A') { // the end mark of DOS
            replacement = " ";
        }
        result += replacement;
        text.remove_prefix(length);
    }
    return result;
}

} // namespace oledsim
