// /dev/gpiochip0, with both ABIs of linux/gpio.h. The first is translated into the second.
#include "bridges/linux/hardware.h"

#include <linux/gpio.h>

#include <algorithm>

namespace oledsim::pi {
namespace {

using line_flags = std::uint64_t;
/// One bit for each line of a request.
using line_bits = std::uint64_t;

constexpr line_flags edges = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
constexpr line_flags biases =
    GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN | GPIO_V2_LINE_FLAG_BIAS_DISABLED;
constexpr line_flags drives = GPIO_V2_LINE_FLAG_OPEN_DRAIN | GPIO_V2_LINE_FLAG_OPEN_SOURCE;
constexpr line_flags directions = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_OUTPUT;

/// Each flag of the second ABI, with its like in the first's requests and in its line information.
struct old_flag {
    line_flags flag;
    std::uint32_t requested;
    std::uint32_t reported;
};
constexpr std::array<old_flag, 9> old_flags{{
    {GPIO_V2_LINE_FLAG_USED, 0, GPIOLINE_FLAG_KERNEL},
    {GPIO_V2_LINE_FLAG_INPUT, GPIOHANDLE_REQUEST_INPUT, 0},
    {GPIO_V2_LINE_FLAG_OUTPUT, GPIOHANDLE_REQUEST_OUTPUT, GPIOLINE_FLAG_IS_OUT},
    {GPIO_V2_LINE_FLAG_ACTIVE_LOW, GPIOHANDLE_REQUEST_ACTIVE_LOW, GPIOLINE_FLAG_ACTIVE_LOW},
    {GPIO_V2_LINE_FLAG_OPEN_DRAIN, GPIOHANDLE_REQUEST_OPEN_DRAIN, GPIOLINE_FLAG_OPEN_DRAIN},
    {GPIO_V2_LINE_FLAG_OPEN_SOURCE, GPIOHANDLE_REQUEST_OPEN_SOURCE, GPIOLINE_FLAG_OPEN_SOURCE},
    {GPIO_V2_LINE_FLAG_BIAS_PULL_UP, GPIOHANDLE_REQUEST_BIAS_PULL_UP, GPIOLINE_FLAG_BIAS_PULL_UP},
    {GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN, GPIOHANDLE_REQUEST_BIAS_PULL_DOWN, GPIOLINE_FLAG_BIAS_PULL_DOWN},
    {GPIO_V2_LINE_FLAG_BIAS_DISABLED, GPIOHANDLE_REQUEST_BIAS_DISABLE, GPIOLINE_FLAG_BIAS_DISABLE},
}};

bool has_any(line_flags flags, line_flags wanted) {
    return (flags & wanted) != 0;
}

line_bits bits_of(const std::uint8_t* values) {
    line_bits bits = 0;
    for (std::size_t i = 0; i < GPIOHANDLES_MAX; ++i)
        bits |= line_bits{values[i] != 0 ? 1U : 0U} << i;
    return bits;
}

gpio_v2_line_config translated(std::uint32_t requested, line_bits values) {
    gpio_v2_line_config config{};
    for (const old_flag& each : old_flags) {
        config.flags |= (requested & each.requested) != 0 ? each.flag : 0;
        requested &= ~each.requested;
    }
    require(requested == 0);
    config.num_attrs = 1;
    config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
    config.attrs[0].attr.values = values;
    config.attrs[0].mask = ~line_bits{};
    return config;
}

/// The first attribute of this kind for the request's line `index`.
const gpio_v2_line_attribute* attribute_for(const gpio_v2_line_config& config, std::uint32_t id,
                                            std::size_t index) {
    require(config.num_attrs <= GPIO_V2_LINE_NUM_ATTRS_MAX);
    for (std::size_t i = 0; i < config.num_attrs; ++i)
        if (config.attrs[i].attr.id == id && (config.attrs[i].mask >> index & 1) != 0)
            return &config.attrs[i].attr;
    return nullptr;
}

line_flags flags_for(const gpio_v2_line_config& config, std::size_t index) {
    const auto* own = attribute_for(config, GPIO_V2_LINE_ATTR_ID_FLAGS, index);
    const line_flags flags = own != nullptr ? own->flags : config.flags;
    for (const line_flags choice : {directions, drives, biases})
        require(__builtin_popcountll(flags & choice) <= 1);
    require((!has_any(flags, edges) || has_any(flags, GPIO_V2_LINE_FLAG_INPUT)) &&
            (!has_any(flags, drives) || has_any(flags, GPIO_V2_LINE_FLAG_OUTPUT)) &&
            (!has_any(flags, biases) || has_any(flags, directions)));
    return flags;
}

class requested_lines : public open_file {
public:
    requested_lines(hardware& pi, const std::uint32_t* offsets, std::size_t count, const char* consumer,
                    const gpio_v2_line_config& config)
        : pi_{pi} {
        require(count > 0 && count <= GPIO_V2_LINES_MAX);
        for (std::size_t i = 0; i < count; ++i) {
            require(offsets[i] < gpio_lines);
            require(!has_any(pi.lines[offsets[i]].flags, GPIO_V2_LINE_FLAG_USED) &&
                        std::count(lines_.begin(), lines_.end(), offsets[i]) == 0,
                    EBUSY);
            lines_.push_back(offsets[i]);
        }
        configure(config);
        for (const unsigned line : lines_)
            pi.lines[line].consumer.assign(consumer, strnlen(consumer, GPIO_MAX_NAME_SIZE - 1));
    }

    /// An output keeps its level, as on a Raspberry Pi.
    ~requested_lines() override {
        for (const unsigned line : lines_) {
            pi_.lines[line].flags &= directions;
            pi_.lines[line].consumer.clear();
        }
    }

    long control(const control_call& given) override {
        switch (given.request) {
        case GPIO_V2_LINE_GET_VALUES_IOCTL: {
            auto values = given.get<gpio_v2_line_values>();
            values.bits = get(values.mask);
            return given.give(values);
        }
        case GPIOHANDLE_GET_LINE_VALUES_IOCTL: {
            gpiohandle_data data{};
            for (std::size_t i = 0; i < lines_.size(); ++i)
                data.values[i] = pi_.is_active(lines_[i]) ? 1 : 0;
            return given.give(data);
        }
        case GPIO_V2_LINE_SET_VALUES_IOCTL: return set(given.get<gpio_v2_line_values>());
        case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
            return set({bits_of(given.get<gpiohandle_data>().values), ~line_bits{}});
        case GPIO_V2_LINE_SET_CONFIG_IOCTL: return configure(given.get<gpio_v2_line_config>());
        case GPIOHANDLE_SET_CONFIG_IOCTL: {
            const auto config = given.get<gpiohandle_config>();
            return configure(translated(config.flags, bits_of(config.default_values)));
        }
        default: throw call_fails{EINVAL};
        }
    }

private:
    std::vector<std::size_t> chosen(line_bits mask) const {
        std::vector<std::size_t> indices;
        for (std::size_t i = 0; i < lines_.size(); ++i)
            if ((mask >> i & 1) != 0)
                indices.push_back(i);
        require(!indices.empty());
        return indices;
    }

    line_bits get(line_bits mask) const {
        line_bits bits = 0;
        for (const std::size_t i : chosen(mask))
            bits |= line_bits{pi_.is_active(lines_[i]) ? 1U : 0U} << i;
        return bits;
    }

    long set(const gpio_v2_line_values& values) {
        for (const std::size_t i : chosen(values.mask))
            require(has_any(pi_.lines[lines_[i]].flags, GPIO_V2_LINE_FLAG_OUTPUT), EPERM);
        for (const std::size_t i : chosen(values.mask))
            pi_.set_active(lines_[i], (values.bits >> i & 1) != 0);
        return 0;
    }

    long configure(const gpio_v2_line_config& config) {
        for (std::size_t i = 0; i < lines_.size(); ++i)
            flags_for(config, i);
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const line_flags flags = flags_for(config, i);
            line_flags& present = pi_.lines[lines_[i]].flags;
            present =
                flags | GPIO_V2_LINE_FLAG_USED | (has_any(flags, directions) ? 0 : present & directions);
            const auto* values = attribute_for(config, GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, i);
            if (has_any(flags, GPIO_V2_LINE_FLAG_OUTPUT))
                pi_.set_active(lines_[i], values != nullptr && (values->values >> i & 1) != 0);
            else
                pi_.update(lines_[i]);
        }
        return 0;
    }

    hardware& pi_;
    std::vector<unsigned> lines_;
};

class gpiochip : public open_file {
public:
    explicit gpiochip(hardware& pi) : pi_{pi} {}

    long control(const control_call& given) override {
        const auto grant = [&](auto& request, const auto&... details) {
            request.fd = given.hand_over(std::make_unique<requested_lines>(pi_, details...));
            return given.give(request);
        };
        switch (given.request) {
        case GPIO_GET_CHIPINFO_IOCTL: {
            gpiochip_info info{"gpiochip0", "", gpio_lines};
            gpio_label.copy(info.label, gpio_label.size());
            return given.give(info);
        }
        case GPIO_V2_GET_LINEINFO_IOCTL:
        case GPIO_V2_GET_LINEINFO_WATCH_IOCTL: {
            gpio_v2_line_info info{};
            info.offset = given.get<gpio_v2_line_info>().offset;
            info.flags = describe(info.offset, info);
            return given.give(info);
        }
        case GPIO_GET_LINEINFO_IOCTL:
        case GPIO_GET_LINEINFO_WATCH_IOCTL: {
            gpioline_info info{given.get<gpioline_info>().line_offset, 0, "", ""};
            const line_flags flags = describe(info.line_offset, info);
            for (const old_flag& each : old_flags)
                info.flags |= has_any(flags, each.flag) ? each.reported : 0;
            return given.give(info);
        }
        case GPIO_GET_LINEINFO_UNWATCH_IOCTL: return 0;
        case GPIO_V2_GET_LINE_IOCTL: {
            auto request = given.get<gpio_v2_line_request>();
            return grant(request, request.offsets, request.num_lines, request.consumer, request.config);
        }
        case GPIO_GET_LINEHANDLE_IOCTL: {
            auto request = given.get<gpiohandle_request>();
            return grant(request, request.lineoffsets, request.lines, request.consumer_label,
                         translated(request.flags, bits_of(request.default_values)));
        }
        case GPIO_GET_LINEEVENT_IOCTL: {
            auto request = given.get<gpioevent_request>();
            return grant(request, &request.lineoffset, 1U, request.consumer_label,
                         translated(request.handleflags | GPIOHANDLE_REQUEST_INPUT, 0));
        }
        default: throw call_fails{EINVAL};
        }
    }

private:
    /// Fills in the names, and returns the flags.
    template <class Info>
    line_flags describe(std::uint32_t offset, Info& info) const {
        require(offset < gpio_lines);
        const gpio_line& line = pi_.lines[offset];
        ("GPIO" + std::to_string(offset)).copy(info.name, GPIO_MAX_NAME_SIZE - 1);
        line.consumer.copy(info.consumer, GPIO_MAX_NAME_SIZE - 1);
        return has_any(line.flags, directions) ? line.flags : line.flags | GPIO_V2_LINE_FLAG_INPUT;
    }

    hardware& pi_;
};

} // namespace

void hardware::update(unsigned line) {
    using bridge::drive;
    const auto& [flags, high, consumer] = lines[line];
    const bool is_driven =
        has_any(flags, GPIO_V2_LINE_FLAG_OUTPUT) &&
        !has_any(flags, high ? GPIO_V2_LINE_FLAG_OPEN_DRAIN : GPIO_V2_LINE_FLAG_OPEN_SOURCE);
    drive_pin(board, static_cast<pin_number>(line),
              is_driven                                          ? (high ? drive::high : drive::low)
              : has_any(flags, GPIO_V2_LINE_FLAG_BIAS_PULL_UP)   ? drive::pulled_up
              : has_any(flags, GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN) ? drive::pulled_down
                                                                 : drive::floating);
}

bool hardware::is_active(unsigned line) const {
    return board.pins.level(static_cast<pin_number>(line)) !=
           has_any(lines[line].flags, GPIO_V2_LINE_FLAG_ACTIVE_LOW);
}

void hardware::set_active(unsigned line, bool active) {
    lines[line].high = active != has_any(lines[line].flags, GPIO_V2_LINE_FLAG_ACTIVE_LOW);
    update(line);
}

std::unique_ptr<open_file> open_gpiochip(hardware& pi) {
    return std::make_unique<gpiochip>(pi);
}

} // namespace oledsim::pi
