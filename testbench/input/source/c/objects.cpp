// Making variables and giving them their first values.
#include "testbench/input/source/c/machine.h"
#include "testbench/io/limits.h"

#include <algorithm>
#include <utility>

namespace oledsim::listing {
namespace {

using kind = node::kind;

bool is_text(const type& of) {
    return of.is == type::kind::array && of.target->is == type::kind::integer && of.target->size == 1;
}

memory::cell zero(place from) {
    return {value::kind::number, 0, 0, 0, from};
}

} // namespace

const type* machine::with_length(const variable& declared, unknown_id& open_length, const token& at) {
    const type& array = *declared.of;
    const node* initial = declared.initial;
    if (initial != nullptr && is_text(array) && initial->parts.size() == 1 &&
        initial->parts[0]->is == kind::string)
        initial = initial->parts[0];
    const value length = array.length != nullptr ? evaluate(*array.length)
                                                 : make_unknown({unknown::kind::name, at.text + "[]"});
    std::int64_t count = 0;
    if (length.is_number()) {
        count = std::clamp<std::int64_t>(length.bits, 0, limits::listing_memory + 1);
    } else if (initial != nullptr && initial->is == kind::string) {
        count = initial->of->count;
    } else if (initial != nullptr && initial->is == kind::list && array.length == nullptr) {
        // Where the inner braces are left out, several items make one element.
        std::int64_t per_element = 1;
        for (const type* inner = array.target; inner->is_aggregate() && per_element < limits::listing_memory;
             inner = inner->target) {
            per_element *= inner->is == type::kind::array
                               ? count_of(*inner, at)
                               : static_cast<std::int64_t>(inner->members->fields.size());
            if (inner->is == type::kind::record)
                break;
        }
        per_element = std::min(per_element, limits::listing_memory);
        std::int64_t items = 0;
        for (const node* item : initial->parts) {
            if (item->is == kind::designated && item->part(1) != nullptr)
                items = std::clamp<std::int64_t>(evaluate(*item->parts[1]).bits, 0, limits::listing_memory) *
                        per_element;
            const bool whole = item->is != kind::number && item->is != kind::binary &&
                               item->is != kind::unary &&
                               (item->is != kind::name || array.target->is == type::kind::record);
            items += whole ? per_element : 1;
            count = std::max(count, (items + per_element - 1) / std::max<std::int64_t>(per_element, 1));
        }
    } else {
        open_length = length.is_unknown() ? length.ref : 0;
        count = count_of(array, at);
    }
    const type*& known = arrays_[{array.target, count}];
    return known = known != nullptr ? known : unit_.array_of(array.target, count);
}

location machine::create(const variable& declared, memory::lifetime lasts, const token& at) {
    unknown_id open_length = 0;
    const type* const of =
        declared.of->is == type::kind::array ? with_length(declared, open_length, at) : declared.of;
    const std::int64_t size = size_of(*of, at);
    spend(at, 1 + size / 8);
    const location made{of, memory_.allocate(size, of, lasts, at.where)};
    memory::block& block = *memory_.find(made.block);
    block.open_length = open_length;
    block.is_const = declared.is_const;
    block.is_string = declared.initial != nullptr && declared.initial->is == kind::string;
    return made;
}

void machine::set_up(const location& object, const node* initial, const token& at) {
    const depth_guard nested{depth_, deepest_run, at};
    const record* const members = class_of(*object.of);
    if (initial != nullptr)
        initialise(object, *initial);
    else if (members != nullptr && !construct(object, *members, {}, at))
        set_up_members(object, *members, nullptr, at);
}

void machine::initialise(const location& object, const node& initial) {
    const depth_guard nested{depth_, deepest_run, *initial.at};
    const token& at = *initial.at;
    const record* const members = class_of(*object.of);
    const node& sole = initial.is == kind::list && initial.parts.size() == 1 ? *initial.parts[0] : initial;
    if (object.of->is == type::kind::reference) {
        const argument given = argument_of(sole);
        const location target =
            given.at ? *given.at : create({nullptr, given.is.of}, memory::lifetime::run, at);
        if (!given.at)
            store(target, given.is, at);
        store(object, address(target, at), at);
    } else if (sole.is == kind::string && is_text(*object.of)) {
        memory_.fill(object, std::min(size_of(*object.of, at), memory_.room(object)), zero(at.where));
        const location text = locate(sole);
        memory_.copy(object, text, std::min({sole.of->count, size_of(*object.of, at), memory_.room(object)}));
    } else if (initial.is != kind::list) {
        store(object, evaluate(initial), at);
    } else if (members != nullptr && unit_.overloads.count(members->name) > 0 &&
               construct(object, *members, arguments_of(initial, 0), at)) {
        return;
    } else if (object.of->is_aggregate()) {
        const std::int64_t size = std::min(size_of(*object.of, at), memory_.room(object));
        spend(at, size / 8);
        memory_.fill(object, size, zero(at.where));
        if (members != nullptr)
            set_up_members(object, *members, nullptr, at);
        std::size_t next = 0;
        fill_from(object, initial, next, true);
    } else if (object.of->is == type::kind::opaque) {
        for (const node* item : initial.parts)
            if (item->is == kind::designated)
                initialise(locate_member(object, item->at->text, at), *item->parts[0]);
    } else if (initial.parts.empty()) {
        store(object, number(0, at.where), at);
    } else {
        initialise(object, *initial.parts[0]);
    }
}

void machine::fill_from(const location& object, const node& list, std::size_t& next, bool braced) {
    const token& at = *list.at;
    const depth_guard nested{depth_, deepest_run, at};
    const bool is_array = object.of->is == type::kind::array;
    const std::vector<field>* const fields = is_array ? nullptr : &layout_of(*object.of->members, at).fields;
    const std::int64_t stride = is_array ? size_of(*object.of->target, at) : 0;
    const std::int64_t count = is_array ? count_of(*object.of, at)
                               : object.of->members->is_union
                                   ? std::min<std::int64_t>(1, static_cast<std::int64_t>(fields->size()))
                                   : static_cast<std::int64_t>(fields->size());
    for (std::int64_t index = 0; next < list.parts.size(); ++index) {
        spend(at);
        const node& item = *list.parts[next];
        if (item.is == kind::designated && !braced)
            return;
        if (item.is == kind::designated) {
            ++next;
            if (is_array && item.part(1) != nullptr)
                index = std::clamp<std::int64_t>(evaluate(*item.parts[1]).bits, 0, count);
            for (std::size_t i = 0; !is_array && i < fields->size(); ++i)
                if (const token* name = (*fields)[i].declared->name;
                    name != nullptr && name->text == item.at->text)
                    index = static_cast<std::int64_t>(i);
            initialise(is_array ? object.at(index * stride, object.of->target)
                                : locate_member(object, item.at->text, at),
                       *item.parts[0]);
            continue;
        }
        if (index >= count)
            return;
        const location part =
            is_array ? object.at(index * stride, object.of->target) : (*fields)[index].in(object);
        const bool whole =
            !part.of->is_aggregate() || item.is == kind::list ||
            (item.is == kind::string && is_text(*part.of)) ||
            (part.of->is == type::kind::record && (item.is == kind::name || item.is == kind::cast) &&
             evaluate(item).of->is == type::kind::record);
        if (whole)
            initialise(part, *list.parts[next++]);
        else
            fill_from(part, list, next, false);
    }
}

void machine::declare(const variable& declared) {
    const token& at = *declared.name;
    const type* const target = declared.of->target != nullptr ? declared.of->target : declared.of;
    if (declared.is_static) {
        locals_.emplace_back(at.text, lasting(declared));
    } else if (target->is == type::kind::automatic && declared.initial != nullptr) {
        const node* const sole =
            declared.initial->is == kind::list ? declared.initial->part(0) : declared.initial;
        if (sole != nullptr)
            bind(declared, argument_of(*sole), at);
    } else {
        const location made = create(declared, memory::lifetime::scope, at);
        locals_.emplace_back(at.text, made);
        set_up(made, declared.initial, at);
    }
}

location machine::lasting(const variable& declared) {
    if (const auto known = lasting_.find(&declared); known != lasting_.end())
        return known->second;
    const token& at = *declared.name;
    const depth_guard nested{depth_, deepest_run, at};
    variable typed = declared;
    typed.of = declared.of->is == type::kind::automatic ? plain_type(type::kind::opaque) : declared.of;
    const location made = create(typed, memory::lifetime::run, at);

    lasting_.emplace(&declared, made);
    paths_[made.block] = at.text;
    if (is_port(*made.of) || (declared.initial == nullptr && (declared.is_extern || declared.is_const)))
        return made;
    memory_.for_good([&] {
        // A size that nothing has set yet is no size of 0.
        const bool is_size = declared.initial == nullptr && world_.names_a_size(at.text);
        if (made.of->is != type::kind::opaque && !is_size)
            memory_.fill(made, memory_.room(made), zero(at.where));
        set_up(made, declared.initial, at);
    });
    return made;
}

const variable* machine::find_global(const node& name) {
    const auto found = unit_.globals.find(name.at->text);
    if (found == unit_.globals.end())
        return nullptr;
    if (found->second.size() == 1)
        return found->second[0];
    const record* const owner = frame_->running != nullptr ? frame_->running->owner : nullptr;
    const auto merit = [&](const variable* each) {
        const bool in_scope =
            name.text.empty() ? derives(owner, each->scope, *name.at) : each->scope == name.text;
        const bool own = each->is_static && each->name->where.file == name.at->where.file;
        return std::tuple{in_scope, each->scope.empty(), own && each->scope.empty(), each->initial != nullptr,
                          !each->is_extern};
    };
    spend(*name.at, static_cast<std::int64_t>(found->second.size()));
    return *std::max_element(found->second.begin(), found->second.end(),
                             [&](const variable* a, const variable* b) { return merit(a) < merit(b); });
}

location machine::undeclared(const std::string& path, const token& at) {
    constexpr std::size_t longest = 200;
    const std::string key = path.substr(path.size() - std::min(path.size(), longest));
    if (const auto known = undeclared_.find(key); known != undeclared_.end())
        return known->second;
    spend(at, 100);
    location made = create({nullptr, plain_type(type::kind::opaque)}, memory::lifetime::run, at);
    made.outside = true;
    paths_[made.block] = key;
    return undeclared_[key] = made;
}

} // namespace oledsim::listing
