#include "model/diagnosis/trial.h"

#include "model/bus/display.h"

namespace oledsim {
namespace {

constexpr int most_looks = 64;

std::size_t mixed(std::size_t hash, std::size_t value) {
    return hash * 1'000'003 + value;
}

/// The settings count even while the glass is dark, because an init may be checked by itself.
std::size_t with_look(std::size_t hash, const controller& state, const picture& glass) {
    const registers& regs = state.regs();
    for (const int value :
         {regs.start_line, regs.offset, regs.mux, regs.contrast, regs.row_clocks(), regs.divider,
          static_cast<int>(regs.seg_remap), static_cast<int>(regs.com_reverse),
          static_cast<int>(regs.scrolling), static_cast<int>(regs.inverted), static_cast<int>(regs.fade)})
        hash = mixed(hash, static_cast<std::size_t>(value));
    for (int y = 0; y < glass.height(); ++y)
        for (int x = 0; x < glass.width(); ++x)
            for (const std::uint8_t level : glass.levels(x, y))
                hash = mixed(hash, level);
    return hash;
}

finding_code complaint_about(item_kind what) {
    return what == item_kind::control      ? finding_code::i2c_control_byte
           : what == item_kind::loose_bits ? finding_code::spi_partial_byte
                                           : finding_code::spi_dc_mid_byte;
}

} // namespace

trial::trial(const traffic& sent, const test_bed& bed) {
    display oled{*bed.spec, bed.oscillator};
    oled.assume_rails(sent.starting_rails);
    oled.begin_input(bed.traits);
    auto rails = sent.rails.begin();
    picoseconds now{};
    int looks = 0;
    for (const wire_item& item : sent.items) {
        if (item.what == item_kind::gap) {
            seen = with_look(seen, oled.state(), oled.state().still());
        } else if (item.where.time - now >= pause_between_frames &&
                   item.where.time > oled.state().lights_at() && looks++ < most_looks) {
            oled.advance(item.where.time);
            seen = with_look(seen, oled.state(), oled.state().still());
        }
        now = std::max(now, item.where.time);
        oled.set_source(item.where.source);
        if (item.flawed)
            oled.log().add(complaint_about(item.what), {item.where, {}, {}});
        if (item.is_payload() || item.what == item_kind::restore)
            oled.write(now, item.what == item_kind::data ? byte_kind::data : byte_kind::command, item.value);
        else if (item.what == item_kind::rails)
            oled.set_rails(now, *rails++);
        else if (item.what == item_kind::reset_falls || item.what == item_kind::reset_rises)
            oled.set_reset(now, item.what == item_kind::reset_falls);
    }
    const picture glass = oled.finish(std::max(now, bed.end));
    seen = with_look(seen, oled.state(), glass);
    ends_lit = glass.lit_count() > 0;
    findings = oled.log().all();
}

bool trial::raises(finding_code code) const {
    const finding* found = find_finding(findings, code);
    return found != nullptr && found->level != severity::note;
}

} // namespace oledsim
