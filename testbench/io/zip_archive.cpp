#include "testbench/io/zip_archive.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/limits.h"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>

namespace oledsim {
namespace {

class member_stream : public byte_stream {
public:
    member_stream(zip_t* archive, std::vector<std::string> members, std::string name)
        : archive_{archive}, members_{std::move(members)}, name_{std::move(name)} {}
    ~member_stream() override { close(); }

    std::size_t read(char* into, std::size_t most) override {
        throw_if_interrupted();
        for (; current_ < members_.size(); ++current_) {
            if (file_ == nullptr)
                file_ = zip_fopen(archive_, members_[current_].c_str(), 0);
            const zip_int64_t count = file_ != nullptr ? zip_fread(file_, into, most) : -1;
            if (count < 0)
                refuse(file_ != nullptr ? zip_file_strerror(file_) : zip_strerror(archive_));
            unpacked_ += static_cast<std::uint64_t>(count);
            if (unpacked_ > limits::unpacked_bytes)
                refuse("it is larger than the archive says");
            if (count > 0)
                return static_cast<std::size_t>(count);
            close();
        }
        return 0;
    }

private:
    void close() {
        if (file_ != nullptr)
            zip_fclose(std::exchange(file_, nullptr));
    }

    [[noreturn]] void refuse(const std::string& reason) const {
        throw input_error{name_, fmt::format("cannot unpack {}: {}", in_quotes(members_[current_]), reason)};
    }

    zip_t* archive_;
    std::vector<std::string> members_;
    std::string name_;
    std::size_t current_ = 0;
    zip_file_t* file_ = nullptr;
    std::uint64_t unpacked_ = 0;
};

} // namespace

zip_archive::zip_archive(const input_file& file) : name_{file.name()} {
    // Opening the descriptor anew gives this archive a file position of its own.
    const std::string path = fmt::format("/dev/fd/{}", file.seekable().descriptor());
    int code = 0;
    archive_ = zip_open(path.c_str(), ZIP_RDONLY, &code);
    if (archive_ == nullptr) {
        zip_error_t error;
        zip_error_init_with_code(&error, code);
        const std::string reason =
            code == ZIP_ER_NOZIP ? "its directory is missing" : zip_error_strerror(&error);
        zip_error_fini(&error);
        throw input_error{name_, "the ZIP archive is cut off or corrupt: " + reason};
    }
}

zip_archive::~zip_archive() {
    zip_discard(archive_);
}

bool zip_archive::has(const std::string& member) const {
    return zip_name_locate(archive_, member.c_str(), 0) >= 0;
}

std::vector<std::string> zip_archive::numbered(const std::string& prefix, int first) const {
    std::size_t present = 0;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive_, 0); ++i) {
        const char* member = zip_get_name(archive_, static_cast<zip_uint64_t>(i), 0);
        if (member != nullptr && starts_with(member, prefix) && parse_unsigned(member + prefix.size()))
            ++present;
    }
    std::vector<std::string> members;
    for (std::size_t i = 0; i < present; ++i) {
        members.push_back(prefix + std::to_string(first + i));
        if (!has(members.back()))
            throw input_error{name_, "the samples in " + in_quotes(members.back()) +
                                         " are missing from the archive"};
    }
    return members;
}

std::uint64_t zip_archive::size_of(const std::vector<std::string>& members) const {
    std::uint64_t total = 0;
    for (const std::string& member : members) {
        zip_stat_t status;
        if (zip_stat(archive_, member.c_str(), 0, &status) != 0)
            throw input_error{name_, in_quotes(member) + " is missing from the archive"};
        total += std::min<std::uint64_t>(status.size, limits::unpacked_bytes + 1);
        if (total > limits::unpacked_bytes)
            throw input_error{
                name_, fmt::format("unpacks to more than the limit of {} GiB", limits::unpacked_bytes >> 30)};
    }
    return total;
}

std::unique_ptr<byte_stream> zip_archive::open(std::vector<std::string> members) const {
    size_of(members);
    return std::make_unique<member_stream>(archive_, std::move(members), name_);
}

std::string zip_archive::read(const std::string& member) const {
    return open({member})->read_all(name_ + ": " + member);
}

} // namespace oledsim
