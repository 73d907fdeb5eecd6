// sigrok's .sr: a ZIP archive with INI metadata and one word for each sample.
#include "model/base/input_error.h"
#include "testbench/input/capture/ini.h"
#include "testbench/input/capture/waveform_input.h"
#include "testbench/io/eight_bytes.h"
#include "testbench/io/zip_archive.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace oledsim {
namespace {

constexpr std::size_t most_unit_bytes = 128;
constexpr std::size_t block_bytes = std::size_t{1} << 16;
constexpr std::size_t word_bytes = sizeof(std::uint64_t);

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
            std::array<channel_levels, 256>& levels = selected_byte_at(bit / 8).levels;
            for (std::size_t value = 0; value < levels.size(); ++value)
                levels[value] |= static_cast<channel_levels>(value >> bit % 8 & 1) << slot;
            for (std::size_t byte = bit / 8; byte < mask.size(); byte += unit_)
                mask[byte] = static_cast<char>(mask[byte] | 1 << bit % 8);
        }
        word_mask_ = eight_bytes(mask.data());
        // The sample before the block comes first, and a word of padding last.
        buffer_.resize(unit_ + block_bytes + word_bytes);
        changes_.resize(block_bytes / unit_ + word_bytes);
    }

    bool read(waveform_chunk& out) override {
        const char* const block = buffer_.data() + unit_;
        if (next_change_ == change_count_) {
            if (!read_block())
                return false;
            if (index_ == 0)
                out.samples.push_back({{}, gather(block)});
        }
        const std::size_t count = std::min(change_count_ - next_change_, samples_per_chunk);
        const std::uint32_t* const first = changes_.data() + next_change_;
        const std::size_t before = out.samples.size();
        out.samples.resize(before + count);
        std::transform(first, first + count, out.samples.data() + before, [&](std::uint32_t at) {
            return sample{clock_.time_of(index_ + at), gather(block + at * unit_)};
        });
        next_change_ += count;
        out.end = next_change_ < change_count_ ? out.samples.back().time : clock_.time_of(index_ + in_block_);
        return true;
    }

    std::optional<double> progress() const override {
        return static_cast<double>(index_ + in_block_) / static_cast<double>(total_);
    }

private:
    /// What the values of one byte of a sample give of the selected channels.
    struct selected_byte {
        std::size_t offset = 0;
        std::array<channel_levels, 256> levels{};
    };

    selected_byte& selected_byte_at(std::size_t offset) {
        for (selected_byte& known : selected_)
            if (known.offset == offset)
                return known;
        return selected_.emplace_back(selected_byte{offset});
    }

    /// False at the end.
    bool read_block() {
        char* const block = buffer_.data() + unit_;
        std::memmove(buffer_.data(), buffer_.data() + in_block_ * unit_, unit_);
        const std::size_t bytes = stream_->fill(block, block_bytes / unit_ * unit_);
        index_ += std::exchange(in_block_, bytes / unit_);
        if (bytes % unit_ != 0)
            throw input_error{archive_.name(),
                              fmt::format("the data ends in the middle of sample {}", index_ + in_block_)};
        if (index_ == 0)
            std::memcpy(buffer_.data(), block, unit_);
        change_count_ = find_changes(block, in_block_);
        next_change_ = 0;
        return in_block_ > 0;
    }

    /// Lists in `changes_` the samples that differ from the one before, and returns how many they are.
    std::size_t find_changes(const char* block, std::size_t samples) {
        switch (unit_) {
        case 1: return scan_words<1>(block, samples);
        case 2: return scan_words<2>(block, samples);
        case 4: return scan_words<4>(block, samples);
        case 8: return scan_words<8>(block, samples);
        default: break;
        }
        std::size_t count = 0;
        for (std::uint32_t at = 0; at < samples; ++at)
            if (gather(block + at * unit_) != gather(block + at * unit_ - unit_))
                changes_[count++] = at;
        return count;
    }

    /// Compares each word with the word one sample earlier, and so skips unchanged samples eight bytes at a
    /// time. Within a word, changes are as good as random, so they must not branch.
    template <std::size_t Unit>
    std::size_t scan_words(const char* block, std::size_t samples) {
        constexpr std::uint32_t in_word = word_bytes / Unit;
        constexpr std::uint64_t unit_mask = ~std::uint64_t{0} >> 8 * (word_bytes - Unit);
        std::uint32_t* const found = changes_.data();
        std::size_t count = 0;
        for (std::uint32_t at = 0; at < samples; at += in_word) {
            const char* const word = block + at * Unit;
            const std::uint64_t changed = (eight_bytes(word) ^ eight_bytes(word - Unit)) & word_mask_;
            if (changed == 0)
                continue;
#pragma GCC unroll 8
            for (std::uint32_t i = 0; i < in_word; ++i) {
                found[count] = at + i;
                count += (changed >> 8 * Unit * i & unit_mask) != 0 ? 1 : 0;
            }
        }
        while (count > 0 && found[count - 1] >= samples) // in the padding
            --count;
        return count;
    }

    channel_levels gather(const char* unit) const {
        channel_levels levels = 0;
        for (const selected_byte& each : selected_)
            levels |= each.levels[static_cast<unsigned char>(unit[each.offset])];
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

    std::vector<selected_byte> selected_;
    std::uint64_t word_mask_ = 0;
    std::vector<char> buffer_;
    std::vector<std::uint32_t> changes_;
    std::size_t change_count_ = 0;
    std::size_t next_change_ = 0;
    /// Of the block's first sample.
    std::uint64_t index_ = 0;
    std::size_t in_block_ = 0;
};

} // namespace

std::unique_ptr<waveform> read_sigrok(const input_file& file, const waveform_options& options) {
    return std::make_unique<sigrok_reader>(file, options);
}

extern const input_format sigrok_format{
    "sigrok .sr", [](const file_preview& file) { return file.zip_has("metadata"); }, open_with<read_sigrok>};

} // namespace oledsim
