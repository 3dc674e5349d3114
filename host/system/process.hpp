#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ringmarch::detail {

/// Runs a program from PATH, without a shell, in `folder` and reading `input`.
/// Returns its exit status, or nothing if there is no such program.
std::optional<int> run_program(std::vector<std::string> words, const std::filesystem::path& folder,
                               const std::filesystem::path& input);

}  // namespace ringmarch::detail
