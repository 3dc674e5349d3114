#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

struct ProgramOutput {
    int status = 0;
    std::string bytes;    ///< Of its standard output.
    std::string remarks;  ///< Of its standard error.
};

/// Runs a program from PATH, without a shell, on `input`. It gets the C.UTF-8 locale, so that what it writes does not
/// depend on the user's. Nothing if there is no such program.
std::optional<ProgramOutput> run_program(std::vector<std::string> words, std::string_view input);

}  // namespace ringmarch::detail
