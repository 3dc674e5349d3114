#pragma once

/// Parameters as the command line spells them.

#include <array>
#include <cstdint>
#include <exception>
#include <string>
#include <string_view>

#include "ringmarch/message.hpp"

namespace ringmarch::detail {

enum class Topic : std::uint8_t { model, experiment, observation, hardware, output, progress };

struct Flag {
    std::string_view key;  ///< As in a config.
    std::string_view value;
    Topic topic;
    std::string_view help;
    bool is_for_times = false;  ///< It is about T, so `observe` refuses it.
};

inline constexpr std::string_view quantiles_help = "Which quantiles of T to give with intervals (0.5,0.9,0.99)";

/// The help for each of `config_keys()`.
inline constexpr auto run_flags = std::to_array<Flag>({
    {"length", "SWEEP", Topic::model, "Cells on a track (30)"},
    {"tracks", "SWEEP", Topic::model, "Tracks (5)"},
    {"density", "SWEEP", Topic::model, "Start: each cell is occupied with this chance (0.1)"},
    {"locusts", "SWEEP", Topic::model, "Start: this many locusts on uniform cells"},
    {"two_segments", "SWEEP", Topic::model, "Start: this many locusts in two facing segments on one track"},
    {"layout", "TEXT", Topic::model, "Start: cell by cell, such as '>..</.>.<'"},
    {"start", "FILE", Topic::model, "Start: a layout from a file, one track a line"},
    {"switching", "SWEEP", Topic::model, "Chance of taking a rational switch (1)"},
    {"erratic", "SWEEP", Topic::model, "Chance of being erratic, per locust and step (0)"},
    {"stall", "SWEEP", Topic::model, "Chance of stalling, per locust and step (0)"},
    {"until", "GOAL", Topic::model, "local or global (global if any p > 0)", true},
    {"max_steps", "N", Topic::model, "Censor a trial after this many steps (derived from the point)", true},
    {"seed", "N", Topic::model, "Any 64-bit value (0)"},
    {"trials", "N", Topic::experiment, "Trials a point (10000); with --precision, a cap, or none"},
    {"precision", "SHARE", Topic::experiment, "Run until the interval's half-width is this share of the mean; or none",
     true},
    {"confidence", "SHARE", Topic::experiment, "Level of the interval (0.95)"},
    {"estimator", "NAME", Topic::experiment, "plain, or controlled: the same mean from far fewer trials (plain)", true},
    {"resolution", "SHARE", Topic::experiment, "How wide a histogram's bins may be, as a share of T (exact)", true},
    {"shard", "I/N", Topic::experiment, "Do part I of N, from 0"},
    {"at", "SWEEP", Topic::observation, "After how many steps to read the observables, such as 0:500:10"},
    {"backend", "NAME", Topic::hardware, "auto, cuda, cpu or reference (auto)"},
    {"threads", "N", Topic::hardware, "CPU threads (all allowed)"},
    {"devices", "LIST", Topic::hardware, "GPUs by index, such as 0,2 (all)"},
    {"kernel", "NAME", Topic::hardware, "auto, block or packed (auto: by the arena and the trials)"},
    {"vector_target", "NAME", Topic::hardware, "avx512, avx2, sse4, neon or scalar (the fastest here)"},
    {"out", "DIR", Topic::output, "Store results there, and go on from what is there"},
    {"quantiles", "SWEEP", Topic::output, quantiles_help, true},
    {"per_trial", "FILE", Topic::output, "Write point,trial,outcome,steps as CSV", true},
    {"format", "NAME", Topic::output, "table, csv or json (table)"},
    {"progress", "MODE", Topic::progress, "on, log or off (on: a bar on a terminal, and elsewhere lines as with log)"},
});

/// `--max-steps` for `max_steps`.
std::string flag_of(std::string_view key);

std::string with_flags(const Message& message);
std::string with_flags(const std::exception& error);

}  // namespace ringmarch::detail
