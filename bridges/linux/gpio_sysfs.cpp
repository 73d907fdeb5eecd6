// The files of /sys/class/gpio, as in the kernel's Documentation/admin-guide/gpio/sysfs.rst.
#include "bridges/linux/hardware.h"
#include "model/base/text.h"

#include <linux/gpio.h>

#include <utility>

namespace oledsim::pi {
namespace {

class gpio_attribute : public open_file {
public:
    gpio_attribute(hardware& pi, std::string name, unsigned line)
        : pi_{pi}, name_{std::move(name)}, line_{line} {}

    long write(const held_call& call, address from, std::size_t size) override {
        constexpr std::size_t page = 4096;
        const std::string text = call.read(from, std::min(size, page));
        store(trim(std::string_view{text}.substr(0, text.find('\0'))));
        return static_cast<long>(text.size());
    }

    std::optional<long> read(const held_call& call, address to, std::size_t size) override {
        const std::string text = shown() + "\n";
        const std::string part = text.substr(std::min(position_, text.size()), size);
        call.write(to, part);
        position_ += part.size();
        return static_cast<long>(part.size());
    }

    bool rewind() override {
        position_ = 0;
        return true;
    }

private:
    bool has(std::uint64_t flag) const { return (pi_.lines[line_].flags & flag) != 0; }
    void set(std::uint64_t flag, bool wanted) {
        pi_.lines[line_].flags = (pi_.lines[line_].flags & ~flag) | (wanted ? flag : 0);
    }

    std::string shown() const {
        if (name_ == "direction")
            return has(GPIO_V2_LINE_FLAG_OUTPUT) ? "out" : "in";
        if (name_ == "edge")
            return "none";
        return (name_ == "value" ? pi_.is_active(line_) : has(GPIO_V2_LINE_FLAG_ACTIVE_LOW)) ? "1" : "0";
    }

    void store(std::string_view word) {
        if (name_ == "edge")
            return require(is_among(word, "none rising falling both"));
        if (name_ == "direction") {
            require(is_among(word, "in out low high"));
            set(GPIO_V2_LINE_FLAG_INPUT, word == "in");
            set(GPIO_V2_LINE_FLAG_OUTPUT, word != "in");
            pi_.lines[line_].high = word == "high";
            return pi_.update(line_);
        }
        const auto number = parse_unsigned(word);
        require(number.has_value());
        if (name_ == "value") {
            require(has(GPIO_V2_LINE_FLAG_OUTPUT), EPERM);
            pi_.set_active(line_, *number != 0);
        } else if (name_ == "active_low") {
            set(GPIO_V2_LINE_FLAG_ACTIVE_LOW, *number != 0);
        } else {
            claim(*number, name_ == "export");
        }
    }

    void claim(std::uint64_t number, bool wanted) {
        const auto line = sysfs_line(number);
        require(line.has_value());
        line_ = *line;
        std::string& consumer = pi_.lines[line_].consumer;
        require(wanted ? !has(GPIO_V2_LINE_FLAG_USED) : consumer == sysfs_consumer, wanted ? EBUSY : EINVAL);
        set(GPIO_V2_LINE_FLAG_USED, wanted);
        consumer = wanted ? sysfs_consumer : "";
    }

    hardware& pi_;
    std::string name_;
    unsigned line_;
    std::size_t position_ = 0;
};

} // namespace

std::optional<unsigned> sysfs_line(std::uint64_t number) {
    // Since Linux 6.6, a Raspberry Pi's lines begin at 512.
    constexpr unsigned newer_base = 512;
    const std::uint64_t line = number >= newer_base ? number - newer_base : number;
    return line < gpio_lines ? std::optional{static_cast<unsigned>(line)} : std::nullopt;
}

std::unique_ptr<open_file> open_gpio_attribute(hardware& pi, const std::string& attribute, unsigned line) {
    return std::make_unique<gpio_attribute>(pi, attribute, line);
}

} // namespace oledsim::pi
