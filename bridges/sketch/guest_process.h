#pragma once

#include "bridges/sketch/core/oledsim_requests.h"
#include "model/base/units.h"
#include "testbench/io/child_process.h"
#include "testbench/io/file_handle.h"

namespace oledsim::sketch {

struct guest_request : guest::request {
    std::vector<std::uint32_t> calls;
    std::string bytes;
};

/// A running sketch or script, and the link to it.
class guest_process {
public:
    /// Throws input_error.
    explicit guest_process(const std::vector<std::string>& command);

    /// Nothing if none comes within `patience`, or if it has hung up. Throws input_error.
    std::optional<guest_request> receive(std::chrono::milliseconds patience);
    void answer(picoseconds now, std::uint32_t value, std::string_view bytes = {}) const;

    bool has_hung_up() const { return hung_up_; }
    picoseconds processor_time() const;
    child_process& process() { return child_; }

private:
    std::optional<guest_request> take();

    std::array<file_handle, 2> ends_ = file_handle::socket_pair();
    file_handle nothing_;
    child_process child_;
    std::string received_;
    std::size_t taken_ = 0;
    bool hung_up_ = false;
};

} // namespace oledsim::sketch
