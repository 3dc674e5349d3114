#pragma once

/// The commands, each given its options as text. They throw on failure.

#include <exception>
#include <string>
#include <vector>

#include "options/settings.hpp"
#include "results/report.hpp"

namespace ringmarch::detail {

struct Arguments {
    Settings flags;
    std::vector<std::string> operands;

    /// The flags, on top of the config if an operand names one.
    [[nodiscard]] Settings with_config() const;
};

void run_command(const Arguments& arguments);
void report_command(const Arguments& arguments);
void merge_command(const Arguments& arguments);
void plot_command(const Arguments& arguments);
void paper_command(const Arguments& arguments);
void trace_command(const Arguments& arguments);
void bench_command(const Arguments& arguments);
void selftest_command(const Arguments& arguments);
void devices_command(const Arguments& arguments);

/// The results to standard output, and then the warnings to standard error.
void show_report(const Report& report, Format format);

/// Tells the user what went wrong, and returns the exit status for it.
int explain_failure(const std::exception& error);

}  // namespace ringmarch::detail
