#include "bridges/linux/adapter.h"

#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstring>
#include <memory>

namespace oledsim {
namespace {

using kind = message_kind;

struct i2c_message {
    kind what = kind::write;
    std::uint8_t address = 0;
    /// In a read, only their number counts until the answer has come.
    std::vector<std::uint8_t> bytes;
};
using message_list = std::vector<i2c_message>;

constexpr std::size_t longest_message = 8192;
constexpr unsigned highest_address = 0x7F;
constexpr const char* address_key = "oledsim-address";

/// A copy of some of the program's memory. Changes go back when the call completes.
class remote {
public:
    /// What the pointer at `offset` in `parent` points to.
    remote(UMockdevIoctlData* parent, std::size_t offset, std::size_t size) : data_{nullptr, g_object_unref} {
        const void* pointer = nullptr;
        std::memcpy(&pointer, parent->data + offset, sizeof pointer);
        if (pointer != nullptr && size > 0)
            data_.reset(umockdev_ioctl_data_resolve(parent, offset, size, nullptr));
    }

    explicit operator bool() const { return data_ != nullptr; }
    UMockdevIoctlData* get() const { return data_.get(); }
    template <class Value>
    Value* as() const {
        return reinterpret_cast<Value*>(data_->data);
    }

private:
    std::unique_ptr<UMockdevIoctlData, void (*)(gpointer)> data_;
};

i2c_message message_to(UMockdevIoctlClient* client, kind what, std::vector<std::uint8_t> bytes) {
    const auto address = reinterpret_cast<std::uintptr_t>(g_object_get_data(G_OBJECT(client), address_key));
    return {what, static_cast<std::uint8_t>(address), std::move(bytes)};
}

/// One transaction, with repeated STARTs between its messages. Fills in what was read.
long transfer(message_list& messages, message_exchange exchange) {
    for (i2c_message& message : messages) {
        const auto answer = exchange({message.what,
                                      {message.bytes.begin(), message.bytes.end()},
                                      message.address,
                                      {},
                                      &message == &messages.back()});
        if (!answer)
            return -EIO;
        // What a Raspberry Pi's adapter gives. Drivers expect this or ENXIO.
        if (!answer->flag)
            return -EREMOTEIO;
        if (message.what == kind::read)
            std::copy_n(answer->bytes.begin(), std::min(answer->bytes.size(), message.bytes.size()),
                        message.bytes.begin());
    }
    return 0;
}

long serve_rdwr(UMockdevIoctlData* argument, message_exchange exchange) {
    const remote request{argument, 0, sizeof(i2c_rdwr_ioctl_data)};
    if (!request)
        return -EFAULT;
    const std::size_t count = request.as<i2c_rdwr_ioctl_data>()->nmsgs;
    if (count > I2C_RDWR_IOCTL_MAX_MSGS)
        return -EINVAL;
    const remote headers{request.get(), offsetof(i2c_rdwr_ioctl_data, msgs), count * sizeof(i2c_msg)};
    if (!headers)
        return -EINVAL;
    std::vector<remote> buffers;
    message_list messages;
    for (std::size_t i = 0; i < count; ++i) {
        const i2c_msg header = headers.as<i2c_msg>()[i];
        if (header.len > longest_message || header.addr > highest_address)
            return -EINVAL;
        if ((header.flags & (I2C_M_TEN | I2C_M_RECV_LEN | I2C_M_NOSTART)) != 0)
            return -EOPNOTSUPP;
        const remote& buffer =
            buffers.emplace_back(headers.get(), i * sizeof(i2c_msg) + offsetof(i2c_msg, buf), header.len);
        if (header.len > 0 && !buffer)
            return -EFAULT;
        messages.push_back({(header.flags & I2C_M_RD) != 0 ? kind::read : kind::write,
                            static_cast<std::uint8_t>(header.addr),
                            {}});
        if (buffer)
            messages.back().bytes.assign(buffer.as<std::uint8_t>(), buffer.as<std::uint8_t>() + header.len);
    }
    if (const long error = transfer(messages, exchange))
        return error;
    for (std::size_t i = 0; i < count; ++i)
        if (buffers[i])
            std::copy(messages[i].bytes.begin(), messages[i].bytes.end(), buffers[i].as<std::uint8_t>());
    return static_cast<long>(count);
}

/// How much of i2c_smbus_data a call of this size uses.
std::size_t smbus_data_size(const i2c_smbus_ioctl_data& call) {
    if (call.size == I2C_SMBUS_QUICK || (call.size == I2C_SMBUS_BYTE && call.read_write == I2C_SMBUS_WRITE))
        return 0;
    if (call.size == I2C_SMBUS_BYTE || call.size == I2C_SMBUS_BYTE_DATA)
        return 1;
    return call.size == I2C_SMBUS_WORD_DATA || call.size == I2C_SMBUS_PROC_CALL ? 2 : sizeof(i2c_smbus_data);
}

/// SMBus on a plain I2C adapter, as the kernel emulates it.
long serve_smbus(UMockdevIoctlClient* client, UMockdevIoctlData* argument, message_exchange exchange) {
    const remote request{argument, 0, sizeof(i2c_smbus_ioctl_data)};
    if (!request)
        return -EFAULT;
    const i2c_smbus_ioctl_data call = *request.as<i2c_smbus_ioctl_data>();
    const bool reading = call.read_write == I2C_SMBUS_READ;
    std::size_t size = smbus_data_size(call);
    const remote data{request.get(), offsetof(i2c_smbus_ioctl_data, data), size};
    if (call.size > I2C_SMBUS_I2C_BLOCK_DATA || call.read_write > I2C_SMBUS_READ || (size > 0 && !data))
        return -EINVAL;
    if (call.size == I2C_SMBUS_BLOCK_PROC_CALL || (call.size == I2C_SMBUS_BLOCK_DATA && reading))
        return -EOPNOTSUPP;

    std::uint8_t* payload = data ? data.as<std::uint8_t>() : nullptr;
    if (size == sizeof(i2c_smbus_data)) {
        if (call.size == I2C_SMBUS_I2C_BLOCK_BROKEN && reading)
            payload[0] = I2C_SMBUS_BLOCK_MAX;
        if (payload[0] > I2C_SMBUS_BLOCK_MAX)
            return -EINVAL;
        // An SMBus block has its length on the wire, and an I2C block has not.
        size = call.size == I2C_SMBUS_BLOCK_DATA ? payload[0] + 1U : *payload++;
    }
    message_list messages;
    if (call.size != I2C_SMBUS_QUICK && !(call.size == I2C_SMBUS_BYTE && reading))
        messages.push_back(message_to(client, kind::write, {call.command}));
    else if (!reading)
        messages.push_back(message_to(client, kind::write, {}));
    for (std::size_t i = 0; i < size && (!reading || call.size == I2C_SMBUS_PROC_CALL); ++i)
        messages.back().bytes.push_back(payload[i]);
    if (reading || call.size == I2C_SMBUS_PROC_CALL)
        messages.push_back(message_to(client, kind::read, std::vector<std::uint8_t>(size)));
    const long error = transfer(messages, exchange);
    if (error == 0 && messages.back().what == kind::read)
        std::copy(messages.back().bytes.begin(), messages.back().bytes.end(), payload);
    return error;
}

long serve_plain(UMockdevIoctlClient* client, kind what, message_exchange exchange) {
    UMockdevIoctlData* buffer = umockdev_ioctl_client_get_arg(client);
    const std::size_t size = std::min(static_cast<std::size_t>(buffer->data_len), longest_message);
    message_list messages{message_to(client, what, {buffer->data, buffer->data + size})};
    if (const long error = transfer(messages, exchange))
        return error;
    std::copy(messages[0].bytes.begin(), messages[0].bytes.end(), buffer->data);
    return static_cast<long>(size);
}

} // namespace

long serve_ioctl(UMockdevIoctlClient* client, message_exchange exchange) {
    UMockdevIoctlData* argument = umockdev_ioctl_client_get_arg(client);
    gpointer value = nullptr;
    std::memcpy(&value, argument->data, sizeof value);
    switch (umockdev_ioctl_client_get_request(client)) {
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
        // Callers pass an int, which leaves the upper half of the argument undefined.
        if (static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(value)) > highest_address)
            return -EINVAL;
        g_object_set_data(G_OBJECT(client), address_key, value);
        return 0;
    case I2C_FUNCS: {
        const remote functions{argument, 0, sizeof(unsigned long)};
        if (!functions)
            return -EFAULT;
        *functions.as<unsigned long>() = I2C_FUNC_I2C | (I2C_FUNC_SMBUS_EMUL & ~I2C_FUNC_SMBUS_PEC);
        return 0;
    }
    case I2C_RDWR: return serve_rdwr(argument, exchange);
    case I2C_SMBUS: return serve_smbus(client, argument, exchange);
    case I2C_TENBIT:
    case I2C_PEC:
        return static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(value)) == 0 ? 0 : -EOPNOTSUPP;
    case I2C_RETRIES:
    case I2C_TIMEOUT: return 0;
    default: return -ENOTTY;
    }
}

long serve_read(UMockdevIoctlClient* client, message_exchange exchange) {
    return serve_plain(client, kind::read, exchange);
}

long serve_write(UMockdevIoctlClient* client, message_exchange exchange) {
    return serve_plain(client, kind::write, exchange);
}

} // namespace oledsim
