#pragma once

/// Another node's benchmark, as `bench --format json` of any release wrote it, and how this node measures against it.

#include <filesystem>

#include "diagnostics/bench.hpp"
#include "diagnostics/bench_sweep.hpp"
#include "diagnostics/sustain.hpp"

namespace ringmarch::detail {

/// One engine's figures for one case.
struct BenchFigure {
    std::string case_name;  ///< For a sustained run, "sustained " and then the case. For a sweep, "NAME of N trials".
    std::string engine;
    double steps_a_second = 0;
    std::uint64_t checksum_trials = 0;
    std::string checksum{};
};

struct Baseline {
    std::string file;
    std::vector<BenchFigure> figures;

    /// The most that one of its engines used.
    [[nodiscard]] int gpus() const;
};

/// Throws `InputError` if the file is no benchmark of this suite, has none of `cases`, or failed its own checks.
Baseline read_baseline(const std::filesystem::path& file, const std::vector<std::string_view>& cases);

/// One engine of this node against its likes on the other.
struct Standing {
    std::string engine;
    std::string against;  ///< The first of those. Empty if there is none.
    int cases = 0;
    double ratio = 0;  ///< Of steps a second for each thread or GPU: the geometric mean over the cases.
    std::string worst_case{};
    double worst_ratio = 0;
};

struct Comparison {
    std::string file;
    std::vector<Standing> standings;
    std::vector<BenchFigure> wrong_checksums;
};

Comparison compare_with(const Baseline& baseline, const std::vector<BenchResult>& results,
                        const std::optional<Sustained>& sustained, const std::vector<SweepRun>& sweeps = {});

}  // namespace ringmarch::detail
