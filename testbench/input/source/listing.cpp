#include "testbench/input/source/listing.h"

#include "model/base/input_error.h"
#include "model/base/text.h"
#include "testbench/input/source/c/parser.h"
#include "testbench/input/source/c/preprocessor.h"
#include "testbench/input/source/command_table.h"
#include "testbench/input/source/init_choice.h"
#include "testbench/io/module_source.h"
#include "testbench/stimulus/program_input.h"

#include <fmt/format.h>

namespace oledsim::listing {
namespace {

board_setup set_up(const input_options& options) {
    board_setup setup;
    static const module_spec usual = builtin_module(default_module_name);
    setup.module = options.module ? load_module(*options.module) : usual;
    setup.module_given = options.module.has_value();
    setup.address = options.address.value_or(setup.module.fixed_address.value_or(i2c_address::sa0_low));
    for (const std::string_view option : options.listing.calls) {
        const auto equals = option.find('=');
        const auto meaning = find_named(optional_meanings, lower(option.substr(equals + 1)));
        if (equals == std::string_view::npos || !meaning)
            throw input_error{"--call " + in_quotes(option) + ": expected NAME=MEANING, with a meaning of " +
                              list_of(names_of(optional_meanings), "or")};
        setup.meanings[std::string{option.substr(0, equals)}] = *meaning;
    }
    return setup;
}

std::string some_of(std::vector<std::string> items) {
    constexpr std::size_t most = 10;
    if (items.size() > most + 1) {
        items[most] = fmt::format("{} more", items.size() - most);
        items.resize(most + 1);
    }
    return list_of(items);
}

class listing_reader {
public:
    listing_reader(const input_file& file, const input_options& options, std::int64_t steps)
        : options_{options}, setup_{set_up(options)}, files_{file, options.listing.files,
                                                             options.listing.includes},
          runner_{program_, setup_, options.bus, files_.given(), steps} {}

    listing_traffic read() {
        try {
            read_files();
            return finish(options_.listing.array ? send_array(tables()) : run_code());
        } catch (const refusal& reason) {
            std::string cause = reason.what();
            for (const std::string& doubt : doubts())
                cause += ". " + upper(doubt.substr(0, 1)) + doubt.substr(1);
            const std::string& name = files_.names()[reason.where.file];
            throw reason.where.line > 0 ? input_error{name, reason.where.line, cause}
                                        : input_error{name, cause};
        }
    }

private:
    void read_files() {
        preprocessor_options wishes{
            options_.listing.defines, {}, std::string{sdk_prelude()}, sdk_stand_in, {}, {}};
        for (const auto& [name, meaning] : setup_.meanings)
            wishes.kept.push_back(name);
        std::unordered_map<std::string, label_set> labels;
        wishes.labels_of = [&](const std::string& name) {
            const auto [known, added] = labels.try_emplace(name);
            if (const auto which = added ? name_words{name}.which_pin() : std::nullopt)
                known->second = label_of(*which);
            return known->second;
        };
        wishes.guess = [&](const std::string& name) {
            const auto size = setup_.size_for(name);
            if (size)
                sizes_.insert(
                    fmt::format("{} is not defined, and is taken from the module as {}", name, *size));
            return size;
        };
        text_ = preprocess(files_, wishes);
        // The Arduino IDE defines this before it reads any file.
        const bool asked = std::count(text_.undefined.begin(), text_.undefined.end(), "ARDUINO") > 0;
        if (asked && (text_.first_error || ends_with(files_.names()[0], ".ino"))) {
            wishes.prelude += sdk_stand_in("Arduino.h");
            text_ = preprocess(files_, wishes);
        }
        program_.given = &text_.values;
        parser{program_, token_span{text_.tokens}}.declarations();
    }

    attempt run_code() {
        std::optional<attempt> made = options_.listing.function
                                          ? runner_.run_named(*options_.listing.function)
                                          : runner_.run_likeliest();
        const token_span all{text_.tokens};
        if (made) {
            const token& name = *made->entry->name;
            summary_ = fmt::format("ran {}() from {}{}", name.text, files_.text_of(name.where),
                                   runner_.had_a_choice() ? " (--function picks another)" : "");
        } else if (const token_span list = all.is(0, "{") ? all.inside(0, all.closing(0)) : all;
                   list.split(",").size() > 1 && list.split(";").size() == 1) {
            summary_ = "sent its list as commands"; // bytes between commas, with or without their braces
            return send_table(
                {list.begin(), program_.array_of(integer_type(), -1), parser{program_, list}.whole_list()},
                call_meaning::cmd);
        } else {
            summary_ = "ran its statements in order";
            made = runner_.run([&](machine& runner, board& /*world*/) {
                runner.run(*parser{program_, all}.statements());
            });
        }
        if (made->refused || made->has_sent() || options_.listing.function)
            return std::move(*made);
        std::vector<variable> found = tables();
        return found.empty() ? std::move(*made) : send_array(std::move(found), &*made);
    }

    /// Every array with a list, whatever its scope.
    std::vector<variable> tables() {
        std::vector<variable> found;
        const token_span all{text_.tokens};
        for (std::size_t i = 0; i + 1 < all.size() && found.size() < 1000; ++i) {
            if (!all[i].is_word() || !all.is(i + 1, "[") || all[i].where.file >= files_.given())
                continue;
            const std::size_t close = i + 1 + all[i + 1].reach;
            std::size_t brace = close + 1;
            while (brace < std::min(all.size(), close + 4) && (all[brace].is_word() || all.is(brace, "=")))
                ++brace;
            if (!all.is(brace, "{") || all[brace].reach < 2)
                continue;
            const token_span length = all.inside(i + 1, close);
            found.push_back(
                {&all[i],
                 program_.array_of(integer_type(), -1,
                                   length.empty() ? nullptr : parser{program_, length}.whole_expression()),
                 parser{program_, all.inside(brace, brace + all[brace].reach)}.whole_list()});
            i = brace + all[brace].reach;
        }
        return found;
    }

    attempt send_table(const variable& table, call_meaning meaning) {
        const bool told = options_.listing.array || setup_.meanings.count(table.name->text) > 0;
        return runner_.run([&](machine& runner, board& world) {
            const value first = runner.address_of(table);
            if (!told && !is_plainly_commands(world.bytes_at(runner, first, nullptr, *table.name),
                                              *setup_.module.part))
                throw refusal{table.name->where,
                              "this table is not plainly commands: it may have counts, tags or control bytes "
                              "in it. Add the code "
                              "that sends it, or name it with --array to send it as it is"};
            world.perform(runner, {table.name->text, {}, table.name, {{first}}, nullptr, {}, false}, meaning,
                          true);
        });
    }

    /// `idle` is the code that was run in vain, if any was.
    attempt send_array(std::vector<variable> all, attempt* idle = nullptr) {
        const std::optional<std::string>& wanted = options_.listing.array;
        std::vector<std::string> names;
        names.reserve(all.size());
        for (const variable& each : all)
            names.push_back(each.name->text);
        const auto misses = [&](const variable& each) {
            const std::string& name = each.name->text;
            return wanted ? *wanted != name && *wanted != fmt::format("{}:{}", name, each.name->where.line)
                          : !name_words{name}.says_init();
        };
        if (wanted || all.size() > 1)
            all.erase(std::remove_if(all.begin(), all.end(), misses), all.end());
        const bool has_code = idle != nullptr && idle->entry != nullptr;
        if (all.empty() && has_code)
            return std::move(*idle);
        if (all.empty() && wanted)
            throw refusal{{},
                          fmt::format("there is no array {}; the listing has {}", in_quotes(*wanted),
                                      names.empty() ? "none" : some_of(names))};
        if (all.size() != 1)
            throw refusal{
                {},
                fmt::format("any of {} could be the init; say which with --array NAME, or NAME:LINE",
                            some_of(names))};
        const token& name = *all[0].name;
        const auto given = setup_.meanings.find(name.text);
        const call_meaning meaning = given != setup_.meanings.end() ? given->second : call_meaning::cmd;
        attempt made = send_table(program_.variables.emplace_back(all[0]), meaning);
        if (made.refused && has_code)
            return std::move(*idle);
        summary_ = fmt::format("sent {}[] from {} as {}{}", name.text, files_.text_of(name.where),
                               meaning == call_meaning::cmd ? "commands" : name_of(meaning),
                               !wanted && names.size() > 1 ? " (--array picks another)" : "");
        return made;
    }

    /// What may lie behind a refusal, or behind wrong bytes.
    std::vector<std::string> doubts() const {
        std::vector<std::string> found;
        if (!text_.missing_headers.empty())
            found.push_back("headers not found (--include DIR): " + some_of(text_.missing_headers));
        if (!text_.undefined.empty())
            found.push_back("undefined in an #if (--define NAME): " + some_of(text_.undefined));
        return found;
    }

    std::vector<std::string> notes_of(const board& world, note::kind which,
                                      std::optional<bool> with_gap = {}) const {
        std::vector<std::string> found;
        for (const note& each : world.notes()) {
            if (each.is != which || (with_gap && *with_gap != (each.gap != missing_traffic::none)))
                continue;
            const std::string where = files_.text_of(each.where);
            found.push_back(each.where.line == 0 || with_gap == false ? each.text
                            : which == note::kind::remark ? fmt::format("{}: {}", where, each.text)
                                                          : fmt::format("{} at {}", each.text, where));
        }
        return found;
    }

    std::vector<std::string> assumptions_of(const board& world) const {
        std::map<std::string, std::vector<std::string>> places;
        for (const note& each : world.notes())
            if (each.is == note::kind::assumed)
                places[each.text].push_back(files_.text_of(each.where));
        std::vector<std::string> found;
        found.reserve(places.size());
        for (const auto& [text, all] : places)
            found.push_back(fmt::format("{} ({})", text, some_of(all)));
        return found;
    }

    listing_traffic finish(const attempt& made) const {
        if (made.refused)
            throw refusal{*made.refused};
        const board& world = *made.world;
        const std::vector<std::string> skipped = notes_of(world, note::kind::skipped, true);
        if (!made.has_sent())
            throw refusal{{},
                          fmt::format("{}, but nothing in it sends a byte{}. Give the files that do, say "
                                      "what a call does with --call "
                                      "NAME=cmd, or pick another function with --function",
                                      summary_,
                                      skipped.empty() ? "" : ". Not understood: " + some_of(skipped))};
        listing_traffic result{{}, {summary_}, {files_.names().begin() + 1, files_.names().end()}};
        const auto bus = world.out().bus();
        const bool lacks_bus = bus && !setup_.module.offers(*bus);
        result.statements = world.out().statements(!lacks_bus);
        std::vector<std::string>& remarks = result.remarks;
        const auto add = [&](const auto& more) { remarks.insert(remarks.end(), more.begin(), more.end()); };
        const auto add_list = [&](const char* heading, const std::vector<std::string>& items) {
            if (!items.empty())
                remarks.push_back(heading + some_of(items));
        };
        if (lacks_bus)
            remarks.push_back(
                fmt::format("the code uses {}, which this module does not have", name_of(*bus)));
        if (world.out().by_pins())
            remarks.emplace_back("its pin writes are played as they come; their timing is unchecked");
        add(sizes_);
        add(notes_of(world, note::kind::remark));
        add_list("assumed: ", assumptions_of(world));
        add_list("skipped, so whatever it sends or clears is missing: ", skipped);
        add_list("taken to send nothing: ", notes_of(world, note::kind::skipped, false));
        add(doubts());
        for (const note& each : world.notes())
            result.missing = std::max(result.missing, each.gap);
        return result;
    }

    const input_options& options_;
    board_setup setup_;
    source_files files_;
    preprocessed text_;
    unit program_;
    init_runner runner_;
    std::set<std::string> sizes_;
    std::string summary_;
};

std::unique_ptr<opened_input> open_listing(input_request request) {
    const auto traffic = std::make_shared<const listing_traffic>(run_listing(*request.file, request.options));
    program_kind code{"C listing", program_source::code, {}, traffic->parts, traffic->missing};
    code.takes.listing = true;
    return open_program(std::move(request), code,
                        [traffic](const input_file& /*file*/, const input_options& /*options*/) {
                            return std::make_unique<stored_program>(traffic->statements, traffic->remarks);
                        });
}

} // namespace
} // namespace oledsim::listing

namespace oledsim {

listing_traffic run_listing(const input_file& file, const input_options& options, std::int64_t steps) {
    return listing::listing_reader{file, options, steps}.read();
}

extern const input_format listing_format{
    "C listing", [](const file_preview& file) { return file.lines_of_code() > 0; }, listing::open_listing};

} // namespace oledsim
