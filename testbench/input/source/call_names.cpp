#include "testbench/input/source/call_names.h"

#include "model/base/text.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

/// A name's words, split at underscores, dots and capitals: "OLED_WrCmd" is oled, wr, cmd.
class name_words {
public:
    explicit name_words(std::string_view name) {
        std::string spaced;
        const auto is_upper = [&](std::size_t i) {
            return i < name.size() && name[i] >= 'A' && name[i] <= 'Z';
        };
        const auto is_lower = [&](std::size_t i) {
            return i < name.size() && name[i] >= 'a' && name[i] <= 'z';
        };
        for (std::size_t i = 0; i < name.size(); ++i)
            spaced.append(i > 0 && is_upper(i) && (is_lower(i - 1) || is_lower(i + 1)) ? " " : "")
                .push_back(name[i]);
        for (const std::string_view word : split(spaced, " _.:->"))
            words_.push_back(lower(word));
    }

    bool has(std::string_view choices) const {
        return std::any_of(words_.begin(), words_.end(),
                           [&](const std::string& word) { return is_among(word, choices); });
    }

    /// Whether it has one of `choices`, and otherwise only words that any driver might put round them.
    bool is_just(std::string_view choices, std::string_view also = {}) const {
        constexpr std::string_view filler =
            "oled lcd disp display i2c iic i2c1 twi spi sw soft hw bus my drv hal bsp master panel this";
        return has(choices) && std::all_of(words_.begin(), words_.end(), [&](const std::string& word) {
                   return is_among(word, choices) || is_among(word, also) || is_among(word, filler) ||
                          starts_with(word, "ssd1") || starts_with(word, "sh11");
               });
    }

    bool ends_in(std::string_view choices) const {
        return !words_.empty() && is_among(words_.back(), choices);
    }

private:
    std::vector<std::string> words_;
};

constexpr std::string_view sending = "write wr send tx transmit transfer put out w writebyte sendbyte";
constexpr std::string_view command_words =
    "cmd cmds command commands command1 cmd1 cmd2 cmd3 com comm instruction ins inst "
    "writecommand writecmd sendcommand sendcmd wrcmd";
constexpr std::string_view data_words = "data dat writedata senddata wrdat wrdata";

std::optional<call_meaning> library_call(std::string_view name) {
    constexpr std::array<std::pair<std::string_view, call_meaning>, 21> endings{{
        {".beginTransmission", call_meaning::wire_begin},
        {".endTransmission", call_meaning::wire_end},
        {"Wire.setClock", call_meaning::wire_clock},
        {"Wire.begin", call_meaning::harmless},
        {"SPI.begin", call_meaning::harmless},
        {"Transaction", call_meaning::harmless},
        {"pinMode", call_meaning::harmless},
        {"printf", call_meaning::harmless},
        {"digitalWrite", call_meaning::pin_write},
        {"GPIO_WritePin", call_meaning::pin_write},
        {"gpio_put", call_meaning::pin_write},
        {"gpio_set_level", call_meaning::pin_write},
        {"HAL_I2C_Master_Transmit", call_meaning::hal_transmit},
        {"HAL_I2C_Mem_Write", call_meaning::hal_memory_write},
        {"i2c_master_start", call_meaning::start},
        {"i2c_master_stop", call_meaning::stop},
        {"i2c_master_write_byte", call_meaning::esp_write_byte},
        {"i2c_master_cmd_begin", call_meaning::harmless},
        {"i2c_cmd_link_create", call_meaning::harmless},
        {"i2c_cmd_link_delete", call_meaning::harmless},
        {"i2c_write_blocking", call_meaning::pico_write},
    }};
    for (const auto& [ending, meaning] : endings)
        if (ends_with(name, ending))
            return meaning;
    return starts_with(name, "Serial") || starts_with(name, "ESP_LOG") ? std::optional{call_meaning::harmless}
                                                                       : std::nullopt;
}

std::optional<call_meaning> delay_call(const name_words& words) {
    if (words.has("delayms msleep mdelay") ||
        (words.has("delay sleep wait") && words.has("ms 1ms msec millis milliseconds hal task os")))
        return call_meaning::ms;
    if (words.has("delayus usleep udelay") ||
        (words.has("delay sleep wait") && words.has("us 1us usec micros microseconds")))
        return call_meaning::us;
    if (words.has("delay"))
        return call_meaning::delay;
    return words.is_just("sleep") && !words.has("oled lcd disp display panel")
               ? std::optional{call_meaning::seconds}
               : std::nullopt;
}

} // namespace

std::optional<call_meaning> meaning_by_name(std::string_view name, std::size_t arguments) {
    if (const auto known = library_call(name))
        return known;
    const name_words words{name};
    if (words.has("ack nack") || words.is_just("nop"))
        return call_meaning::harmless;
    if (arguments == 0) {
        if (words.is_just("start"))
            return call_meaning::start;
        return words.is_just("stop") ? std::optional{call_meaning::stop} : std::nullopt;
    }
    if (const auto delay = arguments == 1 ? delay_call(words) : std::nullopt)
        return delay;
    if (arguments == 1 && words.is_just("start", "rep wait") && words.has("i2c iic twi"))
        return call_meaning::start_at;
    // "set_contrast_cmd" or "set_com_pins" does more than send its argument, so other words rule a name out.
    const std::string manner =
        std::string{sending} + " byte bytes list buf buffer array stream multi single one 8 1 2 3";
    const std::string_view last = name.substr(name.find_last_of(".>") + 1);
    const name_words own{last};
    const bool sends = own.has(sending);
    if (arguments == 2 && own.has(data_words) &&
        own.is_just(command_words, manner + " " + std::string{data_words}))
        return call_meaning::flagged;
    if (own.is_just(command_words, manner) ||
        (sends && (own.is_just("i c reg", manner) || own.ends_in("cmd command"))))
        return call_meaning::cmd;
    if (own.is_just(data_words, manner) || (sends && (own.is_just("d", manner) || own.ends_in("data dat"))))
        return call_meaning::data;
    if (own.is_just(sending, "byte bytes 8"))
        return arguments == 2 && last.size() == name.size() ? call_meaning::flagged : call_meaning::bus_byte;
    return pin_by_name(name) == pin::res_n && arguments == 1 ? std::optional{call_meaning::res}
                                                             : std::nullopt;
}

bool names_a_handle(std::string_view name) {
    return name == lower(name) &&
           name_words{name}.is_just("dev device handle self this ctx obj inst oled disp display lcd ssd "
                                    "panel hi2c hi2c1 hspi hspi1 ssd1306 sh1106",
                                    "p h");
}

std::optional<byte_kind> kind_by_name(std::string_view name) {
    const name_words words{name};
    if (words.is_just(command_words, "mode write type is"))
        return byte_kind::command;
    return words.is_just(data_words, "mode write type is") ? std::optional{byte_kind::data} : std::nullopt;
}

std::optional<pin> pin_by_name(std::string_view name) {
    const name_words words{name};
    constexpr std::array<std::pair<pin, std::string_view>, 5> names{
        {{pin::res_n, "res rst reset resb nrst rstn"},
         {pin::dc, "dc a0 rs cd"},
         {pin::cs_n, "cs csn ncs ss"},
         {pin::clock, "scl sck sclk clk"},
         {pin::data, "sda sdin mosi din"}}};
    // In lower case, `res` is far more often a result than a pin.
    for (const auto& [which, choices] : names)
        if (words.is_just(choices, "pin n gpio io set clr clear low high l h 0 1 reset") && name != "res")
            if (which != pin::res_n || !words.is_just("dc a0 rs cd cs csn ncs ss", "reset pin"))
                return which;
    return std::nullopt;
}

std::optional<std::pair<pin, bool>> pin_action_by_name(std::string_view name) {
    const name_words words{name};
    const auto which = pin_by_name(name);
    const bool low = words.has("clr clear low l 0") || (which != pin::res_n && words.has("reset")) ||
                     (words.has("res rst") && words.ends_in("reset"));
    if (!which || (!low && !words.has("set high h 1")))
        return std::nullopt;
    return std::pair{*which, !low};
}

bool names_a_drawing(std::string_view name) {
    return name_words{name}.has("clear clr cls clean fill draw show refresh update flush blank");
}

bool names_an_init(std::string_view name) {
    return contains(lower(name), "init") || name_words{name}.has("setup begin");
}

} // namespace oledsim::listing
