// The C++ face of oledsim.h, whose comments give the contracts. Failures are thrown as std::runtime_error.
#pragma once

#include <oledsim/oledsim.h>

#include <array>
#include <chrono>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace oledsim {

struct oled_finding {
    std::string code;
    oledsim_severity severity;
    std::chrono::nanoseconds time;
    std::uint64_t count;
    std::string message;
    std::string fix;
};

/// oledsim_options with its defaults filled in.
struct oled_options : oledsim_options {
    explicit oled_options(const char* module_name = nullptr, oledsim_bus bus_kind = OLEDSIM_I2C)
        : oledsim_options OLEDSIM_DEFAULTS {
        module = module_name;
        bus = bus_kind;
    }
};

/// The results of a display that something else owns and drives.
class oled_view {
public:
    explicit oled_view(oledsim_display* display) : display_{display} {}

    oledsim_display* handle() const { return display_; }
    int width() const { return oledsim_width(display_); }
    int height() const { return oledsim_height(display_); }
    bool pixel(int x, int y) const { return oledsim_pixel(display_, x, y); }
    bool pixel_now(int x, int y) const { return oledsim_pixel_now(display_, x, y); }
    int level(int x, int y, oledsim_colour colour = OLEDSIM_GREY) const {
        return oledsim_level(display_, x, y, colour);
    }
    int level_now(int x, int y, oledsim_colour colour = OLEDSIM_GREY) const {
        return oledsim_level_now(display_, x, y, colour);
    }
    int top_level() const { return oledsim_top_level(display_); }
    std::chrono::nanoseconds time() const { return std::chrono::nanoseconds{oledsim_time_ns(display_)}; }

    void allow(const std::string& code) { check(oledsim_allow(display_, code.c_str())); }
    bool passed() const { return oledsim_passed(display_); }
    std::vector<oled_finding> findings() const {
        std::vector<oled_finding> all;
        while (const oledsim_finding* f = oledsim_finding_at(display_, all.size()))
            all.push_back(
                {f->code, f->severity, std::chrono::nanoseconds{f->time_ns}, f->count, f->message, f->fix});
        return all;
    }
    std::string report(oledsim_format format = OLEDSIM_TEXT) const {
        return oledsim_report(display_, format);
    }

    void save(const std::string& path) const { check(oledsim_save(display_, path.c_str())); }
    /// How many pixels differ from a PBM, PGM, PPM or PNG.
    long compare(const std::string& path, std::string* drawing = nullptr) const {
        const char* text = "";
        const long differences =
            oledsim_compare(display_, path.c_str(), drawing != nullptr ? &text : nullptr);
        check(differences < 0 ? OLEDSIM_ERROR : OLEDSIM_OK);
        if (drawing != nullptr)
            *drawing = text;
        return differences;
    }

protected:
    /// True unless it is OLEDSIM_NACK.
    bool check(oledsim_status status) const {
        if (status == OLEDSIM_ERROR)
            throw std::runtime_error{oledsim_error(display_)};
        return status == OLEDSIM_OK;
    }

private:
    oledsim_display* display_;
};

class oled : public oled_view {
public:
    using bytes = std::vector<std::uint8_t>;

    explicit oled(const oledsim_options& options)
        : oled_view{open(options)}, owner_{handle(), oledsim_close} {}
    explicit oled(const char* module = nullptr, oledsim_bus bus = OLEDSIM_I2C)
        : oled{oled_options{module, bus}} {}

    /// False if nothing acknowledged.
    bool i2c_write(unsigned address, const std::uint8_t* first, std::size_t count) {
        return check(oledsim_i2c_write(handle(), address, first, count));
    }
    bool i2c_write(unsigned address, const bytes& all) { return i2c_write(address, all.data(), all.size()); }
    bool i2c_read(unsigned address, std::uint8_t* first, std::size_t count) {
        return check(oledsim_i2c_read(handle(), address, first, count));
    }
    void spi_write(const std::uint8_t* first, std::size_t count) {
        check(oledsim_spi_write(handle(), first, count));
    }
    void spi_write(const bytes& all) { spi_write(all.data(), all.size()); }
    void command(const bytes& all) { check(oledsim_command(handle(), all.data(), all.size())); }
    void data(const bytes& all) { check(oledsim_data(handle(), all.data(), all.size())); }
    std::uint8_t read_status() {
        std::uint8_t status = 0;
        check(oledsim_read_status(handle(), &status));
        return status;
    }
    bytes read_data(std::size_t count) {
        bytes all(count);
        check(oledsim_read_data(handle(), all.data(), count));
        return all;
    }

    void set_data_pins(std::uint8_t byte) { check(oledsim_set_data_pins(handle(), byte)); }
    std::uint8_t get_data_pins() const { return oledsim_get_data_pins(handle()); }
    void set_pin(oledsim_pin pin, bool high) { check(oledsim_set_pin(handle(), pin, high)); }
    bool get_pin(oledsim_pin pin) const { return oledsim_get_pin(handle(), pin); }
    void set_rail(oledsim_rail rail, double volts) { check(oledsim_set_rail(handle(), rail, volts)); }
    void wait(std::chrono::nanoseconds length) {
        check(oledsim_wait_ns(handle(), static_cast<std::uint64_t>(length.count())));
    }

private:
    static oledsim_display* open(const oledsim_options& options) {
        std::array<char, 512> error{};
        oledsim_display* display = oledsim_open(&options, error.data(), error.size());
        if (display == nullptr)
            throw std::runtime_error{error.data()};
        return display;
    }

    std::unique_ptr<oledsim_display, void (*)(oledsim_display*)> owner_;
};

/// Stands in for a port bit, so that `SCL = 0;` and `if (SDA)` compile unchanged. It may be a global that
/// each test attaches to its own display.
class pin_proxy {
public:
    explicit pin_proxy(oledsim_pin pin) : pin_{pin} {}
    pin_proxy(oled& display, oledsim_pin pin) : display_{&display}, pin_{pin} {}
    pin_proxy(const pin_proxy&) = delete;

    void attach(oled& display) { display_ = &display; }

    /// Any value other than 0 is high.
    pin_proxy& operator=(int level) {
        attached().set_pin(pin_, level != 0);
        return *this;
    }
    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it copies a level, not the proxy
    pin_proxy& operator=(const pin_proxy& other) { return *this = static_cast<int>(other); }
    operator int() const { return attached().get_pin(pin_) ? 1 : 0; }

private:
    oled& attached() const {
        if (display_ == nullptr)
            throw std::runtime_error{"this oledsim::pin_proxy has no display; call attach() first"};
        return *display_;
    }

    oled* display_ = nullptr;
    oledsim_pin pin_;
};

} // namespace oledsim
