#include "bridges/linux/file_tree.h"

#include "model/base/text.h"
#include "testbench/io/helper_program.h"

#include <fmt/format.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <fstream>

namespace oledsim::pi {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

constexpr unsigned i2c_major = 89;
constexpr unsigned spi_major = 153;
constexpr unsigned gpio_major = 254;
constexpr std::string_view model = "Raspberry Pi 4 Model B Rev 1.4";
constexpr std::string_view sysfs_gpio = "/sys/class/gpio/";
constexpr std::string_view line_attributes = "value direction active_low edge";

/// Each takes the place of all real paths that begin so.
constexpr std::array<std::string_view, 13> covered{
    "/dev/i2c-",          "/dev/spidev",       "/dev/gpiochip",       "/proc/cpuinfo",
    "/proc/device-tree",  "/proc/oledsim",     "/sys/bus/gpio",       "/sys/class/gpio",
    "/sys/class/i2c-dev", "/sys/class/spidev", "/sys/dev/char/254:0", "/sys/firmware/devicetree",
    "/sys/module/spidev"};

node text_file(std::string text) {
    return {S_IFREG | 0444, 0, std::move(text)};
}

std::string content_of(const fs::path& path) {
    std::ifstream file{path};
    return {std::istreambuf_iterator<char>{file}, {}};
}

/// The real processors, which runtimes need to know, on a Raspberry Pi's board.
std::string cpuinfo() {
    std::ifstream real{"/proc/cpuinfo"};
    std::string text;
    for (std::string line; std::getline(real, line);)
        if (!is_among(line.substr(0, line.find('\t')), "Hardware Revision Serial Model"))
            text += line + "\n";
    return fmt::format(
        "{}Hardware\t: BCM2835\nRevision\t: c03114\nSerial\t\t: 1000000000000000\nModel\t\t: {}\n", text,
        model);
}

std::optional<std::uint64_t> number_after(std::string_view prefix, std::string_view name) {
    return starts_with(name, prefix) ? parse_unsigned(name.substr(prefix.size())) : std::nullopt;
}

} // namespace

file_tree::file_tree(hardware& pi, std::optional<unsigned> only_adapter)
    : pi_{pi}, only_adapter_{only_adapter} {
    add("/proc/cpuinfo", text_file(cpuinfo()));
    for (const fs::path tree : {"/proc/device-tree", "/sys/firmware/devicetree/base"}) {
        add(tree / "model", text_file(std::string{model} + '\0'));
        add(tree / "compatible", text_file("raspberrypi,4-model-b\0brcm,bcm2711\0"s));
        add(tree / "system/linux,revision", text_file("\x00\xC0\x31\x14"s));
    }
    const unsigned adapter = only_adapter.value_or(1);
    add(fmt::format("/sys/class/i2c-dev/i2c-{}/name", adapter), text_file("oledsim\n"));
    add(fmt::format("/sys/class/i2c-dev/i2c-{}/dev", adapter),
        text_file(fmt::format("{}:{}\n", i2c_major, adapter)));
    for (const unsigned select : {0U, 1U})
        add(fmt::format("/sys/class/spidev/spidev0.{}/dev", select),
            text_file(fmt::format("{}:{}\n", spi_major, select)));
    add("/sys/module/spidev/parameters/bufsiz", text_file(fmt::format("{}\n", spi_buffer_size)));
    // How libgpiod 1 and 2 tell a GPIO chip from other devices.
    add("/sys/bus/gpio/devices/gpiochip0/dev", text_file(fmt::format("{}:0\n", gpio_major)));
    add("/sys/dev/char/254:0/subsystem", {S_IFLNK | 0777, 0, "/sys/bus/gpio"});
    add("/sys/class/gpio/gpiochip0/base", text_file("0\n"));
    add("/sys/class/gpio/gpiochip0/ngpio", text_file(fmt::format("{}\n", gpio_lines)));
    add("/sys/class/gpio/gpiochip0/label", text_file(fmt::format("{}\n", gpio_label)));
    for (const std::string name : {"export", "unexport"})
        add(std::string{sysfs_gpio} + name,
            {S_IFREG | 0222, 0, {}, [&pi, name] { return open_gpio_attribute(pi, name, 0); }});
    // Nothing can be written here, so Python leaves no compiled copy behind.
    add(fs::path{python_folder} / "RPi/__init__.py", text_file(""));
    add(fs::path{python_folder} / "RPi/GPIO.py", text_file(content_of(data_path("python/RPi/GPIO.py"))));
}

void file_tree::add(const fs::path& path, node content) {
    fixed_[path] = std::move(content);
    for (fs::path folder = path.parent_path(); covers(folder); folder = folder.parent_path())
        fixed_[folder] = {};
}

bool file_tree::covers(const std::string& path) {
    return std::any_of(covered.begin(), covered.end(),
                       [&](auto prefix) { return starts_with(path, prefix); });
}

std::optional<node> file_tree::find(const std::string& path) const {
    if (const auto found = fixed_.find(path); found != fixed_.end())
        return found->second;
    if (starts_with(path, sysfs_gpio))
        return find_in_sysfs_gpio(std::string_view{path}.substr(sysfs_gpio.size()));
    return find_device(path);
}

std::optional<node> file_tree::find_device(std::string_view name) const {
    constexpr mode_t device = S_IFCHR | 0666;
    constexpr unsigned highest_adapter = 255;
    hardware& pi = pi_;
    if (name == "/dev/gpiochip0")
        return node{device, makedev(gpio_major, 0), {}, [&pi] { return open_gpiochip(pi); }};
    if (const auto adapter = number_after("/dev/i2c-", name);
        adapter && *adapter <= highest_adapter && (!only_adapter_ || adapter == only_adapter_))
        return node{device, makedev(i2c_major, static_cast<unsigned>(*adapter)), {}, [&pi] {
                        return open_i2c_dev(pi);
                    }};
    const std::size_t dot = std::min(name.find('.'), name.size());
    const auto bus = number_after("/dev/spidev", name.substr(0, dot));
    const auto chip = number_after(".", name.substr(dot));
    if (!bus || !chip)
        return std::nullopt;
    const auto select = static_cast<unsigned>(std::min<std::uint64_t>(*bus, 2) * 4 + *chip % 4);
    return node{device, makedev(spi_major, select), {}, [&pi, select] { return open_spidev(pi, select); }};
}

std::optional<node> file_tree::find_in_sysfs_gpio(std::string_view rest) const {
    const auto parts = split(rest, "/");
    const auto number = number_after("gpio", parts.at(0));
    const auto line = number ? sysfs_line(*number) : std::nullopt;
    if (!line || pi_.lines[*line].consumer != sysfs_consumer || parts.size() > 2 ||
        (parts.size() == 2 && !is_among(parts[1], line_attributes)))
        return std::nullopt;
    if (parts.size() == 1)
        return node{};
    return node{S_IFREG | 0666, 0, {}, [&pi = pi_, name = std::string{parts[1]}, line] {
                    return open_gpio_attribute(pi, name, *line);
                }};
}

std::vector<std::string> file_tree::list(const std::string& folder) const {
    if (folder == "/dev")
        return {"gpiochip0", fmt::format("i2c-{}", only_adapter_.value_or(1)), "spidev0.0", "spidev0.1"};
    std::vector<std::string> names;
    for (const auto& [path, content] : fixed_)
        if (fs::path{path}.parent_path() == folder)
            names.push_back(fs::path{path}.filename());
    return names;
}

void file_tree::guard(const fs::path& real, bool for_writing) const {
    const std::string& name = real.native();
    // Libraries that map the registers store to them unseen.
    const bool maps_registers = starts_with(name, "/dev/gpiomem") || name == "/dev/mem";
    if (maps_registers)
        pi_.board.out.note(message_kind::remark,
                           "it was refused " + printable(name) +
                               ", since pins that are moved through that cannot be seen");
    require(!maps_registers && name != "/dev/pigpio", EACCES);
    require(!for_writing || !starts_with(name, "/sys/") ||
                !(contains(name, "gpio") || contains(name, "i2c") || contains(name, "spi") ||
                  contains(name, "pwm")),
            EACCES);
    struct stat facts {};
    if (stat(name.c_str(), &facts) != 0 || !S_ISCHR(facts.st_mode))
        return;
    std::error_code ignored;
    const unsigned kind = major(facts.st_rdev);
    const fs::path subsystem =
        fs::read_symlink(fmt::format("/sys/dev/char/{}:{}/subsystem", kind, minor(facts.st_rdev)), ignored);
    require(kind != i2c_major && kind != spi_major && facts.st_rdev != makedev(1, 1) &&
                !contains(subsystem.filename().native(), "gpio"),
            EACCES);
}

} // namespace oledsim::pi
