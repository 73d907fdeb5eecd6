// Ctrl-C ends a run by an exception, so that no half-written file stays behind.
#pragma once

namespace oledsim {

/// Makes SIGINT, SIGTERM and SIGHUP set a flag, and makes a closed pipe or a file size limit an ordinary
/// write error. For programs only: a library leaves signals alone.
void catch_signals();
bool interrupted();

/// Throws input_error once a signal has been caught.
void throw_if_interrupted();

/// While this lives, Ctrl-C does not end the run. It is for the program under test, and the run ends with
/// that.
class interrupts_deferred {
public:
    interrupts_deferred();
    interrupts_deferred(const interrupts_deferred&) = delete;
    interrupts_deferred& operator=(const interrupts_deferred&) = delete;
    ~interrupts_deferred();

    /// How many signals have come.
    static int count();
};

} // namespace oledsim
