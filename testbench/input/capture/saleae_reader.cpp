// Saleae Logic 2's .sal: a ZIP archive with meta.json and, for each channel, chunks of run lengths.
// The vendor does not publish the format, so only the two versions that are known are read.
#include "model/base/text.h"
#include "testbench/input/capture/track_merger.h"
#include "testbench/input/capture/waveform_input.h"
#include "testbench/io/binary_reader.h"
#include "testbench/io/limits.h"
#include "testbench/io/zip_archive.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cstring>
#include <map>

namespace oledsim {
namespace {

constexpr const char* export_advice = "; in Logic 2, use File > Export Raw Data and save it as CSV";
constexpr std::uint64_t saleae_magic = 0x3E4541454C41533C; // "<SALEAE>"
constexpr std::uint64_t channel_file_type = 100;

class run_track : public track {
public:
    explicit run_track(binary_reader bytes) : bytes_{std::move(bytes)} {
        const std::uint64_t magic = bytes_.number(8);
        version_ = bytes_.number(4);
        if (magic != saleae_magic || bytes_.number(4) != channel_file_type ||
            (version_ != 1 && version_ != 2))
            throw bytes_.error(
                fmt::format("only channel files of versions 1 and 2 can be read{}. This has version {}",
                            export_advice, version_));
        bytes_.number(1);
        const std::uint64_t rate_bits = bytes_.number(8);
        std::memcpy(&rate_.value, &rate_bits, sizeof rate_bits);
        if (!(rate_.value >= 1 && rate_.value <= 1e12))
            throw bytes_.error("there is no valid sample rate");
        bytes_.number(8); // when the capture began
        bytes_.number(8);
        for (int bound = 0; bound < 2; ++bound) // a flag for each end that was trimmed, and then where
            if (bytes_.number(1) == 1)
                bytes_.number(8);
        chunks_left_ = bytes_.number(8);
    }

    hertz rate() const { return rate_; }
    std::uint64_t end() const override { return sample_; }

    std::optional<track_edge> next() override {
        for (;;) {
            while (at_ == runs_.size())
                if (!read_chunk())
                    return std::nullopt;
            const track_edge run{sample_, high_};
            sample_ += read_run();
            high_ = !high_;
            if (sample_ > chunk_end_ || (at_ == runs_.size() && sample_ != chunk_end_))
                throw bytes_.error("the run lengths do not add up in the chunk that ends");
            if (std::exchange(level_, run.high) != run.high)
                return run;
        }
    }

private:
    bool read_chunk() {
        if (chunks_left_ == 0)
            return false;
        --chunks_left_;
        const std::uint64_t first = bytes_.number(8);
        chunk_end_ = bytes_.number(8);
        if (first < sample_ || chunk_end_ < first || chunk_end_ > std::uint64_t{1} << 62)
            throw bytes_.error("the chunks are out of order");
        sample_ = first;
        if (version_ == 1)
            for (int field = 0; field < 3; ++field) // length, rate, 1
                bytes_.number(8);
        else
            high_ = bytes_.number(2) != 0;
        const std::uint64_t size = bytes_.number(8);
        if (size > limits::whole_file_bytes)
            throw bytes_.error("a chunk is impossibly large");
        runs_.resize(size);
        std::generate(runs_.begin(), runs_.end(), [&] { return bytes_.byte(); });
        at_ = 0;
        // Version 1 has an index after the runs, and only that gives the level.
        for (std::uint64_t i = 0, entries = version_ == 1 ? bytes_.number(8) : 0; i < entries; ++i) {
            bytes_.number(8);
            bytes_.number(8);
            const bool high = bytes_.number(4) != 0;
            high_ = i == 0 ? high : high_;
        }
        return true;
    }

    /// Six bits and then sevens, most significant first.
    std::uint64_t read_run() {
        std::uint64_t value = runs_[at_] & 0x3FU;
        for (bool more = (runs_[at_++] & 0x40) != 0; more; more = (runs_[at_++] & 0x80) != 0) {
            if (at_ == runs_.size() || value >> 54 != 0)
                throw bytes_.error("a run length is broken in the chunk that ends");
            value = value << 7 | (runs_[at_] & 0x7FU);
        }
        return value + 1;
    }

    binary_reader bytes_;
    std::uint64_t version_ = 0;
    hertz rate_;
    std::uint64_t chunks_left_ = 0;
    std::vector<std::uint8_t> runs_;
    std::size_t at_ = 0;
    std::uint64_t sample_ = 0;
    std::uint64_t chunk_end_ = 0;
    bool high_ = false;
    std::optional<bool> level_;
};

std::map<int, std::string> channel_names(const zip_archive& archive) {
    using json = nlohmann::json;
    const auto shallow = [&](int depth, json::parse_event_t /*event*/, json& /*value*/) {
        if (depth > static_cast<int>(limits::nesting))
            throw input_error{archive.name(), fmt::format("meta.json is nested deeper than the limit of {}",
                                                          limits::nesting)};
        return true;
    };
    std::map<int, std::string> names;
    try {
        const json meta = json::parse(archive.read("meta.json"), shallow);
        for (const json& row : meta.at("data").at("rowsSettings")) {
            if (!row.contains("channel") || row["channel"].value("type", "") != "Digital")
                continue;
            const json& number = row["channel"].at("deviceChannel");
            if (!number.is_number_unsigned() || number.get<std::uint64_t>() > limits::channels)
                throw input_error{archive.name(),
                                  "meta.json has a channel whose number is " + in_quotes(number.dump())};
            names[number.get<int>()] = row.at("name").get<std::string>();
        }
    } catch (const json::exception& error) {
        throw input_error{archive.name(),
                          fmt::format("cannot read meta.json ({}){}", error.what(), export_advice)};
    }
    return names;
}

class saleae_reader : public track_merger {
public:
    explicit saleae_reader(const input_file& file) : archive_{file} {
        for (const auto& [number, name] : channel_names(archive_)) {
            const std::string member = fmt::format("digital-{}.bin", number);
            if (!archive_.has(member))
                continue;
            info_.channels.push_back({{name}});
            members_.push_back(member);
        }
        if (members_.empty())
            throw input_error{file.name(), std::string{"has no digital channels"} + export_advice};
        clock_.emplace(run_track{open_member(0)}.rate(), file.name());
        info_.format = "Saleae capture";
        info_.resolution = clock_->period();
    }
    ~saleae_reader() override { close_tracks(); }

private:
    binary_reader open_member(int channel) const {
        return {archive_.open({members_[channel]}), archive_.name() + ": " + members_[channel]};
    }
    std::unique_ptr<track> open_track(int channel) override {
        return std::make_unique<run_track>(open_member(channel));
    }

    zip_archive archive_;
    std::vector<std::string> members_;
};

} // namespace

std::unique_ptr<waveform> read_saleae(const input_file& file, const waveform_options& /*options*/) {
    return std::make_unique<saleae_reader>(file);
}

extern const input_format saleae_format{"Saleae .sal",
                                        [](const file_preview& file) { return file.zip_has("meta.json"); },
                                        open_with<read_saleae>};

} // namespace oledsim
