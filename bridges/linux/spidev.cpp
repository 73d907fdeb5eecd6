// /dev/spidevB.C, as in the kernel's Documentation/spi/spidev.rst. MISO is low.
#include "bridges/linux/hardware.h"

#include <linux/spi/spidev.h>

#include <algorithm>

namespace oledsim::pi {
namespace {

constexpr std::uint32_t known_modes =
    SPI_CPHA | SPI_CPOL | SPI_CS_HIGH | SPI_LSB_FIRST | SPI_3WIRE | SPI_NO_CS;
constexpr std::uint8_t widest_word = 32;
/// A Raspberry Pi divides its core clock by 2 to 65536.
constexpr std::uint32_t slowest = 3815;
constexpr std::uint32_t fastest = 125'000'000;

std::size_t bytes_per_word(unsigned bits) {
    return bits <= 8 ? 1 : bits <= 16 ? 2 : 4;
}

class spidev : public open_file {
public:
    spidev(hardware& pi, unsigned chip_select)
        : pi_{pi}, settings_{pi.spi_devices[chip_select]}, select_{static_cast<pin_number>(first_select +
                                                                                           chip_select)} {}

    long write(const held_call& call, address from, std::size_t size) override {
        return transfer_all(call, {plain(from, 0, size)});
    }
    std::optional<long> read(const held_call& call, address to, std::size_t size) override {
        return transfer_all(call, {plain(0, to, size)});
    }

    long control(const control_call& given) override {
        const std::uint32_t mode = settings_.mode;
        switch (given.request) {
        case SPI_IOC_RD_MODE: return given.give(static_cast<std::uint8_t>(mode));
        case SPI_IOC_RD_MODE32: return given.give(mode);
        case SPI_IOC_RD_LSB_FIRST: return given.give<std::uint8_t>((mode & SPI_LSB_FIRST) != 0 ? 1 : 0);
        case SPI_IOC_RD_BITS_PER_WORD: return given.give(settings_.bits);
        case SPI_IOC_RD_MAX_SPEED_HZ: return given.give(settings_.speed);
        case SPI_IOC_WR_MODE: return set_mode(given.get<std::uint8_t>());
        case SPI_IOC_WR_MODE32: return set_mode(given.get<std::uint32_t>());
        case SPI_IOC_WR_LSB_FIRST:
            return set_mode(given.get<std::uint8_t>() != 0 ? mode | SPI_LSB_FIRST
                                                           : mode & ~std::uint32_t{SPI_LSB_FIRST});
        case SPI_IOC_WR_BITS_PER_WORD: settings_.bits = checked_bits(given.get<std::uint8_t>(), 8); return 0;
        case SPI_IOC_WR_MAX_SPEED_HZ:
            require(given.get<std::uint32_t>() > 0);
            settings_.speed = given.get<std::uint32_t>();
            return 0;
        default: break;
        }
        const std::size_t size = _IOC_SIZE(given.request);
        require(given.request == _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, size), ENOTTY);
        require(size % sizeof(spi_ioc_transfer) == 0);
        std::vector<spi_ioc_transfer> transfers;
        for (std::size_t at = 0; at < size; at += sizeof(spi_ioc_transfer))
            transfers.push_back(given.call.get<spi_ioc_transfer>(given.argument + at));
        return transfer_all(given.call, transfers);
    }

private:
    static spi_ioc_transfer plain(address from, address to, std::size_t size) {
        require(size <= spi_buffer_size, EMSGSIZE);
        spi_ioc_transfer transfer{};
        transfer.tx_buf = from;
        transfer.rx_buf = to;
        transfer.len = static_cast<std::uint32_t>(size);
        return transfer;
    }

    static std::uint8_t checked_bits(std::uint8_t bits, std::uint8_t usual) {
        require(bits <= widest_word);
        return bits > 0 ? bits : usual;
    }

    long set_mode(std::uint32_t mode) {
        require((mode & ~known_modes) == 0);
        settings_.mode = mode;
        return 0;
    }

    bridge::spi_format format_of(const spi_ioc_transfer& transfer) const {
        const std::uint32_t speed = transfer.speed_hz > 0 ? transfer.speed_hz : settings_.speed;
        return bridge::host_spi::format_of({static_cast<double>(std::clamp(speed, slowest, fastest))},
                                           settings_.mode, (settings_.mode & SPI_LSB_FIRST) != 0,
                                           checked_bits(transfer.bits_per_word, settings_.bits));
    }

    void select(bool selected) {
        if ((settings_.mode & SPI_NO_CS) == 0)
            drive_pin(pi_.board, select_,
                      selected == ((settings_.mode & SPI_CS_HIGH) != 0) ? bridge::drive::high
                                                                        : bridge::drive::low);
        selected_ = selected;
    }

    long transfer_all(const held_call& call, const std::vector<spi_ioc_transfer>& transfers) {
        // Nothing is sent unless all of it can be.
        std::vector<std::string> sent;
        std::size_t out = 0;
        std::size_t in = 0;
        long total = 0;
        for (const spi_ioc_transfer& each : transfers) {
            out += each.tx_buf != 0 ? each.len : 0;
            in += each.rx_buf != 0 ? each.len : 0;
            require(std::max<std::size_t>({out, in, each.len}) <= spi_buffer_size, EMSGSIZE);
            require(each.len % bytes_per_word(format_of(each).bits) == 0);
            sent.push_back(each.tx_buf != 0 ? call.read(each.tx_buf, each.len) : std::string(each.len, '\0'));
            total += each.len;
        }
        for (std::size_t i = 0; i < transfers.size(); ++i) {
            send(transfers[i], sent[i]);
            // On the last transfer, cs_change means the opposite.
            if ((transfers[i].cs_change != 0) != (i + 1 == transfers.size()))
                select(false);
        }
        for (const spi_ioc_transfer& each : transfers)
            if (each.rx_buf != 0)
                call.write(each.rx_buf, std::string(each.len, '\0'));
        return total;
    }

    void send(const spi_ioc_transfer& transfer, const std::string& bytes) {
        const bridge::spi_format format = format_of(transfer);
        if (!selected_) {
            select(false);
            pi_.spi.rest(format);
            select(true);
        }
        for (std::size_t at = 0; at < bytes.size(); at += bytes_per_word(format.bits)) {
            unsigned word = 0;
            std::memcpy(&word, &bytes[at], bytes_per_word(format.bits));
            pi_.spi.send(format, {word});
        }
        pi_.board.time.run_until(pi_.board.time.now() + std::chrono::microseconds{transfer.delay_usecs});
    }

    hardware& pi_;
    spi_settings& settings_;
    pin_number select_;
    bool selected_ = false;
};

} // namespace

std::unique_ptr<open_file> open_spidev(hardware& pi, unsigned chip_select) {
    return std::make_unique<spidev>(pi, chip_select);
}

} // namespace oledsim::pi
