// Which function a call means, its parameters, and constructors.
#include "model/base/text.h"
#include "testbench/input/source/c/machine.h"
#include "testbench/input/source/c/parser.h"

#include <algorithm>

namespace oledsim::listing {
namespace {

using kind = node::kind;

/// How well the arguments suit the parameters' types.
int fit(const function& callee, const call& made) {
    int merit = 0;
    for (std::size_t i = 0; i < std::min(callee.parameters.size(), made.arguments.size()); ++i) {
        const type& wanted = *callee.parameters[i].of;
        const type& given = *made[i].of;
        if (wanted.is == type::kind::opaque || wanted.is == type::kind::reference ||
            given.is == type::kind::opaque)
            continue;
        const bool alike = (wanted.is == type::kind::pointer) == (given.is == type::kind::pointer);
        const bool same = wanted.is == type::kind::pointer
                              ? alike && wanted.target->name == given.target->name
                              : wanted.is == given.is && wanted.size == given.size;
        merit += !alike ? -8 : same ? 1 : 0;
    }
    return merit;
}

/// A virtual function that an abstract class leaves all but empty for its heirs.
bool is_placeholder(const function& callee) {
    return callee.is_virtual && callee.owner != nullptr && callee.owner->is_abstract &&
           callee.body.size() <= 5;
}

} // namespace

std::vector<argument> machine::arguments_of(const node& list, std::size_t first) {
    std::vector<argument> all;
    all.reserve(list.parts.size());
    for (std::size_t i = first; i < list.parts.size(); ++i)
        all.push_back(argument_of(*list.parts[i]));
    return all;
}

const node* machine::default_for(const function& callee, std::size_t index) const {
    for (const function* other : unit_.overloads.at(callee.name->text)) {
        const auto alike = [](const variable& a, const variable& b) {
            return a.of->is == b.of->is && a.of->size == b.of->size;
        };
        if (other->owner == callee.owner &&
            std::equal(other->parameters.begin(), other->parameters.end(), callee.parameters.begin(),
                       callee.parameters.end(), alike) &&
            other->parameters[index].initial != nullptr)
            return other->parameters[index].initial;
    }
    return nullptr;
}

const function* machine::best_overload(const call& made, const record* owner) const {
    const auto namesakes = unit_.overloads.find(made.name);
    if (namesakes == unit_.overloads.end())
        return nullptr;
    const function* best = nullptr;
    std::tuple<int, bool, bool> best_merit;
    const std::size_t count = made.arguments.size();
    for (const function* each : namesakes->second) {
        --steps_left_;
        if (each->owner != owner || (count > each->parameters.size() && !each->is_variadic) ||
            (count < each->parameters.size() && default_for(*each, count) == nullptr))
            continue;
        const std::tuple merit{fit(*each, made), each->has_body,
                               each->name->where.file == made.at->where.file};
        if (best == nullptr || merit > best_merit) {
            best = each;
            best_merit = merit;
        }
    }
    return best;
}

void machine::resolve_method(const record* from, call& made) {
    if (from == nullptr || (made.callee = best_overload(made, from)) != nullptr)
        return;
    const depth_guard nested{depth_, deepest_run, *made.at};
    spend(*made.at);
    for (std::size_t i = 0; i < from->bases && made.callee == nullptr; ++i)
        resolve_method(from->fields[i].of->members, made);
}

void machine::resolve(const node& callee, call& made) {
    std::optional<value> pointer;
    if (callee.is == kind::member) {
        const node& written = *callee.parts[0];
        made.object = (written.is == kind::dereference ? written.parts[0] : &written)->at->text;
        made.self = locate(written);
        resolve_method(class_of(*made.self->of), made);
        if (made.callee == nullptr)
            pointer = load(locate_member(*made.self, callee.at->text, *made.at), *made.at);
    } else if (callee.is != kind::name) {
        const node& inner = callee.is == kind::dereference ? *callee.parts[0] : callee;
        made.name = inner.at->text;
        pointer = evaluate(inner);
    } else if (const auto held = find_name(callee); held && !held->of->is_aggregate()) {
        pointer = load(*held, *made.at);
    } else {
        const record* const own = frame_->running != nullptr ? frame_->running->owner : nullptr;
        const auto named = unit_.tags.find(callee.text);
        made.self = frame_->self;
        resolve_method(named != unit_.tags.end() ? named->second : own, made);
        // Only the declaration in the class says that a method is virtual.
        const auto is_virtual = [](const function* each) { return each->is_virtual; };
        if (made.callee != nullptr && made.self && named == unit_.tags.end() &&
            derives(class_of(*made.self->of), made.callee->owner->name, *made.at) &&
            std::any_of(unit_.overloads.at(made.name).begin(), unit_.overloads.at(made.name).end(),
                        is_virtual))
            resolve_method(class_of(*made.self->of), made);
        if (made.callee == nullptr)
            made.callee = best_overload(made, nullptr);
    }
    if (pointer && pointer->is == value::kind::function) {
        made.name = unit_.functions[pointer->ref].name->text;
        made.object = {};
        made.callee = best_overload(made, unit_.functions[pointer->ref].owner);
    }
}

value machine::perform(const node& expression) {
    const node& callee = *expression.parts[0];
    call made{callee.at->text, {}, callee.at, {}, nullptr, {}, false};
    if (made.name == "va_arg" && expression.parts.size() == 3)
        return next_extra_argument(*made.at);
    made.arguments = arguments_of(expression, 1);
    resolve(callee, made);
    made.has_body = made.callee != nullptr && made.callee->has_body && !is_placeholder(*made.callee);
    if (!made.has_body && made.object.empty() && not_built_in_.count(&expression) == 0) {
        if (const auto result = builtin(made))
            return *result;
        not_built_in_.insert(&expression);
    }
    for (std::size_t i = 0; made.callee != nullptr && i < made.callee->parameters.size(); ++i) {
        const node* const usual = i == made.arguments.size() ? default_for(*made.callee, i) : nullptr;
        if (usual != nullptr)
            made.arguments.push_back(argument_of(*usual));
        if (const type* const of = made.callee->parameters[i].of;
            i < made.arguments.size() && of->is == type::kind::integer)
            made.arguments[i].is = convert(made[i], of, *made.at);
    }
    return world_.on_call(*this, made);
}

void machine::bind(const variable& parameter, const argument& given, const token& at) {
    const std::string_view name = parameter.name != nullptr ? std::string_view{parameter.name->text} : "";
    const type* of = parameter.of;
    // An object of a class that is not declared has its members elsewhere, so it cannot be copied.
    if (given.at && (of->is == type::kind::reference ||
                     (of->is == type::kind::opaque && given.is.of->is == type::kind::record))) {
        locals_.emplace_back(name, *given.at);
        return;
    }
    of = of->is == type::kind::reference ? of->target : of;
    if (of->is == type::kind::automatic ||
        (of->is == type::kind::pointer && of->target->is == type::kind::automatic))
        of = given.is.of;
    const location made = create({nullptr, of}, memory::lifetime::scope, at);
    store(made, given.is, at);
    locals_.emplace_back(name, made);
}

value machine::run_body(const call& made) {
    const function& callee = *made.callee;
    const token& at = *made.at;
    const depth_guard nested{depth_, deepest_run, at};
    if (callee.is_cut_off)
        throw refusal{callee.name->where,
                      callee.name->text + "() has no closing brace; is the listing cut off?"};
    if (callee.parsed == nullptr)
        callee.parsed = parser{unit_, callee.body}.statements();
    entered_.insert(&callee);
    frame own{&callee, callee.owner != nullptr ? made.self : std::nullopt, locals_.size()};
    const scope parameters{*this};
    const frame_change entering{*this, own};
    for (std::size_t i = 0; i < std::max(callee.parameters.size(), made.arguments.size()); ++i) {
        const node* const usual = i >= made.arguments.size() ? default_for(callee, i) : nullptr;
        if (i >= callee.parameters.size())
            own.extra_arguments.insert(own.extra_arguments.begin(), made[i]);
        else if (i < made.arguments.size() || usual != nullptr)
            bind(callee.parameters[i], usual != nullptr ? argument_of(*usual) : made.arguments[i], at);
    }
    if (callee.is_constructor() && own.self)
        set_up_members(*own.self, *callee.owner, &callee, at);
    execute(*callee.parsed);
    seeking_ = nullptr;
    value result = convert(own.result, callee.returns, at);
    if (own.doubt != 0 && result.is_number()) {
        const unknown& cause = unknowns_[own.doubt];
        result.ref = make_unknown({cause.is, cause.text, result.bits, true}).ref;
        result.is = value::kind::unknown;
    }
    return result;
}

value machine::next_extra_argument(const token& at) {
    if (frame_->extra_arguments.empty())
        return inexplicable("there is no further argument", at);
    const value next = frame_->extra_arguments.back();
    frame_->extra_arguments.pop_back();
    return next;
}

bool machine::construct(const location& object, const record& members, std::vector<argument> arguments,
                        const token& at) {
    call made{members.name, {}, &at, std::move(arguments), nullptr, object, true};
    made.callee = best_overload(made, &members);
    if (made.callee == nullptr || !made.callee->has_body)
        return false;
    run_body(made);
    return true;
}

// A base class is set up on the whole object, since members are found by their names.
void machine::set_up_members(const location& object, const record& members, const function* constructor,
                             const token& at) {
    const depth_guard nested{depth_, deepest_run, at};
    const auto given_for = [&](std::string_view name) -> const node* {
        for (std::size_t i = 0; constructor != nullptr && i < constructor->initialisers.size(); ++i)
            if (constructor->initialisers[i]->at->text == name)
                return constructor->initialisers[i];
        return nullptr;
    };
    if (const node* const other = given_for(members.name)) {
        construct(object, members, arguments_of(*other, 0), at);
        return;
    }
    for (std::size_t i = 0; i < members.fields.size(); ++i) {
        spend(at);
        const variable& each = members.fields[i];
        const node* const given = given_for(i < members.bases      ? each.of->name
                                            : each.name != nullptr ? std::string_view{each.name->text}
                                                                   : "");
        if (i < members.bases) {
            if (!construct(object, *each.of->members,
                           given != nullptr ? arguments_of(*given, 0) : std::vector<argument>{}, at))
                set_up_members(object, *each.of->members, nullptr, at);
        } else if (const auto own =
                       each.name != nullptr ? find_field(object, each.name->text, at) : std::nullopt) {
            if (given != nullptr && own->of->is == type::kind::opaque && given->parts.size() == 1 &&
                !is_port(*own->of))
                initialise(*own, *given->parts[0]);
            else if (!is_port(*own->of))
                set_up(*own, given != nullptr ? given : each.initial, at);
        }
    }
    for (std::size_t i = 0;
         constructor != nullptr && !members.is_defined && i < constructor->initialisers.size(); ++i)
        if (const node& given = *constructor->initialisers[i]; given.parts.size() == 1)
            initialise(undeclared(given.at->text, at), *given.parts[0]);
}

call machine::entry_call(const function& entry) {
    const token& at = *entry.name;
    call made{at.text, {}, &at, {}, &entry, {}, true};
    for (std::size_t i = 0; i < entry.parameters.size(); ++i) {
        const variable& parameter = entry.parameters[i];
        const std::string name = parameter.name != nullptr ? parameter.name->text : "";
        const type* const target = parameter.of->target;
        if (const node* const usual = default_for(entry, i)) {
            made.arguments.push_back(argument_of(*usual));
        } else if (target != nullptr &&
                   (target->is == type::kind::record || target->is == type::kind::opaque)) {
            const location handle = create({nullptr, target}, memory::lifetime::run, at);
            made.arguments.push_back(
                {address(handle, at), nullptr,
                 parameter.of->is == type::kind::reference ? std::optional{handle} : std::nullopt});
        } else {
            const std::string_view side = name == "w" ? "width" : name == "h" ? "height" : "";
            const auto guessed =
                entry.is_constructor() && !side.empty() ? world_.guess(std::string{side}) : std::nullopt;
            made.arguments.push_back(
                {guessed ? number(*guessed, at.where) : unknown_name(name, at, parameter.of)});
        }
    }
    return made;
}

void machine::run(const function& entry) {
    std::optional<location> self;
    if (entry.owner != nullptr) {
        const auto is_instance = [&](const variable& each) {
            const auto global =
                each.name != nullptr ? unit_.globals.find(each.name->text) : unit_.globals.end();
            return global != unit_.globals.end() && global->second.back() == &each && !each.is_extern &&
                   derives(class_of(*each.of), entry.owner->name, *entry.name);
        };
        const auto instance = std::find_if(unit_.variables.begin(), unit_.variables.end(), is_instance);
        if (instance != unit_.variables.end() && !entry.is_constructor()) {
            self = lasting(*instance);
        } else {
            self = create({nullptr, entry.owner->as_type}, memory::lifetime::run, *entry.name);
            const auto constructors = unit_.overloads.find(entry.owner->name);
            const auto all =
                constructors != unit_.overloads.end() ? constructors->second : std::vector<const function*>{};
            const auto first = std::find_if(all.begin(), all.end(), [&](const function* each) {
                return each->has_body && each->owner == entry.owner;
            });
            if (!entry.is_constructor() && first != all.end()) {
                call making = entry_call(**first);
                making.self = self;
                run_body(making);
            } else if (!entry.is_constructor()) {
                set_up_members(*self, *entry.owner, nullptr, *entry.name);
            }
        }
    }
    call made = entry_call(entry);
    made.self = self;
    run_body(made);
}

value machine::address_of(const variable& array) {
    return load(lasting(array), *array.name);
}

} // namespace oledsim::listing
