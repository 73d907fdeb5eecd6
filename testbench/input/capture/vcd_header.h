// The words of a VCD file, and its declarations up to $enddefinitions.
#pragma once

#include "testbench/input/capture/vcd_setup.h"
#include "testbench/io/text_reader.h"

#include <unordered_map>

namespace oledsim {

class vcd_words {
public:
    explicit vcd_words(const input_file& file) : reader_{file} {}

    /// Moves to the next word and returns its first character's place, or null at the end. The text there
    /// runs on to a newline at least, so the caller may scan it without checking for the end.
    const char* peek() {
        for (;;) {
            for (; at_ != end_; ++at_) {
                if (!is_blank(*at_))
                    return at_;
                lines_ += *at_ == '\n' ? 1 : 0;
            }
            if (!refill())
                return nullptr;
        }
    }
    /// Goes on from a place at or after the word that peek() found, and so many line ends after it.
    void skip_to(const char* place, std::uint64_t lines = 0) {
        at_ = place;
        lines_ += lines;
    }

    const char* place() const { return at_; }
    /// How many characters may be read from such a place.
    std::ptrdiff_t left(const char* place) const { return end_ - place; }

    /// Empty at the end. The view lasts until the next call.
    std::string_view next() {
        const char* begin = peek();
        if (begin == nullptr)
            return {};
        while (!is_blank(*at_))
            ++at_;
        return {begin, static_cast<std::size_t>(at_ - begin)};
    }
    /// The words before the next $end.
    std::vector<std::string> until_end(std::string_view keyword);

    static bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
    input_error error(const std::string& cause) const;

private:
    bool refill();

    text_reader reader_;
    const char* at_ = nullptr;
    const char* end_ = nullptr;
    /// Newlines passed that the reader has not been told of.
    std::uint64_t lines_ = 0;
    bool ended_ = false;
};

/// What one identifier code stands for.
struct vcd_variable {
    /// The channel of its least significant bit; the others follow. Negative if it has no channels.
    int first_channel = -1;
    int width = 1;
    std::optional<vcd_real> real;
};

struct vcd_header {
    waveform_info info;
    std::unordered_map<std::string, vcd_variable> variables;
    /// Femtoseconds in one unit of time.
    std::int64_t timescale = 0;
};

vcd_header read_vcd_header(vcd_words& words);

} // namespace oledsim
