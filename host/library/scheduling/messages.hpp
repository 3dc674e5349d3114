#pragma once

/// What the ranks say to each other. Rank 0 leads: it alone schedules and stores.

#include <variant>

#include "ringmarch/message.hpp"
#include "scheduling/workers.hpp"

namespace ringmarch::detail {

struct Hello {
    std::size_t workers = 0;
    std::uint32_t fingerprint = 0;
};
/// A rank's last message.
struct Goodbye {
    std::optional<Message> failure;
    bool cancelled = false;
};
struct Dismissal {};

using RankMessage =
    std::variant<Hello, JobRequest, std::vector<JobResult>, Withdrawal, Goodbye, std::vector<Job>, Dismissal>;

std::vector<std::uint8_t> encode(const RankMessage& message);
RankMessage decode(const std::vector<std::uint8_t>& bytes);

}  // namespace ringmarch::detail
