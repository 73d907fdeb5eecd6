#include "testbench/io/file_preview.h"

#include "model/base/text.h"
#include "testbench/io/text_reader.h"

namespace oledsim {
namespace {

constexpr std::size_t lines_looked_at = 200;
/// In a VCD from sigrok, every line after the header looks like a comment.
constexpr std::uint64_t longest_comment_lines = 2000;

bool is_code(std::string_view line) {
    const std::string_view code = trim(line.substr(0, std::min(line.find("//"), line.find("/*"))));
    return contains(code, "{") || (contains(code, "(") && contains(code, ";") && !starts_with(code, ";")) ||
           starts_with(code, "#");
}

} // namespace

bool file_preview::is_zip() const {
    return starts_with(head_, "PK\x03\x04") || starts_with(head_, "PK\x05\x06");
}

bool file_preview::zip_has(const std::string& member) const {
    if (is_zip() && !archive_)
        archive_.emplace(file_);
    return archive_ && archive_->has(member);
}

const std::vector<std::string>& file_preview::lines() const {
    if (!lines_.empty())
        return lines_;
    if (is_zip())
        throw not_text{file_.name(), "is a ZIP archive, but not a sigrok, DSView or Saleae capture"};
    text_reader reader{file_};
    std::uint64_t last_kept = 0;
    for (std::string_view line; lines_.size() < lines_looked_at && reader.next_line(line);) {
        if (!lines_.empty() && reader.line() - last_kept > longest_comment_lines)
            break;
        const std::string plain = lower(plain_typing(trim(line).substr(0, 2000)));
        const std::string_view text = trim(plain);
        if (text.empty() || (starts_with(text, "#") && !starts_with(trim(text.substr(1)), "define ")))
            continue;
        last_kept = reader.line();
        if (lines_.empty())
            first_line_number_ = last_kept;
        lines_.emplace_back(text);
    }
    if (lines_.empty())
        throw input_error{file_.name(), "holds nothing to run"};
    return lines_;
}

std::size_t file_preview::lines_of_code() const {
    return count(is_code);
}

} // namespace oledsim
