// sigrok's .sr: a ZIP archive with INI metadata and one word for each sample.
#include "model/base/input_error.h"
#include "testbench/input/capture/ini.h"
#include "testbench/input/capture/waveform_input.h"
#include "testbench/io/zip_archive.h"

#include <fmt/format.h>

#include <cstring>

namespace oledsim {
namespace {

constexpr std::size_t most_unit_bytes = 128;
constexpr std::size_t block_bytes = std::size_t{1} << 16;
constexpr std::size_t word_bytes = sizeof(std::uint64_t);

std::uint64_t word_at(const char* bytes) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

class sigrok_reader : public waveform {
public:
    sigrok_reader(const input_file& file, const waveform_options& options)
        : archive_{file}, metadata_{archive_.read("metadata")}, clock_{clock_for(metadata_["samplerate"],
                                                                                 options, file.name())} {
        const std::string base = metadata_["capturefile"];
        if (base.empty())
            throw input_error{file.name(), "has no logic channels; export analog ones as CSV"};
        unit_ = parse_unsigned(metadata_["unitsize"]).value_or(0);
        if (unit_ == 0 || unit_ > most_unit_bytes)
            throw input_error{file.name(), fmt::format("metadata: unitsize is {}; expected 1 to {}",
                                                       in_quotes(metadata_["unitsize"]), most_unit_bytes)};
        for (const auto& [number, name] : metadata_.numbered("probe")) {
            if (number == 0 || number > unit_ * 8)
                continue;
            info_.channels.push_back({{name}});
            bits_.push_back(number - 1);
        }
        const auto members = archive_.has(base) ? std::vector{base} : archive_.numbered(base + "-", 1);
        total_ = archive_.size_of(members) / unit_;
        if (total_ == 0)
            throw input_error{file.name(), "holds no samples"};
        stream_ = archive_.open(members);
        info_.format = "sigrok capture";
        info_.resolution = clock_.period();
    }

    void select(const std::vector<int>& channels) override {
        std::string mask(std::max(unit_, word_bytes), '\0');
        for (std::size_t slot = 0; slot < channels.size(); ++slot) {
            if (channels[slot] < 0)
                continue;
            const std::size_t bit = bits_[channels[slot]];
            selected_.emplace_back(bit, slot);
            for (std::size_t byte = bit / 8; byte < mask.size(); byte += unit_)
                mask[byte] = static_cast<char>(mask[byte] | 1 << bit % 8);
        }
        word_mask_ = word_at(mask.data());
        for (std::size_t value = 0; value < levels_of_byte_.size() && unit_ == 1; ++value) {
            const auto byte = static_cast<char>(value);
            levels_of_byte_[value] = gather(&byte);
        }
        // The sample before the block comes first, and a word of padding last.
        buffer_.resize(unit_ + block_bytes + word_bytes);
    }

    bool read(waveform_chunk& out) override {
        char* const block = buffer_.data() + unit_;
        const std::size_t bytes = stream_->fill(block, block_bytes / unit_ * unit_);
        if (bytes % unit_ != 0)
            throw input_error{archive_.name(), fmt::format("the data ends in the middle of sample {}",
                                                           index_ + bytes / unit_)};
        if (bytes == 0)
            return false;
        if (index_ == 0) {
            std::memcpy(buffer_.data(), block, unit_);
            out.samples.push_back({{}, levels_ = gather(block)});
        }
        if (word_bytes % unit_ == 0)
            scan_words(block, bytes, out.samples);
        else
            for (std::size_t at = 0; at < bytes; at += unit_)
                take(block + at, index_ + at / unit_, out.samples);
        index_ += bytes / unit_;
        std::memcpy(buffer_.data(), block + bytes - unit_, unit_);
        out.end = clock_.time_of(index_);
        return true;
    }

    std::optional<double> progress() const override {
        return static_cast<double>(index_) / static_cast<double>(total_);
    }

private:
    /// Compares each word with the word one sample earlier, and so skips unchanged samples eight bytes at a
    /// time.
    void scan_words(const char* block, std::size_t bytes, std::vector<sample>& samples) {
        const int unit_shift = __builtin_ctzll(unit_);
        const std::uint64_t unit_mask =
            unit_ == word_bytes ? ~std::uint64_t{0} : (std::uint64_t{1} << 8 * unit_) - 1;
        for (std::size_t at = 0; at < bytes; at += word_bytes) {
            for (std::uint64_t changed = (word_at(block + at) ^ word_at(block + at - unit_)) & word_mask_;
                 changed != 0;) {
                const std::size_t offset =
                    static_cast<std::size_t>(__builtin_ctzll(changed)) / 8 & ~(unit_ - 1);
                if (at + offset >= bytes)
                    return;
                take(block + at + offset, index_ + ((at + offset) >> unit_shift), samples);
                changed &= ~(unit_mask << 8 * offset);
            }
        }
    }

    void take(const char* unit, std::uint64_t index, std::vector<sample>& samples) {
        const channel_levels levels =
            unit_ == 1 ? levels_of_byte_[static_cast<unsigned char>(*unit)] : gather(unit);
        if (levels != levels_)
            samples.push_back({clock_.time_of(index), levels_ = levels});
    }

    channel_levels gather(const char* unit) const {
        channel_levels levels = 0;
        for (const auto& [bit, slot] : selected_)
            levels |= static_cast<channel_levels>(unit[bit / 8] >> bit % 8 & 1) << slot;
        return levels;
    }

    zip_archive archive_;
    ini_keys metadata_;
    sample_clock clock_;
    std::size_t unit_ = 1;
    std::uint64_t total_ = 0;
    /// For each channel, its bit within a sample.
    std::vector<std::size_t> bits_;
    std::unique_ptr<byte_stream> stream_;

    /// A bit within a sample, and where it goes in `channel_levels`.
    std::vector<std::pair<std::size_t, std::size_t>> selected_;
    std::uint64_t word_mask_ = 0;
    /// Where a sample is one byte.
    std::array<channel_levels, 256> levels_of_byte_{};
    std::vector<char> buffer_;
    std::uint64_t index_ = 0;
    channel_levels levels_ = 0;
};

} // namespace

std::unique_ptr<waveform> read_sigrok(const input_file& file, const waveform_options& options) {
    return std::make_unique<sigrok_reader>(file, options);
}

extern const input_format sigrok_format{
    "sigrok .sr", [](const file_preview& file) { return file.zip_has("metadata"); }, open_with<read_sigrok>};

} // namespace oledsim
