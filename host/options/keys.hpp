#pragma once

/// The options of `run`. The command line, configs and `--help` all read this one table.

#include <array>
#include <cstdint>
#include <string_view>

namespace ringmarch::detail {

enum class Topic : std::uint8_t { model, experiment, hardware, output };

struct OptionKey {
    std::string_view name;  ///< As in a config; the flag has `-` for `_`.
    std::string_view letter;
    std::string_view value;
    Topic topic;
    std::string_view help;
};

inline constexpr auto option_keys = std::to_array<OptionKey>({
    {"length", "n", "SWEEP", Topic::model, "Cells on a track (30)"},
    {"tracks", "k", "SWEEP", Topic::model, "Tracks (5)"},
    {"density", "", "SWEEP", Topic::model, "Start: each cell is occupied with this chance (0.1)"},
    {"locusts", "m", "SWEEP", Topic::model, "Start: this many locusts on uniform cells"},
    {"two_segments", "", "SWEEP", Topic::model, "Start: this many locusts in two facing segments on one track"},
    {"layout", "", "TEXT", Topic::model, "Start: cell by cell, such as '>..</.>.<'"},
    {"start", "", "FILE", Topic::model, "Start: a layout from a file, one track a line"},
    {"switching", "q", "SWEEP", Topic::model, "Chance of taking a rational switch (1)"},
    {"erratic", "p", "SWEEP", Topic::model, "Chance of being erratic, per locust and step (0)"},
    {"stall", "r", "SWEEP", Topic::model, "Chance of stalling, per locust and step (0)"},
    {"until", "", "GOAL", Topic::model, "local or global (global if any p > 0)"},
    {"max_steps", "", "N", Topic::model, "Censor a trial after this many steps (derived from the point)"},
    {"seed", "", "N", Topic::model, "Any 64-bit value (0)"},
    {"trials", "", "N", Topic::experiment, "Trials a point (10000); with --precision, a cap"},
    {"precision", "", "SHARE", Topic::experiment, "Run until the interval's half-width is this share of the mean"},
    {"confidence", "", "SHARE", Topic::experiment, "Level of the interval (0.95)"},
    {"shard", "", "I/N", Topic::experiment, "Do part I of N, from 0"},
    {"backend", "", "NAME", Topic::hardware, "auto, cuda, cpu or reference (auto)"},
    {"threads", "", "N", Topic::hardware, "CPU threads (all allowed)"},
    {"devices", "", "LIST", Topic::hardware, "GPUs by index, such as 0,2 (all)"},
    {"kernel", "", "NAME", Topic::hardware, "auto, block or packed (auto: the faster)"},
    {"vector_target", "", "NAME", Topic::hardware, "avx512, avx2, sse4 or scalar (the fastest here)"},
    {"out", "", "DIR", Topic::output, "Store results there, and go on from what is there"},
    {"per_trial", "", "FILE", Topic::output, "Write point,trial,outcome,steps as CSV"},
    {"format", "", "NAME", Topic::output, "table, csv or json (table)"},
});

inline constexpr auto start_keys =
    std::to_array<std::string_view>({"density", "locusts", "two_segments", "layout", "start"});

}  // namespace ringmarch::detail
