#include "testbench/input/source/transcript.h"

#include "model/base/text.h"

#include <fmt/format.h>

#include <utility>

namespace oledsim::listing {
namespace {

constexpr std::size_t most_remarks = 20;

std::uint8_t byte_from(token_span expression, const scope& names) {
    const std::int64_t value = evaluate(expression, names);
    if (value < -256 || value > 0xFF)
        throw refusal{expression[0].line,
                      fmt::format("{} is {}, which is not a byte", expression.text(), value)};
    return static_cast<std::uint8_t>(value);
}

/// The array that an argument such as `init`, `&init[0]` or `(uint8_t*)init` points to.
const array_definition* array_in(token_span argument, const scope& names) {
    if (argument.is(0, "("))
        argument = argument.from(argument.closing(0) + 1);
    if (argument.size() == 5 && argument.is(0, "&") && argument.is(3, "0"))
        return names.array(argument[1].text);
    return argument.size() == 1 ? names.array(argument[0].text) : nullptr;
}

bool is_handle(token_span argument, const scope& names) {
    return array_in(argument, names) == nullptr &&
           (argument.is(0, "&") ||
            (argument.size() == 1 && names_a_handle(argument[0].text) && !try_evaluate(argument, names)));
}

/// The name that the user wrote for an argument, before any macro was expanded.
std::string written_name(token_span argument) {
    return argument.empty()             ? ""
           : !argument[0].macro.empty() ? argument[0].macro
           : argument.size() == 1       ? argument[0].text
                                        : "";
}

void require_arguments(const call& made, std::size_t count) {
    if (made.arguments.size() < count)
        throw refusal{made.line, fmt::format("{}() needs {} here", made.name, count_of(count, "argument"))};
}

void add_once(std::vector<std::string>& list, const std::string& text) {
    if (list.size() < most_remarks && std::find(list.begin(), list.end(), text) == list.end())
        list.push_back(text);
    else if (list.size() == most_remarks)
        list.emplace_back("more");
}

} // namespace

std::optional<call> as_call(token_span tokens) {
    if (tokens.is(0, "(") && tokens.is(1, "void") && tokens.is(2, ")"))
        tokens = tokens.from(3);
    call made;
    std::size_t open = 0;
    for (; open < tokens.size() && !tokens.is(open, "("); ++open) {
        const bool joins = tokens.is(open, ".") || tokens.is(open, "->") || tokens.is(open, "::");
        if (open % 2 == 0 ? !tokens[open].is_word() : !joins)
            return std::nullopt;
        made.name += joins ? "." : tokens[open].text;
    }
    if (open % 2 == 0 || tokens.closing(open) + 1 != tokens.size())
        return std::nullopt;
    made.arguments = tokens.inside(open, tokens.size() - 1).split(",");
    made.line = tokens[0].line;
    return made;
}

void transcript::add(step::any step, std::uint32_t line) {
    if (statements_.size() >= most_tokens)
        throw refusal{line, fmt::format("the listing sends more than the limit of {} steps", most_tokens)};
    statements_.push_back({line, {std::move(step)}});
}

transcript::placed_bytes transcript::bytes_of(const std::vector<token_span>& arguments, const scope& names,
                                              std::uint32_t line) const {
    placed_bytes bytes;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        // A driver's handle comes first, and is no byte.
        if (i == 0 && arguments.size() > 1 && is_handle(arguments[0], names))
            continue;
        const array_definition* array = array_in(arguments[i], names);
        if (arguments[i].empty())
            throw refusal{line, "an argument is missing"};
        if (array == nullptr) {
            bytes.emplace_back(byte_from(arguments[i], names), line);
            continue;
        }
        const auto length = i + 1 < arguments.size()
                                ? static_cast<std::size_t>(evaluate(arguments[++i], names))
                                : array->length;
        if (length > array->length)
            throw refusal{line, fmt::format("{} bytes are sent from an array of {}",
                                            static_cast<std::int64_t>(length), array->length)};
        for (std::size_t k = 0; k < length; ++k) {
            const token_span element = k < array->elements.size() ? array->elements[k] : token_span{};
            // A helper's buffer, filled from its parameter, is not where the byte was chosen.
            const bool passed_in =
                element.size() == 1 && names.outer != nullptr && names.values.count(element[0].text) > 0;
            bytes.emplace_back(element.empty() ? 0 : byte_from(element, names), passed_in ? line
                                                                                : element.empty()
                                                                                    ? array->line
                                                                                    : element[0].line);
        }
    }
    return bytes;
}

void transcript::send(byte_kind kind, const placed_bytes& bytes) {
    if (bytes.empty())
        return;
    if (in_transfer_)
        throw refusal{bytes[0].second, "this sends a whole transfer while another is open; if it sends only "
                                       "a byte, say so with --call NAME=i2c"};
    add(step::open{kind}, bytes.front().second);
    for (const auto& [value, line] : bytes)
        add(step::send{value}, line);
    add(step::close{}, bytes.back().second);
    bytes_ += bytes.size();
}

void transcript::begin_transfer(std::uint32_t line) {
    end_transfer(false, line);
    in_transfer_ = wants_address_ = true;
}

void transcript::end_transfer(bool stop, std::uint32_t line) {
    if (in_transfer_ && !wants_address_)
        add(step::close{stop}, line);
    in_transfer_ = wants_address_ = false;
}

void transcript::send_on_wire(const placed_bytes& bytes) {
    for (const auto& [value, line] : bytes) {
        if (std::exchange(wants_address_, false))
            add(step::open_i2c{static_cast<i2c_address>(value >> 1), (value & 1) != 0}, line);
        else
            add(step::send{value}, line);
    }
    bytes_ += bytes.size();
}

void transcript::send_whole_transfer(const placed_bytes& bytes) {
    if (bytes.empty())
        return;
    begin_transfer(bytes.front().second);
    send_on_wire(bytes);
    end_transfer(true, bytes.back().second);
}

void transcript::send_bus_bytes(const call& made, const placed_bytes& bytes) {
    if (in_transfer_)
        send_on_wire(bytes);
    else if (dc_)
        send(*dc_, bytes);
    else
        throw refusal{
            made.line,
            fmt::format(
                "nothing says whether {0}() sends a command or data here: no I2C transfer is open, and D/C# "
                "has not been set. Say which with --call {0}=cmd or --call {0}=data",
                made.name)};
}

void transcript::send_flagged(const call& made, const scope& names, std::uint32_t line) {
    for (const std::size_t flag : {1, 0}) {
        if (const auto kind = kind_by_name(written_name(made.arguments[flag]))) {
            send(*kind, bytes_of({made.arguments[1 - flag]}, names, line));
            return;
        }
    }
    if (array_in(made.arguments[0], names) != nullptr) {
        send_bus_bytes(made, bytes_of(made.arguments, names, line));
        return;
    }
    // The vendor demos' OLED_WR_Byte(value, 0 or 1). With other names the order and the sense vary.
    const std::int64_t flag = evaluate(made.arguments[1], names);
    if (!contains(lower(made.name), "wr_byte") || (flag != 0 && flag != 1))
        throw refusal{
            made.line,
            fmt::format(
                "cannot tell what the two arguments of {0}() mean; name the flag OLED_CMD or OLED_DATA, "
                "or pass --call {0}=cmd if both are command bytes",
                made.name)};
    remark(made.name + "(): a second argument of 0 is read as a command, and 1 as data");
    send(flag == 0 ? byte_kind::command : byte_kind::data, bytes_of({made.arguments[0]}, names, line));
}

void transcript::start_at(const call& made, const scope& names, std::uint32_t line) {
    begin_transfer(line);
    if (is_handle(made.arguments[0], names))
        return;
    const std::uint8_t address = byte_from(made.arguments[0], names);
    const bool seven_bits = address >> 1 == value_of(i2c_address::sa0_low) >> 1;
    remark(fmt::format("the argument of {}() is read as the {}", made.name,
                       seven_bits ? "7-bit address" : "address byte, with its R/W bit"));
    send_on_wire({{static_cast<std::uint8_t>(seven_bits ? address << 1 : address), line}});
}

void require_only_bytes(const call& made, byte_kind kind, const scope& names) {
    const auto first = made.arguments.size() > 1 ? try_evaluate(made.arguments[0], names) : std::nullopt;
    if (!first)
        return;
    // No command with arguments begins with a count, an address or a control byte. Data may begin with
    // anything.
    const bool data = kind == byte_kind::data;
    if (data || *first < 0x10 || (*first | 1) == 0x3D || (*first | 2) == 0x7A || *first == 0x40 ||
        *first == 0x80)
        throw refusal{made.line,
                      fmt::format("an argument of {0}() may be a count or an address. If each is a byte to "
                                  "send, pass --call {0}={1}; if not, "
                                  "say which are with a line such as: #define {0}(a, b) write_{1}(b)",
                                  made.name, data ? "data" : "cmd")};
}

void transcript::wait(const call& made, picoseconds unit, const scope& names, std::uint32_t line) {
    const auto count = made.arguments.empty() ? std::nullopt : try_evaluate(made.arguments.back(), names);
    if (count && *count >= 0 && *count <= 24h / unit)
        add(step::wait{*count * unit}, line);
    else
        remark(fmt::format("line {}: the length of {}() is not known, so it takes no time", made.line,
                           made.name));
}

void transcript::set_pin(pin which, std::optional<std::int64_t> level, std::uint32_t line) {
    if (which == pin::cs_n)
        return; // the master frames each transfer itself
    if (which == pin::clock || which == pin::data) {
        remark("writes to the clock and data pins themselves are not followed");
        ++skips_;
        return;
    }
    if (!level)
        throw refusal{line, "the level that this pin is set to is not known"};
    if (which == pin::dc)
        dc_ = *level != 0 ? byte_kind::data : byte_kind::command;
    else
        add(step::set_pin{which, *level != 0}, line);
}

void transcript::write_pin(const call& made, const scope& names, std::uint32_t line) {
    require_arguments(made, 2);
    if (const auto which = pin_by_name(written_name(made.arguments[made.arguments.size() - 2])))
        set_pin(*which, try_evaluate(made.arguments.back(), names), line);
    else
        skip(fmt::format("{}() at line {}", made.name, made.line));
}

void transcript::perform(const call& made, call_meaning meaning, const scope& names, std::uint32_t line) {
    const std::vector<token_span>& arguments = made.arguments;
    const auto argument = [&](std::size_t index) {
        require_arguments(made, index + 1);
        return arguments[index];
    };
    switch (meaning) {
    case call_meaning::cmd: send(byte_kind::command, bytes_of(arguments, names, line)); break;
    case call_meaning::data: send(byte_kind::data, bytes_of(arguments, names, line)); break;
    case call_meaning::flagged: send_flagged(made, names, line); break;
    case call_meaning::bus_byte: send_bus_bytes(made, bytes_of(arguments, names, line)); break;
    case call_meaning::i2c: {
        placed_bytes bytes = bytes_of(arguments, names, line);
        if (!in_transfer_ && !bytes.empty() && bytes[0].first >> 1 == value_of(i2c_address::sa0_low) >> 1)
            bytes[0].first = static_cast<std::uint8_t>(bytes[0].first << 1);
        in_transfer_ ? send_on_wire(bytes) : send_whole_transfer(bytes);
        break;
    }
    case call_meaning::hal_transmit:
        send_whole_transfer(bytes_of({argument(1), argument(2), argument(3)}, names, line));
        break;
    case call_meaning::hal_memory_write:
        send_whole_transfer(bytes_of({argument(1), argument(2), argument(4), argument(5)}, names, line));
        break;
    case call_meaning::pico_write:
        begin_transfer(line);
        send_on_wire({{static_cast<std::uint8_t>(byte_from(argument(1), names) << 1), line}});
        send_on_wire(bytes_of({argument(2), argument(3)}, names, line));
        end_transfer(evaluate(argument(4), names) == 0, line);
        break;
    case call_meaning::esp_write_byte:
        send_bus_bytes(made, bytes_of({argument(made.arguments.size() == 3 ? 1 : 0)}, names, line));
        break;
    case call_meaning::start_at: start_at(made, names, line); break;
    case call_meaning::start: begin_transfer(line); break;
    case call_meaning::stop: end_transfer(true, line); break;
    case call_meaning::wire_begin:
        begin_transfer(line);
        send_on_wire({{static_cast<std::uint8_t>(byte_from(argument(0), names) << 1), line}});
        break;
    case call_meaning::wire_end:
        end_transfer(arguments.empty() || evaluate(arguments[0], names) != 0, line);
        break;
    case call_meaning::wire_clock:
        if (const auto rate = try_evaluate(argument(0), names); rate && *rate >= 1 && *rate <= 250'000'000)
            add(step::set_bus{bus_kind::i2c, hertz{static_cast<double>(*rate)}}, line);
        break;
    case call_meaning::res: set_pin(pin::res_n, try_evaluate(argument(0), names), line); break;
    case call_meaning::pin_write: write_pin(made, names, line); break;
    case call_meaning::delay:
        remark(made.name + "() is taken to count milliseconds; --call " + made.name + "=us overrides");
        [[fallthrough]];
    case call_meaning::ms: wait(made, 1ms, names, line); break;
    case call_meaning::us: wait(made, 1us, names, line); break;
    case call_meaning::seconds: wait(made, 1s, names, line); break;
    case call_meaning::skip: skip(fmt::format("{}() at line {}", made.name, made.line)); break;
    case call_meaning::harmless: break;
    }
}

void transcript::send_array(const array_definition& array, call_meaning meaning, const scope& names) {
    scope own;
    own.outer = &names;
    own.arrays["<array>"] = array;
    token name;
    name.text = "<array>";
    perform({"the array", {{&name, &name + 1}}, array.line}, meaning, own, array.line);
}

void transcript::skip(const std::string& what) {
    ++skips_;
    add_once(skipped_, what);
}

void transcript::remark(const std::string& text) {
    add_once(remarks_, text);
}

void transcript::go_back(const mark& earlier) {
    statements_.resize(earlier.statements);
    remarks_.resize(earlier.remarks);
    skipped_.resize(earlier.skipped);
    bytes_ = earlier.bytes;
    skips_ = earlier.skips;
    in_transfer_ = earlier.in_transfer;
    wants_address_ = earlier.wants_address;
}

std::unique_ptr<program> transcript::finish(const std::string& summary) {
    if (bytes_ == 0)
        throw refusal{0, summary + ", but nothing in it sends a byte" +
                             (skipped_.empty() ? ""
                                               : ". Not understood: " + list_of(skipped_) +
                                                     ". Say what a call does with --call NAME=cmd")};
    end_transfer(false, statements_.empty() ? 0 : static_cast<std::uint32_t>(statements_.back().line));
    remarks_.insert(remarks_.begin(), summary);
    if (!skipped_.empty())
        remarks_.push_back("skipped, so whatever it sends or clears is missing: " + list_of(skipped_));
    return std::make_unique<stored_program>(std::move(statements_), std::move(remarks_));
}

} // namespace oledsim::listing
