// Calls that send bytes: those of an SDK, and those that are known by their names.
#include "model/base/text.h"
#include "testbench/input/source/board.h"
#include "testbench/input/source/command_table.h"

#include <fmt/format.h>

#include <algorithm>

namespace oledsim::listing {
namespace {

/// A longer delay in no stated unit is a count of spins.
constexpr std::int64_t longest_plain_delay = 5000;

bool is_display(const value& given, int shift) {
    return given.is_number() && (given.bits == 0x3C << shift || given.bits == 0x3D << shift);
}

bool is_control(const value& given) {
    return given.is_number() && given.bits >= 0 && given.bits <= 0xFF &&
           is_control_byte(static_cast<std::uint8_t>(given.bits));
}

/// Whether it points to integers, and not to a driver's object.
bool is_buffer(const value& given) {
    const type* target = given.of->is == type::kind::pointer ? given.of->target : nullptr;
    while (target != nullptr && target->is == type::kind::array)
        target = target->target;
    return target != nullptr && (target->is == type::kind::integer || target->is == type::kind::nothing);
}

std::string_view written_name(const argument& given) {
    return given.written != nullptr && given.written->parts.empty()
               ? std::string_view{given.written->at->written()}
               : "";
}

} // namespace

placed_byte board::byte_from(machine& runner, const value& given, place where) const {
    if (given.is_unknown())
        throw refusal{where, runner.explain(given.ref)};
    if (!given.is_number() || given.bits < -256 || given.bits > 0xFF)
        throw refusal{given.from.line != 0 ? given.from : where,
                      (given.is_number() ? std::to_string(given.bits) : "an address") +
                          " is sent, which is not a byte"};
    return {static_cast<std::uint8_t>(given.bits), place_for(given.from.line != 0 ? given.from : where)};
}

placed_bytes board::bytes_at(machine& runner, const value& pointer, const value* count,
                             const token& at) const {
    if (count != nullptr && count->is_number() && count->bits == 0)
        return {};
    if (pointer.is_unknown() || (count != nullptr && count->is_unknown()))
        throw refusal{at.where, runner.explain((pointer.is_unknown() ? pointer : *count).ref)};
    const type* const target = pointer.of->target;
    const type* const of =
        target != nullptr && (target->is == type::kind::integer || target->is == type::kind::opaque)
            ? target
            : integer_type(1, false);
    const std::int64_t room =
        pointer.is_address() ? runner.objects().room({of, pointer.ref, pointer.bits}) / of->size : 0;
    const std::int64_t length = count != nullptr ? count->bits : room;
    if (length < 0 || length > room)
        throw refusal{at.where, fmt::format("{} bytes are sent from an array of {}", length, room)};
    placed_bytes bytes;
    for (std::int64_t i = 0; i < length; ++i)
        bytes.push_back(byte_from(runner, runner.element(pointer, i, of, at), at.where));
    return bytes;
}

placed_bytes board::bytes_of(machine& runner, const call& made, std::size_t first) const {
    placed_bytes bytes;
    for (std::size_t i = first; i < made.arguments.size(); ++i) {
        if (!made[i].is_address()) {
            bytes.push_back(byte_from(runner, made[i], made.at->where));
            continue;
        }
        // What follows a buffer and its length is a timeout or a flag.
        const placed_bytes more =
            bytes_at(runner, made[i], i + 1 < made.arguments.size() ? &made[i + 1] : nullptr, *made.at);
        bytes.insert(bytes.end(), more.begin(), more.end());
        break;
    }
    return bytes;
}

std::size_t board::first_after_handle(const call& made) {
    if (made.arguments.size() < 2 || made[0].is_number() || is_buffer(made[0]))
        return 0;
    const name_words& words = setup_.facts_of(written_name(made.arguments[0])).words;
    const bool is_object = made[0].of->is == type::kind::pointer || made[0].of->is == type::kind::record;
    return is_object || words.is_handle() || words.says_i2c() || words.says_spi() ? 1 : 0;
}

void board::require_only_bytes(const call& made, byte_kind kind) {
    const std::size_t first = first_after_handle(made);
    if (made.arguments.size() < first + 2 || !made[first].is_number())
        return;
    // No command with arguments begins with a count, an address or a control byte. Data may begin with
    // anything.
    const bool data = kind == byte_kind::data;
    if (data || made[first].bits < 0x10 || is_display(made[first], 0) || is_display(made[first], 1) ||
        is_control(made[first]))
        throw refusal{
            made.at->where,
            fmt::format(
                "an argument of {0}() may be a count or an address. If each is a byte to send, pass "
                "--call {0}={1}; if not, say which are with a line such as: #define {0}(a, b) write_{1}(b)",
                made.name, data ? "data" : "cmd")};
}

void board::send(byte_kind kind, const placed_bytes& bytes) {
    if (!bytes.empty())
        end_doubtful_reset(bytes[0].where);
    out_.send(kind, bytes);
    now_.dc_writes_at_last_send = now_.dc_writes;
    ++now_.understood;
}

void board::send_spi(const placed_bytes& bytes, const token& at) {
    const auto dc = out_.now().pins.level(pin::dc);
    if (now_.doubts[pin::dc])
        throw refusal{at.where, "D/C# decides what is sent here, and " + *now_.doubts[pin::dc]};
    if (!dc)
        throw refusal{
            at.where,
            fmt::format("nothing says whether {0}() sends a command or data here: no I2C transfer is open, "
                        "and D/C# has not been set. Say which with --call {0}=cmd or --call {0}=data",
                        at.text)};
    out_.use_spi();
    if (out_.now().pins.level(pin::cs_n) != true) {
        send(*dc ? byte_kind::data : byte_kind::command, bytes);
        return;
    }
    now_.unheard += bytes.size();
    add({note::kind::remark, at.where, "CS# is high, so the display does not hear what is sent"});
}

void board::put_address(const std::optional<value>& address, int shift, place where) {
    end_doubtful_reset(where);
    if (address && address->is_unknown())
        assume(where, "the address is the display's");
    out_.put({{static_cast<std::uint8_t>(address && address->is_number()
                                             ? static_cast<std::uint64_t>(address->bits) << shift
                                             : value_of(out_.now().address) << 1),
               where}});
    ++now_.understood;
}

void board::send_on_bus(const placed_bytes& bytes, const token& at) {
    if (!out_.now().in_transfer) {
        send_spi(bytes, at);
        return;
    }
    if (out_.now().wants_address && !bytes.empty()) {
        end_doubtful_reset(at.where);
        if (is_control_byte(bytes[0].value) &&
            (!out_.now().transfers.addressed_display || bytes[0].value == 0 || now_.start_has_address)) {
            add({note::kind::remark,
                 {},
                 "a control byte follows the start, so that is taken to send the address"});
            put_address(std::nullopt, 0, at.where);
            now_.start_has_address = true;
        }
    }
    out_.put(bytes);
    ++now_.understood;
}

void board::send_flagged(machine& runner, const call& made) {
    const place where = made.at->where;
    for (const std::size_t flag : {1, 0}) {
        // A variable that is called `cmd` or `data` may hold anything.
        const std::string_view name = written_name(made.arguments[flag]);
        if (const auto kind = setup_.facts_of(name).words.kind(); kind && lower(name) != name) {
            send(*kind, {byte_from(runner, made[1 - flag], where)});
            return;
        }
    }
    if (is_buffer(made[0]) || first_after_handle(made) == 1) {
        send_on_bus(bytes_of(runner, made, first_after_handle(made)), *made.at);
        return;
    }
    // The vendor demos' OLED_WR_Byte(value, 0 or 1). With other names the order and the sense vary.
    if (!contains(lower(made.name), "wr_byte") || !made[1].is_number() || made[1].bits >> 1 != 0)
        throw refusal{
            where,
            fmt::format(
                "cannot tell what the two arguments of {0}() mean; name the flag OLED_CMD or OLED_DATA, "
                "or pass --call {0}=cmd if both are command bytes",
                made.name)};
    add({note::kind::remark,
         {},
         fmt::format("{}(): a second argument of 0 is read as a command, and 1 as data", made.name)});
    send(made[1].bits == 0 ? byte_kind::command : byte_kind::data, {byte_from(runner, made[0], where)});
}

// A driver's own I2C layer: write(port, address, control, buffer, length), with any of the first two left
// out.
bool board::send_framed(machine& runner, const call& made) {
    const name_words& words = setup_.facts_of(made.name).words;
    const std::size_t count = made.arguments.size();
    if (count < 2 || !words.says_send() || words.says_spi() || out_.now().in_transfer)
        return false;
    const auto is_address = [&](std::size_t i) {
        return i < count && (is_display(made[i], 0) || is_display(made[i], 1));
    };
    const auto names_address = [&](std::size_t i) {
        const node* const written = made.arguments[i].written;
        const bool is_member = written != nullptr && written->is == node::kind::member;
        return made[i].is_unknown() &&
               contains(lower(is_member ? written->at->written() : written_name(made.arguments[i])), "addr");
    };
    const std::size_t at = is_address(0) || names_address(0)   ? 0
                           : is_address(1) || names_address(1) ? 1
                                                               : count;
    const std::size_t first = at < count ? at + 1 : first_after_handle(made);
    if (first >= count ||
        (at == count && (!words.says_i2c() || setup_.meaning_of(made.name, 1) == call_meaning::data)))
        return false;
    if (is_buffer(made[first]) ? !is_control(runner.element(made[first], 0, integer_type(1, false), *made.at))
                               : !is_control(made[first]) || first + 1 == count ||
                                     (first + 2 < count && !is_buffer(made[first + 1])))
        return false;
    const placed_bytes bytes = bytes_of(runner, made, first);
    add({note::kind::remark,
         {},
         fmt::format("{}() is read as one I2C write that begins with a control byte", made.name)});
    out_.begin_transfer(made.at->where);
    put_address(at < count ? std::optional{made[at]} : std::nullopt,
                at < count && is_display(made[at], 0) ? 1 : 0, made.at->where);
    out_.put(bytes);
    out_.end_transfer(true, made.at->where);
    return true;
}

bool board::send_table(machine& runner, const call& made) {
    const name_words& words = setup_.facts_of(made.name).words;
    const auto table = std::find_if(made.arguments.begin(), made.arguments.end(), [&](const argument& each) {
        const memory::block* const block =
            each.is.is_address() && is_buffer(each.is) ? runner.objects().find(each.is.ref) : nullptr;
        return block != nullptr && !block->is_string && block->cells.size() > 1 &&
               block->cells.size() <= 1024 &&
               std::all_of(block->cells.begin(), block->cells.end(),
                           [](const memory::cell& c) { return c.is == value::kind::number; }) &&
               std::any_of(block->cells.begin(), block->cells.end(),
                           [](const memory::cell& c) {
                               return c.byte == 0xAE || c.byte == 0xAF || c.byte == 0x8D || c.byte == 0xA8;
                           }) &&
               block->of != nullptr && block->of->is == type::kind::array;
    });
    if (table == made.arguments.end() || words.might_send() != missing_traffic::commands)
        return false;
    const auto length = std::find_if(made.arguments.begin(), made.arguments.end(), [&](const argument& each) {
        return each.is.is_number() && (&each == &*table + 1 || made.arguments.size() == 2);
    });
    const placed_bytes bytes =
        bytes_at(runner, table->is, length != made.arguments.end() ? &length->is : nullptr, *made.at);
    // Without a length, the table has an end mark or a count in it.
    if (length == made.arguments.end() || !is_plainly_commands(bytes, *setup_.module.part))
        throw refusal{
            made.at->where,
            fmt::format(
                "{0}() is given a table, and its body is not there to show how that is read. Give the file "
                "that defines it as well; or pass --call {0}=cmd if every byte is a command",
                made.name)};
    add({note::kind::remark,
         {},
         fmt::format("{}() has no body, and is taken to send its table as commands", made.name)});
    send(byte_kind::command, bytes);
    return true;
}

void board::wait(const call& made, picoseconds unit) {
    const value* const count = made.arguments.empty() ? nullptr : &made.arguments.back().is;
    if (count != nullptr && count->is_number() && count->bits >= 0 && count->bits <= 24h / unit)
        out_.wait(count->bits * unit, made.at->where);
    else
        assume(made.at->where, fmt::format("{}() takes no time, since its length is not known", made.name));
}

void board::perform(machine& runner, const call& made, call_meaning meaning, bool told) {
    const place where = made.at->where;
    const board_setup::name_facts& facts = setup_.facts_of(made.name);
    const auto bytes = [&] { return bytes_of(runner, made, first_after_handle(made)); };
    if (made.arguments.empty() && (sends_bytes(meaning) || meaning == call_meaning::res))
        throw refusal{where, fmt::format("{}() needs an argument here", made.name)};
    switch (meaning) {
    case call_meaning::cmd:
    case call_meaning::data: {
        const byte_kind kind = meaning == call_meaning::cmd ? byte_kind::command : byte_kind::data;
        const bool names_bus = facts.words.says_i2c() || facts.words.says_spi();
        // In i2c_send_data(), "data" is any byte.
        if (!told && kind == byte_kind::data && names_bus &&
            (out_.now().in_transfer || (facts.words.says_spi() && out_.now().pins.used_dc)))
            return send_on_bus(bytes(), *made.at);
        // So is "cmd" in spi_write_cmd(), if the caller has just set D/C# for it.
        if (!told && facts.words.says_spi() && now_.dc_writes != now_.dc_writes_at_last_send)
            return send_spi(bytes(), *made.at);
        if (!told)
            require_only_bytes(made, kind);
        if (facts.words.says_spi())
            out_.use_spi();
        return send(kind, bytes());
    }
    case call_meaning::flagged: return send_flagged(runner, made);
    case call_meaning::bus_byte:
        if (out_.now().wants_address && made.arguments.back().is.is_unknown())
            return put_address(made.arguments.back().is, 0, where);
        return send_on_bus(bytes(), *made.at);
    case call_meaning::i2c: {
        placed_bytes all = bytes();
        if (out_.now().in_transfer)
            return send_on_bus(all, *made.at);
        if (!all.empty() && all[0].value >> 1 == 0x3C >> 1)
            all[0].value = static_cast<std::uint8_t>(all[0].value << 1);
        out_.begin_transfer(where);
        send_on_bus(all, *made.at);
        return out_.end_transfer(true, where);
    }
    case call_meaning::address:
        out_.begin_transfer(where);
        if (made[0].is_address() || setup_.facts_of(written_name(made.arguments[0])).words.is_handle())
            return;
        return put_address(made[0], is_display(made[0], 0) ? 1 : 0, where);
    case call_meaning::start: return out_.begin_transfer(where);
    case call_meaning::stop: return out_.end_transfer(true, where);
    case call_meaning::res: return set_pins(runner, label_of(pin::res_n), made[0], where);
    case call_meaning::pin:
        if (made.arguments.empty() && facts.action)
            return set_pin(facts.action->which, facts.action->high, where);
        // oled_reset(dev) is a whole pulse, of which nothing is known.
        if (made[0].is_address() || setup_.facts_of(written_name(made.arguments[0])).words.is_handle() ||
            (made[0].labels != 0 && made[0].bits > 1))
            return skip(runner, made);
        return set_pins(runner, facts.line ? label_of(*facts.line) : 0, made[0], where);
    case call_meaning::delay:
        if (made[0].is_number() && made[0].bits > longest_plain_delay)
            return assume(
                where,
                fmt::format("{0}() counts spins, which take no time; --call {0}=ms overrides", made.name));
        add({note::kind::remark,
             {},
             fmt::format("{0}() is taken to count milliseconds; --call {0}=us overrides", made.name)});
        return wait(made, 1ms);
    case call_meaning::ms: return wait(made, 1ms);
    case call_meaning::us: return wait(made, 1us);
    case call_meaning::seconds: return wait(made, 1s);
    case call_meaning::skip: return skip(runner, made);
    }
}

value board::perform(machine& runner, const call& made, const sdk_call& known) {
    using action = sdk_call::action;
    const token& at = *made.at;
    const auto flag = [&](char letter, bool usual) {
        const argument* const given = known.find(letter, made);
        return given != nullptr && given->is.is_number() ? given->is.bits != 0 : usual;
    };
    const argument* const wide = known.find('A', made);
    const argument* const address = wide != nullptr ? wide : known.find('a', made);
    const bool to_spi = known.does == action::spi_bytes || known.does == action::spi_transaction ||
                        (known.does == action::file_write && out_.now().pins.used_dc && !now_.aimed);
    if (known.does == action::file_write && made[0].is_number() && (made[0].bits == 1 || made[0].bits == 2))
        return made[2]; // standard output
    placed_bytes bytes;
    if (known.does == action::i2c_bytes && out_.now().wants_address && known.find('b', made) != nullptr &&
        known.find('b', made)->is.is_unknown()) {
        put_address(known.find('b', made)->is, 0, at.where);
    } else if (known.does == action::spi_transaction) {
        value length = runner.member(made[1], "length", at);
        length.bits /= 8;
        bytes = bytes_at(runner, runner.member(made[1], "tx_buffer", at), &length, at);
    } else {
        for (std::size_t i = 0; i < known.arguments.size(); ++i) {
            const placed_bytes more =
                known.arguments[i] == 'P'   ? bytes_at(runner, made[i], &known.find('N', made)->is, at)
                : known.arguments[i] == 'b' ? placed_bytes{byte_from(runner, made[i], at.where)}
                                            : placed_bytes{};
            bytes.insert(bytes.end(), more.begin(), more.end());
        }
    }
    ++now_.understood;
    if (to_spi) {
        send_spi(bytes, at);
    } else if (known.does == action::i2c_bytes) {
        send_on_bus(bytes, at);
    } else if (known.does == action::i2c_stop) {
        out_.end_transfer(flag('s', true), at.where);
    } else if (known.does == action::i2c_clock) {
        if (made[0].is_number() && made[0].bits >= 1 && made[0].bits <= 250'000'000)
            out_.set_i2c_clock(hertz{static_cast<double>(made[0].bits)}, at.where);
    } else if (known.does == action::i2c_target) {
        now_.aimed = true;
        if (wide == nullptr && address->is.is_number() && address->is.bits != 0)
            out_.aim_at(static_cast<i2c_address>(address->is.bits & 0x7F));
    } else {
        out_.begin_transfer(at.where);
        if (address != nullptr || known.does != action::i2c_start)
            put_address(address != nullptr ? std::optional{address->is} : std::nullopt,
                        wide != nullptr ? 0 : 1, at.where);
        out_.put(bytes);
        if (known.does != action::i2c_start)
            out_.end_transfer(!flag('n', false), at.where);
    }
    if (known.returns == sdk_call::result::unknown)
        return result_of(runner, made, false);
    return number(known.returns == sdk_call::result::count ? static_cast<std::int64_t>(bytes.size())
                  : known.returns == sdk_call::result::one ? 1
                                                           : 0,
                  at.where);
}

} // namespace oledsim::listing
