#pragma once

/// What the ranks say to each other. Rank 0 leads: it alone schedules, stores and prints.

#include <variant>

#include "cluster/cluster.hpp"
#include "experiment/workers.hpp"

namespace ringmarch::detail {

struct Hello {
    std::size_t workers = 0;
    std::uint32_t fingerprint = 0;
};
struct JobRequest {
    std::uint64_t width = 1;
};
/// A rank's last message. With a reason, it could not go on.
struct Goodbye {
    std::string reason;
    bool interrupted = false;
};
struct Dismissal {};

using Message = std::variant<Hello, JobRequest, JobResult, Goodbye, Job, Dismissal>;

std::vector<std::uint8_t> encode(const Message& message);
Message decode(const std::vector<std::uint8_t>& bytes);

/// Equal on ranks that were asked for the same run, and so give the same answer to the same job.
std::uint32_t fingerprint_of(const Experiment& experiment, bool lists_trials);

}  // namespace ringmarch::detail
