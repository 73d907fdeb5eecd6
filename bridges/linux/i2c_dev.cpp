// /dev/i2c-N, as in the kernel's Documentation/i2c/dev-interface.rst.
#include "bridges/linux/hardware.h"

#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include <algorithm>

namespace oledsim::pi {
namespace {

using message_list = std::vector<bridge::i2c_message>;

constexpr std::size_t longest_message = 8192;
constexpr unsigned highest_address = 0x7F;
constexpr unsigned highest_long_address = 0x3FF;

template <class Pointer>
address address_of(Pointer* pointer) {
    return reinterpret_cast<std::uintptr_t>(pointer);
}

/// How much of i2c_smbus_data a call of this size uses.
std::size_t smbus_data_size(const i2c_smbus_ioctl_data& call) {
    if (call.size == I2C_SMBUS_QUICK || (call.size == I2C_SMBUS_BYTE && call.read_write == I2C_SMBUS_WRITE))
        return 0;
    if (call.size == I2C_SMBUS_BYTE || call.size == I2C_SMBUS_BYTE_DATA)
        return 1;
    return call.size == I2C_SMBUS_WORD_DATA || call.size == I2C_SMBUS_PROC_CALL ? 2 : sizeof(i2c_smbus_data);
}

/// SMBus's packet error code: CRC-8 with the polynomial 07, over addresses and bytes.
char error_code_of(const message_list& messages) {
    unsigned code = 0;
    for (const bridge::i2c_message& each : messages)
        for (const char byte : static_cast<char>(each.address << 1 | (each.reads ? 1 : 0)) + each.bytes) {
            code ^= static_cast<std::uint8_t>(byte);
            for (int bit = 0; bit < 8; ++bit)
                code = (code << 1 ^ ((code & 0x80) != 0 ? 0x07 : 0)) & 0xFF;
        }
    return static_cast<char>(code);
}

class i2c_dev : public open_file {
public:
    explicit i2c_dev(hardware& pi) : pi_{pi} {}

    long write(const held_call& call, address from, std::size_t size) override {
        message_list messages{to_device(false, call.read(from, std::min(size, longest_message)))};
        transfer(messages);
        return static_cast<long>(messages[0].bytes.size());
    }

    std::optional<long> read(const held_call& call, address to, std::size_t size) override {
        message_list messages{to_device(true, std::string(std::min(size, longest_message), '\0'))};
        transfer(messages);
        call.write(to, messages[0].bytes);
        return static_cast<long>(messages[0].bytes.size());
    }

    long control(const control_call& given) override {
        switch (given.request) {
        case I2C_SLAVE:
        case I2C_SLAVE_FORCE:
            require(given.value() <= (ten_bits_ ? highest_long_address : highest_address));
            address_ = given.value();
            return 0;
        case I2C_FUNCS: return given.give<unsigned long>(I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL);
        case I2C_RDWR: return transfer_all(given.call, given.get<i2c_rdwr_ioctl_data>());
        case I2C_SMBUS: return smbus(given.call, given.get<i2c_smbus_ioctl_data>());
        case I2C_TENBIT: ten_bits_ = given.value() != 0; return 0;
        case I2C_PEC: checks_errors_ = given.value() != 0; return 0;
        case I2C_RETRIES:
        case I2C_TIMEOUT: return 0;
        default: throw call_fails{ENOTTY};
        }
    }

private:
    bridge::i2c_message to_device(bool reads, std::string bytes) const {
        require(!ten_bits_, EOPNOTSUPP);
        return {static_cast<std::uint8_t>(address_ & highest_address), reads, std::move(bytes)};
    }

    /// One transaction, with repeated STARTs between its messages.
    void transfer(message_list& messages) {
        // EREMOTEIO is what a Raspberry Pi's adapter gives. Drivers expect that or ENXIO.
        for (bridge::i2c_message& each : messages)
            require(pi_.i2c.transfer(each, pi_.i2c_clock, &each == &messages.back()), EREMOTEIO);
    }

    long transfer_all(const held_call& call, const i2c_rdwr_ioctl_data& request) {
        require(request.msgs != nullptr && request.nmsgs > 0 && request.nmsgs <= I2C_RDWR_IOCTL_MAX_MSGS);
        std::vector<address> buffers;
        message_list messages;
        for (std::size_t i = 0; i < request.nmsgs; ++i) {
            const auto header = call.get<i2c_msg>(address_of(request.msgs) + i * sizeof(i2c_msg));
            require(header.len <= longest_message && header.addr <= highest_address);
            require((header.flags & (I2C_M_TEN | I2C_M_RECV_LEN | I2C_M_NOSTART)) == 0, EOPNOTSUPP);
            buffers.push_back(address_of(header.buf));
            messages.push_back({static_cast<std::uint8_t>(header.addr), (header.flags & I2C_M_RD) != 0,
                                call.read(buffers.back(), header.len)});
        }
        transfer(messages);
        for (std::size_t i = 0; i < messages.size(); ++i)
            if (messages[i].reads)
                call.write(buffers[i], messages[i].bytes);
        return static_cast<long>(messages.size());
    }

    /// SMBus on a plain I2C adapter, as the kernel emulates it.
    long smbus(const held_call& call, const i2c_smbus_ioctl_data& request) {
        const bool reading = request.read_write == I2C_SMBUS_READ;
        const bool both_ways = request.size == I2C_SMBUS_PROC_CALL;
        std::size_t size = smbus_data_size(request);
        require(request.size <= I2C_SMBUS_I2C_BLOCK_DATA && request.read_write <= I2C_SMBUS_READ &&
                (size == 0 || request.data != nullptr));
        require(request.size != I2C_SMBUS_BLOCK_PROC_CALL &&
                    !(request.size == I2C_SMBUS_BLOCK_DATA && reading),
                EOPNOTSUPP);

        std::string data = call.read(address_of(request.data), size);
        std::size_t begin = 0;
        if (size == sizeof(i2c_smbus_data)) {
            if (request.size == I2C_SMBUS_I2C_BLOCK_BROKEN && reading)
                data[0] = I2C_SMBUS_BLOCK_MAX;
            const auto length = static_cast<std::uint8_t>(data[0]);
            require(length <= I2C_SMBUS_BLOCK_MAX);
            // An SMBus block has its length on the wire, and an I2C block has not.
            begin = request.size == I2C_SMBUS_BLOCK_DATA ? 0 : 1;
            size = length + 1U - begin;
        }
        message_list messages;
        if (request.size != I2C_SMBUS_QUICK && !(request.size == I2C_SMBUS_BYTE && reading))
            messages.push_back(to_device(false, static_cast<char>(request.command) +
                                                    data.substr(begin, !reading || both_ways ? size : 0)));
        else if (!reading)
            messages.push_back(to_device(false, {}));
        if (reading || both_ways)
            messages.push_back(to_device(true, std::string(size, '\0')));

        const bool checked = checks_errors_ && request.size != I2C_SMBUS_QUICK && begin == 0;
        if (checked)
            messages.back().bytes += error_code_of(messages);
        transfer(messages);
        if (!messages.back().reads)
            return 0;
        require(!checked || error_code_of(messages) == 0, EBADMSG);
        call.write(address_of(request.data), data.replace(begin, size, messages.back().bytes, 0, size));
        return 0;
    }

    hardware& pi_;
    unsigned address_ = 0;
    bool ten_bits_ = false;
    bool checks_errors_ = false;
};

} // namespace

std::unique_ptr<open_file> open_i2c_dev(hardware& pi) {
    return std::make_unique<i2c_dev>(pi);
}

} // namespace oledsim::pi
