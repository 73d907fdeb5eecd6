// The kernel's i2c-dev interface (Documentation/i2c/dev-interface.rst), over the link to oledsim.
#pragma once

#include "testbench/input/program/bridge_link.h"

#include <umockdev.h>

namespace oledsim {

/// Sends one message and returns the answer; nothing if oledsim has gone.
using message_exchange = std::optional<message> (*)(const message&);

/// Each returns what the system call does, or an errno value negated. Each open file is one `client`.
long serve_ioctl(UMockdevIoctlClient* client, message_exchange exchange);
long serve_read(UMockdevIoctlClient* client, message_exchange exchange);
long serve_write(UMockdevIoctlClient* client, message_exchange exchange);

} // namespace oledsim
