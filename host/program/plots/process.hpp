#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

struct ProgramOutput {
    int status = 0;
    std::string bytes;  ///< Of its standard output.
};

/// Runs a program from PATH, without a shell, on `input`. It gets the C.UTF-8 locale, so that what it writes does not
/// depend on the user's, and it is killed if the calling thread ends first. `on_remark` gets each line of its standard
/// error as it comes. Nothing if there is no such program.
std::optional<ProgramOutput> run_program(std::vector<std::string> words, std::string_view input,
                                         const std::function<void(std::string_view)>& on_remark);

}  // namespace ringmarch::detail
