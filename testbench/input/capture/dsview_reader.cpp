// DSView's .dsl: a ZIP archive with an INI header and, for each channel, blocks of eight samples a byte.
#include "testbench/input/capture/ini.h"
#include "testbench/input/capture/track_merger.h"
#include "testbench/input/capture/waveform_input.h"
#include "testbench/io/binary_reader.h"
#include "testbench/io/zip_archive.h"

#include <fmt/format.h>

namespace oledsim {
namespace {

class bit_track : public track {
public:
    bit_track(binary_reader bytes, std::uint64_t samples) : bytes_{std::move(bytes)}, samples_{samples} {}

    std::optional<track_edge> next() override {
        while (index_ < samples_) {
            if (index_ % 8 == 0) {
                byte_ = bytes_.byte();
                if (level_ && byte_ == (*level_ ? 0xFF : 0x00)) {
                    index_ += 8;
                    continue;
                }
            }
            const bool high = (byte_ >> index_++ % 8 & 1) != 0;
            if (std::exchange(level_, high) != high)
                return track_edge{index_ - 1, high};
        }
        return std::nullopt;
    }

    std::uint64_t end() const override { return samples_; }

private:
    binary_reader bytes_;
    std::uint64_t samples_;
    std::uint64_t index_ = 0;
    std::uint8_t byte_ = 0;
    std::optional<bool> level_;
};

class dsview_reader : public track_merger {
public:
    dsview_reader(const input_file& file, const waveform_options& options) : archive_{file} {
        const ini_keys header{archive_.read("header")};
        const std::string advice = "; in DSView, use File > Export and save it as CSV";
        if (archive_.has("data"))
            throw input_error{file.name(), "is in DSView's first format" + advice};
        if (parse_unsigned(header["device mode"]).value_or(0) != 0)
            throw input_error{file.name(), "is a scope or analog capture" + advice};
        samples_ = parse_unsigned(header["total samples"]).value_or(0);
        if (samples_ == 0)
            throw input_error{file.name(), "header: 'total samples' is missing or 0"};
        clock_ = clock_for(header["samplerate"], options, file.name());
        for (const auto& [number, name] : header.numbered("probe")) {
            if (!archive_.has(fmt::format("L-{}/0", number)))
                continue; // switched off
            info_.channels.push_back({{name}});
            numbers_.push_back(number);
        }
        if (numbers_.empty())
            throw input_error{file.name(), "holds no logic samples"};
        // A file saved for a range keeps the whole capture's count. In a damaged one the channels differ.
        std::uint64_t stored = 0;
        for (const std::uint64_t number : numbers_)
            stored =
                std::max(stored, 8 * archive_.size_of(archive_.numbered(fmt::format("L-{}/", number), 0)));
        if (stored < samples_)
            info_.remarks.push_back(fmt::format("it holds {} of the capture's {} samples", stored, samples_));
        samples_ = std::min(samples_, stored);
        info_.format = "DSView capture";
        info_.resolution = clock_->period();
    }
    ~dsview_reader() override { close_tracks(); }

private:
    std::unique_ptr<track> open_track(int channel) override {
        const std::string folder = fmt::format("L-{}/", numbers_[channel]);
        return std::make_unique<bit_track>(
            binary_reader{archive_.open(archive_.numbered(folder, 0)), archive_.name() + ": " + folder},
            samples_);
    }

    zip_archive archive_;
    std::uint64_t samples_ = 0;
    std::vector<std::uint64_t> numbers_;
};

} // namespace

std::unique_ptr<waveform> read_dsview(const input_file& file, const waveform_options& options) {
    return std::make_unique<dsview_reader>(file, options);
}

extern const input_format dsview_format{
    "DSView .dsl", [](const file_preview& file) { return file.zip_has("header"); }, open_with<read_dsview>};

} // namespace oledsim
