#pragma once

/// The commands, each given its options as text. They throw on failure.

#include "options/arguments.hpp"

namespace ringmarch::detail {

/// The whole program. Returns its exit status.
int run_program(int argc, char** argv);
/// Runs the command that the words name, or answers `--help` or `--version`.
void run_command_line(int argc, char** argv);

void run_command(const Arguments& arguments);
void observe_command(const Arguments& arguments);
void report_command(const Arguments& arguments);
void fit_command(const Arguments& arguments);
void verify_command(const Arguments& arguments);
void merge_command(const Arguments& arguments);
void plot_command(const Arguments& arguments);
void paper_command(const Arguments& arguments);
void trace_command(const Arguments& arguments);
void bench_command(const Arguments& arguments);
void selftest_command(const Arguments& arguments);
void devices_command(const Arguments& arguments);

}  // namespace ringmarch::detail
