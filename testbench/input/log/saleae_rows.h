// The rows of Saleae's three kinds of decoded table, brought into one shape.
#pragma once

#include "testbench/io/csv_reader.h"

#include <map>

namespace oledsim {

/// Numbers are still text, since how to read them is known only once the whole table has been seen.
struct saleae_row {
    enum class kind : std::uint8_t {
        other,
        address,
        i2c_byte,
        /// A row of an analyser table: a byte with its address, and no word on where the transfer began.
        addressed_byte,
        start,
        end,
        spi_word,
    };

    kind what = kind::other;
    picoseconds time{};
    std::string packet;
    std::string address;
    bool read = false;
    bool acknowledged = true;
    /// The I2C byte, or MOSI.
    std::string value;
    std::string miso;
};

class saleae_rows {
public:
    explicit saleae_rows(const input_file& file);

    std::optional<saleae_row> next();
    const csv_reader& reader() const { return reader_; }

private:
    /// Empty if the table has no such column.
    std::string cell(const std::string& heading) const;
    bool has(const std::string& heading) const { return columns_.count(heading) > 0; }
    void read_analyser_row(saleae_row& row) const;
    void read_list_row(saleae_row& row) const;
    void read_data_table_row(saleae_row& row) const;

    csv_reader reader_;
    std::map<std::string, std::size_t> columns_;
    std::size_t time_at_ = 0;
    time_column times_;
};

} // namespace oledsim
