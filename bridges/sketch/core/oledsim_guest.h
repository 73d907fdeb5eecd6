// The core's own clock and its link to the bridge.
#pragma once

#include "oledsim_requests.h"

#include <stddef.h>

namespace oledsim::guest {

using nanoseconds = int64_t;

/// What a call into the core costs, so that a loop which only polls still gets somewhere.
inline constexpr nanoseconds call_time = 1000;
inline constexpr nanoseconds millisecond = 1'000'000;

nanoseconds now();
/// Interrupts run meanwhile, but no other task does.
void pass(nanoseconds length);
/// Other tasks run meanwhile.
void sleep_for(nanoseconds length);

void send(request next, const void* bytes = nullptr, size_t size = 0);
void send_text(request_kind what, const char* text);
/// Returns the reply's value. Its bytes take the place of those that were sent.
uint32_t ask(const request& next, void* bytes = nullptr, size_t size = 0);
[[noreturn]] void stop();

/// Looks at the pins that have an interrupt.
void attend_to_pins();

} // namespace oledsim::guest
