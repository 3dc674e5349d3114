#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ringmarch::detail {

/// Runs a program from PATH, without a shell, in `folder` and reading `input`. It gets the C.UTF-8 locale,
/// so that what it writes does not depend on the user's.
/// Returns its exit status, or nothing if there is no such program.
std::optional<int> run_program(std::vector<std::string> words, const std::filesystem::path& folder,
                               const std::filesystem::path& input);

}  // namespace ringmarch::detail
