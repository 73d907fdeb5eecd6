#include "testbench/input/source/c/machine.h"

#include "model/base/text.h"
#include "testbench/io/interrupt.h"

#include <fmt/format.h>

namespace oledsim::listing {

bool is_port(const type& of) {
    return of.is == type::kind::opaque && !of.name.empty() &&
           is_among(of.name, "sbit sfr __sbit __sfr DigitalOut DigitalInOut");
}

machine::scope::~scope() {
    owner_.locals_.resize(locals_);
    owner_.memory_.free_to(height_);
}

void machine::spend(const token& at, std::int64_t steps) {
    if ((steps_left_ -= steps) < 0)
        throw over_limit{at.where, "the listing runs past the limit on its steps; does this loop ever end?"};
    if (steps_left_ % 4096 < steps)
        throw_if_interrupted();
}

value machine::make_unknown(const unknown& cause, place from) {
    constexpr std::size_t longest = 120;
    constexpr std::size_t most = 100'000;
    const std::string text = cause.text.substr(cause.text.size() - std::min(cause.text.size(), longest));
    const auto [found, added] = unknown_ids_.emplace(std::tuple{cause.is, text, cause.expected, cause.firm},
                                                     static_cast<unknown_id>(unknowns_.size()));
    if (added && unknowns_.size() == most)
        throw over_limit{from, "the listing has too many unknown values"};
    if (added)
        unknowns_.push_back({cause.is, text, cause.expected, cause.firm});
    return {value::kind::unknown, 0, found->second, 0, plain_type(type::kind::opaque), from};
}

value machine::unknown_name(const std::string& path, const token& at, const type* of) {
    const bool is_scalar = of->is == type::kind::integer || of->is == type::kind::opaque;
    if (const auto guessed = is_scalar ? world_.guess(path.substr(path.rfind('.') + 1)) : std::nullopt)
        return number(*guessed, at.where);
    value lost = make_unknown({unknown::kind::name, path}, at.where);
    lost.of = of;
    return lost;
}

value machine::inexplicable(const std::string& what, const token& at) {
    return make_unknown({unknown::kind::other, what}, at.where);
}

std::string machine::explain(unknown_id cause) const {
    const unknown& why = unknowns_[cause];
    const std::string name = printable(why.text.substr(why.text.rfind('.') + 1));
    if (why.is == unknown::kind::other)
        return why.text;
    if (why.is == unknown::kind::call)
        return fmt::format("what '{0}()' returns is not known; give it with --define {0}=VALUE", name);
    if (ends_with(name, "[]"))
        return fmt::format("the content of '{}' is not known; give the file that defines it as well",
                           name.substr(0, name.find('[')));
    return fmt::format("'{0}' is not known; give it with --define {0}=VALUE", name);
}

void machine::forget(const value& pointer, unknown_id cause) {
    const memory::block* const block = pointer.is_address() ? memory_.find(pointer.ref) : nullptr;
    const type* const target = pointer.of->target;
    // A driver's handle is passed to many calls that leave its settings alone.
    if (block == nullptr || block->is_const || target == nullptr ||
        (target->is != type::kind::integer && target->is != type::kind::boolean &&
         target->is != type::kind::nothing))
        return;
    const location at{target, pointer.ref, pointer.bits};
    const bool in_array = block->of == nullptr || block->of->is == type::kind::array;
    const std::int64_t size =
        in_array ? memory_.room(at) : std::min<std::int64_t>(memory_.room(at), target->size);
    steps_left_ -= size / 4;
    memory_.fill(at, size, unknown_cell(cause));
}

} // namespace oledsim::listing
