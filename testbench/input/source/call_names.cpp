#include "testbench/input/source/call_names.h"

#include "model/base/text.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

constexpr std::string_view sending = "write wr send tx transmit transfer put out w writebyte sendbyte";
constexpr std::string_view command_words =
    "cmd cmds command commands command1 cmd1 cmd2 cmd3 com comm instruction ins inst "
    "writecommand writecmd sendcommand sendcmd wrcmd";
constexpr std::string_view data_words = "data dat writedata senddata wrdat wrdata";
constexpr std::string_view display_words = "oled lcd disp display panel screen";
constexpr std::string_view set_up_words =
    "init initial initialize initialise deinit config configure configuration cfg "
    "setup begin open close enable disable install create delete select";

bool is_chip(std::string_view word) {
    return starts_with(word, "ssd1") || starts_with(word, "sh11");
}

} // namespace

name_words::name_words(std::string_view name) : name_{name.substr(0, 80)} {
    const auto is_upper = [&](std::size_t i) {
        return i < name_.size() && name_[i] >= 'A' && name_[i] <= 'Z';
    };
    const auto is_lower = [&](std::size_t i) {
        return i < name_.size() && name_[i] >= 'a' && name_[i] <= 'z';
    };
    // SPItransfer and i2cwrite have no mark after the bus.
    const bool bus_first =
        is_among(lower(name_.substr(0, 3)), "spi i2c iic twi") && is_lower(3) && is_lower(4) && is_lower(5);
    std::string spaced;
    for (std::size_t i = 0; i < name_.size(); ++i) {
        const bool hump =
            bus_first && i <= 3 ? i == 3 : i > 0 && is_upper(i) && (is_lower(i - 1) || is_lower(i + 1));
        spaced.append(hump ? " " : "").push_back(name_[i]);
    }
    for (const std::string_view word : split(spaced, " _.:->"))
        words_.push_back(lower(word));
}

bool name_words::has(std::string_view choices) const {
    return std::any_of(words_.begin(), words_.end(),
                       [&](const std::string& word) { return is_among(word, choices); });
}

bool name_words::is_just(std::string_view choices, std::string_view also) const {
    constexpr std::string_view filler =
        "i2c iic i2c0 i2c1 i2c2 twi spi spi1 spi2 sw soft hw bus my drv hal bsp interface master mt this";
    return has(choices) && std::all_of(words_.begin(), words_.end(), [&](const std::string& word) {
               return is_among(word, choices) || is_among(word, also) || is_among(word, filler) ||
                      is_among(word, display_words) || is_chip(word);
           });
}

bool name_words::ends_in(std::string_view choices) const {
    return !words_.empty() && is_among(words_.back(), choices);
}

std::optional<call_meaning> name_words::as_delay() const {
    const bool waits = has("delay sleep wait");
    if (has("delayms msleep mdelay") || (waits && has("ms 1ms xms nms msec millis milliseconds hal task os")))
        return call_meaning::ms;
    if (has("delayus usleep udelay") || (waits && has("us 1us usec micros microseconds")))
        return call_meaning::us;
    if (has("delay") && !has("cycles loop nop"))
        return call_meaning::delay;
    return name_ == "sleep" ? std::optional{call_meaning::seconds} : std::nullopt;
}

std::optional<call_meaning> name_words::as_sender(std::size_t arguments) const {
    // "set_contrast_cmd" or "set_com_pins" does more than send its argument, so other words rule a name out.
    const std::string manner =
        std::string{sending} + " byte bytes list buf buffer array stream multi single one 8 1 2 3";
    const bool sends = has(sending) && !has("uart usart serial usb can flash eeprom");
    if (arguments == 2 && has(data_words) && is_just(command_words, manner + " " + std::string{data_words}))
        return call_meaning::flagged;
    if (is_just(command_words, manner) ? sends || !(says_spi() || says_i2c()) || arguments == 1
                                       : sends && (is_just("i c reg", manner) || ends_in("cmd command")))
        return call_meaning::cmd;
    if (is_just(data_words, manner) || (sends && (is_just("d", manner) || ends_in("data dat"))))
        return call_meaning::data;
    if (is_just(sending, "byte bytes 8 read rw one"))
        return arguments == 2 ? call_meaning::flagged : call_meaning::bus_byte;
    return std::nullopt;
}

std::optional<call_meaning> name_words::meaning(std::size_t arguments) const {
    if (has("ack nack"))
        return std::nullopt;
    if (arguments == 0) {
        if (is_just("start", "send generate condition"))
            return call_meaning::start;
        if (is_just("stop", "send generate condition"))
            return call_meaning::stop;
        return action() ? std::optional{call_meaning::pin} : std::nullopt;
    }
    if (const auto delay = arguments == 1 ? as_delay() : std::nullopt)
        return delay;
    if (arguments == 1 && says_i2c() &&
        (is_just("start", "rep wait") || (says_send() && is_just("slaw sla addr address", sending))))
        return call_meaning::address;
    if (const auto sender = as_sender(arguments))
        return sender;
    return arguments == 1 && is_line() ? std::optional{call_meaning::pin} : std::nullopt;
}

missing_traffic name_words::might_send() const {
    const bool of_the_display = has(display_words) || std::any_of(words_.begin(), words_.end(), is_chip);
    if (has("gpio io pin pins port rcc nvic irq interrupt interrupts sei cli wdt iwdg uart usart serial log "
            "logi loge logw logd "
            "dbg debug printf fprintf sprintf snprintf puts perror printk assert mutex lock unlock semaphore "
            "ack nack nop "
            "delay sleep wait yield tick millis micros timer tim adc led stdio get read is check error err "
            "exit") ||
        ends_in("reset connect") || (starts_with(name_, "_") && upper(name_) == name_) ||
        (has(set_up_words) && (says_i2c() || says_spi())) ||
        (!of_the_display && (says_i2c() || says_spi()) && !says_send()) ||
        (!of_the_display &&
         has("dma clk clock sys system board hal mcu hw digital transaction open close ioctl")))
        return missing_traffic::none;
    return says_drawing() ? missing_traffic::pictures : missing_traffic::commands;
}

success name_words::result() const {
    if (has("begin ready connect connected present detect take"))
        return success::nonzero;
    return says_send() || has(set_up_words) || has(command_words) ||
                   has("probe ioctl start stop wait reset lock ack")
               ? success::zero_if_a_status
               : success::unknown;
}

bool name_words::says_send() const {
    return has(sending);
}

bool name_words::says_drawing() const {
    return !says_init() &&
           (has("clear clr cls clean fill draw show refresh update flush blank print paint render text "
                "string "
                "bitmap bmp logo splash pixel") ||
            name_ == "display" || (says_send() && has("buffer frame gram screen") && !has(command_words)));
}

bool name_words::says_init() const {
    return (contains(lower(name_), "init") && !has("deinit uninit")) || has("setup begin boot");
}

bool name_words::says_just_init() const {
    return is_just("init initial initialize initialise setup begin boot");
}

bool name_words::is_handle() const {
    return name_ == lower(name_) && is_just("dev device handle self this ctx obj inst oled disp display lcd "
                                            "ssd panel hi2c hi2c1 hspi hspi1 ssd1306 sh1106 fd",
                                            "p h");
}

bool name_words::is_width() const {
    return is_just("width xres lcdwidth", "px pixels");
}

bool name_words::is_height() const {
    return is_just("height yres lcdheight", "px pixels");
}

std::optional<byte_kind> name_words::kind() const {
    if (is_just(command_words, "mode write type is"))
        return byte_kind::command;
    return is_just(data_words, "mode write type is") ? std::optional{byte_kind::data} : std::nullopt;
}

std::optional<pin> name_words::which_pin() const {
    constexpr std::string_view beside =
        "pin n gpio io set clr clear low high l h 0 1 reset w write port bit mask num";
    constexpr std::array<std::pair<pin, std::string_view>, 5> names{
        {{pin::dc, "dc a0 rs cd"},
         {pin::cs_n, "cs csn ncs ss"},
         {pin::clock, "scl sck sclk clk"},
         {pin::data, "sda sdin mosi din sdi"},
         {pin::res_n, "res rst reset resb nrst rstn"}}};
    // In lower case, `res` is far more often a result than a pin.
    if (name_ == "res" || words_.size() > 8 || well_known_constant(name_))
        return std::nullopt;
    for (const auto& [which, choices] : names)
        if (is_just(choices, beside))
            return which;
    if (has(command_words) && has("gpio pin") &&
        is_just(data_words, std::string{beside} + " " + std::string{command_words}))
        return pin::dc;
    if (has(display_words) && is_just("d0 d1", beside))
        return has("d0") ? pin::clock : pin::data;
    return std::nullopt;
}

std::optional<pin_action> name_words::action() const {
    if (has("mode") && kind())
        return pin_action{pin::dc, kind() == byte_kind::data};
    const auto which = which_pin();
    const bool low = has("clr clear low l 0") || (which != pin::res_n && has("reset")) ||
                     (has("res rst") && ends_in("reset"));
    if (!which || (!low && !has("set high h 1")))
        return std::nullopt;
    return pin_action{*which, !low};
}

pin_call name_words::as_pin_call() const {
    if (name_ == "sbi" || name_ == "cbi")
        return name_ == "sbi" ? pin_call::high : pin_call::low;
    // Zephyr's _dt calls take the logical level, and the polarity is in the device tree.
    if (!has("gpio pin pins bit bits digital output") ||
        has("mode dir direction function pull speed type af toggle read get dt as") || has(set_up_words))
        return pin_call::none;
    if (has("write put value level"))
        return pin_call::last_argument;
    if (has("clear clr low") || (has("reset") && name_ != "gpio_reset_pin"))
        return pin_call::low;
    return has("high") ? pin_call::high : has("set") ? pin_call::high_or_last_argument : pin_call::none;
}

register_use name_words::as_register() const {
    if (has("bsrr bsrrl bop bshr w1ts outset psor") || ends_with(name_, "SET"))
        return register_use::set;
    if (has("brr bsrrh bc bcr w1tc outclr pcor") || ends_with(name_, "CLR"))
        return register_use::clear;
    if (name_ == "SPDR")
        return register_use::spi_data;
    const bool is_8051_port = name_.size() == 2 && name_[0] == 'P' && name_[1] >= '0' && name_[1] <= '9';
    return is_8051_port || starts_with(name_, "PORT") || starts_with(name_, "LAT") ||
                   ends_with(name_, "OUT") || has("odr port")
               ? register_use::output
               : register_use::other;
}

std::optional<std::int64_t> well_known_constant(const std::string& name) {
    if (is_among(name, "true TRUE HIGH SET ENABLE GPIO_PIN_SET Bit_SET I2C_MASTER_READ I2C_READ TW_READ "
                       "HAL_ERROR portTICK_PERIOD_MS portTICK_RATE_MS pdTRUE pdPASS"))
        return 1;
    if (is_among(name, "false FALSE LOW DISABLE NULL nullptr GPIO_PIN_RESET Bit_RESET I2C_MASTER_WRITE "
                       "I2C_WRITE TW_WRITE HAL_OK ESP_OK pdFALSE"))
        return 0;
    if (name == "ESP_FAIL")
        return -1;
    // Arduino's B00101101.
    const auto binary = name.size() >= 5 && name[0] == 'B' ? parse_unsigned(name.substr(1), 2) : std::nullopt;
    return binary ? std::optional{static_cast<std::int64_t>(*binary)} : std::nullopt;
}

} // namespace oledsim::listing
