#include "testbench/io/input_file.h"

#include "model/base/input_error.h"
#include "testbench/io/interrupt.h"
#include "testbench/io/limits.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <vector>

namespace oledsim {
namespace {

constexpr std::size_t block_size = std::size_t{1} << 16;

class plain_stream : public byte_stream {
public:
    plain_stream(const file_handle& file, std::uint64_t& position) : file_{file}, position_{position} {}

    std::size_t read(char* into, std::size_t most) override {
        throw_if_interrupted();
        const std::size_t count = file_.read_at(offset_, into, most);
        position_ = offset_ += count;
        return count;
    }

private:
    const file_handle& file_;
    std::uint64_t offset_ = 0;
    std::uint64_t& position_;
};

class gzip_stream : public byte_stream {
public:
    gzip_stream(std::unique_ptr<byte_stream> packed, std::string name)
        : packed_{std::move(packed)}, name_{std::move(name)}, buffer_(block_size) {
        if (inflateInit2(&state_, MAX_WBITS + 16) != Z_OK)
            throw std::bad_alloc{};
    }
    ~gzip_stream() override { inflateEnd(&state_); }

    std::size_t read(char* into, std::size_t most) override {
        const auto room = static_cast<uInt>(std::min<std::size_t>(most, 1U << 30));
        state_.next_out = reinterpret_cast<Bytef*>(into);
        state_.avail_out = room;
        while (state_.avail_out == room && refill()) {
            const int status = inflate(&state_, Z_NO_FLUSH);
            between_members_ = status == Z_STREAM_END;
            if (between_members_)
                inflateReset(&state_);
            else if (status != Z_OK)
                refuse(std::string{"is corrupt ("} + (state_.msg != nullptr ? state_.msg : "no detail") +
                       ")");
        }
        unpacked_ += room - state_.avail_out;
        if (unpacked_ > limits::unpacked_bytes)
            refuse(fmt::format("unpacks to more than the limit of {} GiB", limits::unpacked_bytes >> 30));
        return room - state_.avail_out;
    }

private:
    bool refill() {
        if (state_.avail_in == 0) {
            state_.next_in = reinterpret_cast<Bytef*>(buffer_.data());
            state_.avail_in = static_cast<uInt>(packed_->read(buffer_.data(), buffer_.size()));
            packed_bytes_ += state_.avail_in;
        }
        if (state_.avail_in == 0 && !between_members_)
            refuse("is cut off");
        return state_.avail_in > 0;
    }

    [[noreturn]] void refuse(const std::string& problem) const {
        throw input_error{
            name_, fmt::format("the gzip data {} at byte {}", problem, packed_bytes_ - state_.avail_in)};
    }

    std::unique_ptr<byte_stream> packed_;
    std::string name_;
    std::vector<char> buffer_;
    z_stream state_{};
    bool between_members_ = false;
    std::uint64_t packed_bytes_ = 0;
    std::uint64_t unpacked_ = 0;
};

template <class Source>
file_handle spool(Source& source, const std::string& name) {
    file_handle copy = file_handle::temporary();
    std::vector<char> buffer(block_size);
    std::uint64_t total = 0;
    while (const std::size_t count = source.read(buffer.data(), buffer.size())) {
        throw_if_interrupted();
        copy.write({buffer.data(), count});
        total += count;
        if (total > limits::unpacked_bytes)
            throw input_error{
                name, fmt::format("is longer than the limit of {} GiB", limits::unpacked_bytes >> 30)};
    }
    return copy;
}

} // namespace

std::size_t byte_stream::fill(char* into, std::size_t size) {
    std::size_t filled = 0;
    while (filled < size) {
        const std::size_t count = read(into + filled, size - filled);
        if (count == 0)
            break;
        filled += count;
    }
    return filled;
}

std::string byte_stream::read_all(const std::string& what) {
    std::string content;
    for (std::size_t count = block_size; count == block_size;) {
        const std::size_t before = content.size();
        content.resize(before + block_size);
        count = fill(content.data() + before, block_size);
        content.resize(before + count);
        if (content.size() > limits::whole_file_bytes)
            throw input_error{
                what, fmt::format("is larger than the limit of {} MiB", limits::whole_file_bytes >> 20)};
    }
    return content;
}

input_file::input_file(const std::string& path) : name_{path == "-" ? "<stdin>" : path} {
    file_ = file_handle{path == "-" ? dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC), name_};
    struct stat status {};
    if (file_.descriptor() < 0 || fstat(file_.descriptor(), &status) != 0)
        file_.fail("open");
    if (S_ISDIR(status.st_mode))
        throw input_error{name_, "is a folder, not a file"};
    if ((S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) && path != "-" && path != "/dev/null" &&
        path != "/dev/stdin")
        throw input_error{name_, "is a device, not a file"};
    if (!S_ISREG(status.st_mode))
        file_ = spool(file_, name_);
    else if (const auto slash = path.rfind('/'); slash != std::string::npos)
        folder_ = path.substr(0, slash + 1);
    look_for_gzip();
}

input_file::input_file(std::string name, std::string_view content)
    : name_{std::move(name)}, file_{file_handle::temporary()} {
    file_.write(content);
    look_for_gzip();
}

void input_file::look_for_gzip() {
    gzip_ = head(2) == "\x1F\x8B";
}

std::string input_file::resolve(const std::string& path) const {
    if (path == "-")
        return "./-";
    return !path.empty() && path[0] == '/' ? path : folder_ + path;
}

std::unique_ptr<byte_stream> input_file::open() const {
    auto plain = std::make_unique<plain_stream>(file_, position_);
    if (gzip_)
        return std::make_unique<gzip_stream>(std::move(plain), name_);
    return plain;
}

std::string input_file::head(std::size_t size) const {
    std::string bytes(size, '\0');
    bytes.resize(open()->fill(bytes.data(), size));
    return bytes;
}

const file_handle& input_file::seekable() const {
    if (gzip_ && unpacked_.descriptor() < 0)
        unpacked_ = spool(*open(), name_);
    return gzip_ ? unpacked_ : file_;
}

double input_file::progress() const {
    return static_cast<double>(position_) / static_cast<double>(std::max<std::uint64_t>(file_.size(), 1));
}

} // namespace oledsim
