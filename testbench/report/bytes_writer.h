#pragma once

#include "model/bus/observer.h"
#include "testbench/io/output_files.h"

namespace oledsim {

/// --bytes: what reached the decoder, one line of C or D and hex bytes for each transfer.
class bytes_writer : public observer {
public:
    explicit bytes_writer(spooled_text& out) : out_{out} {}

    void on_byte(const origin& /*where*/, byte_kind kind, std::uint8_t value,
                 const controller& /*state*/) override {
        if (line_kind_ != kind) {
            on_boundary();
            out_.write(kind == byte_kind::data ? "D" : "C");
            line_kind_ = kind;
        }
        constexpr std::string_view digits = "0123456789ABCDEF";
        const std::array<char, 3> text{' ', digits[value >> 4], digits[value & 0x0F]};
        out_.write({text.data(), text.size()});
    }

    /// Also call at the end.
    void on_boundary() override {
        if (line_kind_)
            out_.write("\n");
        line_kind_.reset();
    }

private:
    spooled_text& out_;
    std::optional<byte_kind> line_kind_;
};

} // namespace oledsim
