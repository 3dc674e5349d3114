#pragma once

/// Proving a store, by running its trials again.

#include <filesystem>

#include "ringmarch/hardware.hpp"
#include "ringmarch/hooks.hpp"

namespace ringmarch {

/// What to `verify`. Only `store` is required.
struct Verify {
    std::filesystem::path store{};
    /// How many of each point to run again; `max_trials` for all. By default, what takes one core some seconds.
    std::optional<std::uint64_t> trials{};
    Hardware hardware{};
};

/// One point under one seed.
struct VerifiedPoint {
    Point point;
    std::size_t number = 0;  ///< As in `PointResult`.
    std::uint64_t seed = 0;
    std::uint64_t trials = 0;  ///< In the store.
    /// If that is all of them, every count was compared. Fewer can only show that the counts are plausible.
    std::uint64_t rerun = 0;
    std::optional<std::string> difference{};  ///< The first that was found, in words.
};

/// What `verify` found.
struct Verification {
    std::vector<VerifiedPoint> points;  ///< None if it was cancelled.
    std::string hardware;
    std::vector<Warning> warnings{};
    bool cancelled = false;

    /// Whether it came to its end and found no difference.
    [[nodiscard]] bool passed() const;
    /// Whether every stored trial was run again.
    [[nodiscard]] bool is_whole() const;
};

/// Runs a store's trials again, and compares.
/// Changes no file, and never calls `on_trial`. Throws `InputError` as `load` does, and for a store without trials.
Verification verify(const Verify& request, const Hooks& hooks = {});

}  // namespace ringmarch
