// Ctrl-C ends a run by an exception, so that no half-written file stays behind.
#pragma once

namespace oledsim {

/// Makes SIGINT, SIGTERM and SIGHUP set a flag, and makes a closed pipe or a file size limit an ordinary
/// write error. For programs only: a library leaves signals alone.
void catch_signals();
bool interrupted();
void clear_interrupt();
/// Throws input_error once a signal has been caught.
void throw_if_interrupted();

} // namespace oledsim
