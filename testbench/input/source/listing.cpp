// C, C++ and Arduino listings, as datasheets and vendors print them (docs/listings.md): chooses what to run.
#include "model/base/text.h"
#include "testbench/input/source/c/preprocessor.h"
#include "testbench/input/source/interpreter.h"
#include "testbench/io/text_reader.h"
#include "testbench/stimulus/program_input.h"

#include <fmt/format.h>

namespace oledsim::listing {
namespace {

std::map<std::string, call_meaning> parse_meanings(const std::vector<std::string>& options) {
    std::map<std::string, call_meaning> meanings;
    for (const std::string_view option : options) {
        const auto equals = option.find('=');
        const auto meaning = find_named(optional_meanings, lower(option.substr(equals + 1)));
        if (equals == std::string_view::npos || !meaning)
            throw input_error{"--call " + in_quotes(option) + ": expected NAME=MEANING, with a meaning of " +
                              list_of(names_of(optional_meanings), "or")};
        meanings[std::string{option.substr(0, equals)}] = *meaning;
    }
    return meanings;
}

struct candidate {
    std::string name;
    std::uint32_t line;
    std::size_t index;
};

/// `wanted` is NAME or NAME:LINE.
candidate choose(std::vector<candidate> all, const std::optional<std::string>& wanted,
                 const std::string& what) {
    std::vector<std::string> names;
    for (const candidate& each : all) {
        const auto same =
            std::count_if(all.begin(), all.end(), [&](const candidate& c) { return c.name == each.name; });
        if (names.size() < 12)
            names.push_back(same > 1 ? fmt::format("{}:{}", each.name, each.line) : each.name);
    }
    const auto misses = [&](const candidate& c) {
        return wanted ? *wanted != c.name && *wanted != fmt::format("{}:{}", c.name, c.line)
                      : !names_an_init(c.name);
    };
    if (wanted || all.size() > 1)
        all.erase(std::remove_if(all.begin(), all.end(), misses), all.end());
    if (all.empty() && wanted)
        throw refusal{0, fmt::format("there is no {} {}; the listing has {}", what, in_quotes(*wanted),
                                     names.empty() ? "none" : list_of(names))};
    if (all.size() != 1)
        throw refusal{
            0, fmt::format("any of {} could be the init; say which with --{} NAME", list_of(names), what)};
    return all[0];
}

class listing_reader {
public:
    listing_reader(const input_file& file, const listing_options& options)
        : options_{options}, meanings_{parse_meanings(options.calls)},
          tokens_{preprocess(tokenize(plain_typing(read_text(file))), options.defines)},
          parts_{make_outline(token_span{tokens_})}, runner_{parts_, meanings_, out_} {}

    std::unique_ptr<program> read() {
        if (options_.array)
            return read_array();
        if (const auto entries = entry_points(); options_.function || !entries.empty())
            return read_function(entries);
        const token_span all{tokens_};
        const bool bare_calls = parts_.functions.empty() && runner_.sends(all);
        if (!bare_calls && !parts_.arrays.empty())
            return read_array();
        if (!parts_.functions.empty())
            return read_function(all_functions());
        // Bytes between commas, with or without their braces.
        const token_span list = all.is(0, "{") ? all.inside(0, all.closing(0)) : all;
        if (const auto elements = list.split(",");
            !bare_calls && elements.size() > 1 && list.find(";") == list.size()) {
            out_.send_array({list[0].line, elements, elements.size()}, call_meaning::cmd, parts_.globals);
            return out_.finish("sent its list as commands");
        }
        runner_.run({"the listing", 1, {}, all, true});
        return out_.finish("ran its statements in order");
    }

private:
    std::vector<candidate> all_functions() const {
        std::vector<candidate> all;
        all.reserve(parts_.functions.size());
        for (std::size_t i = 0; i < parts_.functions.size(); ++i)
            all.push_back({parts_.functions[i].name, parts_.functions[i].line, i});
        return all;
    }

    /// The functions that send, and that are neither the means of sending nor called by another.
    std::vector<candidate> entry_points() const {
        std::set<std::string> called;
        for (const function& each : parts_.functions)
            for (std::size_t i = 0; i < each.body.size(); ++i)
                if (each.body.is(i + 1, "(") && !each.body.is(i, each.name))
                    called.insert(each.body[i].text);
        std::vector<candidate> found;
        for (const candidate& each : all_functions()) {
            const function& definition = parts_.functions[each.index];
            if (called.count(each.name) == 0 &&
                !runner_.meaning_of(each.name, definition.parameters.size()) &&
                runner_.sends(definition.body))
                found.push_back(each);
        }
        return found;
    }

    std::unique_ptr<program> read_function(const std::vector<candidate>& entries) {
        const candidate chosen =
            choose(options_.function ? all_functions() : entries, options_.function, "function");
        runner_.run(parts_.functions[chosen.index]);
        return out_.finish(
            fmt::format("ran {}() from line {}{}", chosen.name, chosen.line,
                        !options_.function && entries.size() > 1 ? " (--function picks another)" : ""));
    }

    std::unique_ptr<program> read_array() {
        std::vector<candidate> all;
        all.reserve(parts_.arrays.size());
        for (std::size_t i = 0; i < parts_.arrays.size(); ++i)
            all.push_back({parts_.arrays[i].first, parts_.arrays[i].second.line, i});
        const candidate chosen = choose(all, options_.array, "array");
        const auto given = meanings_.find(chosen.name);
        const call_meaning meaning = given != meanings_.end() ? given->second : call_meaning::cmd;
        out_.send_array(parts_.arrays[chosen.index].second, meaning, parts_.globals);
        return out_.finish(fmt::format("sent {}[] from line {} as {}{}", chosen.name, chosen.line,
                                       meaning == call_meaning::cmd ? "commands" : name_of(meaning),
                                       !options_.array && all.size() > 1 ? " (--array picks another)" : ""));
    }

    const listing_options& options_;
    std::map<std::string, call_meaning> meanings_;
    token_list tokens_;
    outline parts_;
    transcript out_;
    interpreter runner_;
};

} // namespace
} // namespace oledsim::listing

namespace oledsim {
namespace {

std::unique_ptr<program> read_listing(const input_file& file, const input_options& options) {
    try {
        return listing::listing_reader{file, options.listing}.read();
    } catch (const listing::refusal& reason) {
        throw reason.line > 0 ? input_error{file.name(), reason.line, reason.what()}
                              : input_error{file.name(), reason.what()};
    }
}

std::unique_ptr<opened_input> open_listing(input_request request) {
    program_kind code{"C listing", program_source::code};
    code.takes.listing = true;
    return open_program(std::move(request), code, read_listing);
}

} // namespace

extern const input_format listing_format{
    "C listing", [](const file_preview& file) { return file.lines_of_code() > 0; }, open_listing};

} // namespace oledsim
