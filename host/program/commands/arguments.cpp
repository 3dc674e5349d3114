#include "commands/arguments.hpp"

#include "terminal/terminal.hpp"

namespace ringmarch::detail {
namespace {

/// Beside the program in a build folder, and under the prefix once installed.
fs::path bundled_folder() {
    std::error_code error;
    const fs::path program_folder = fs::read_symlink("/proc/self/exe", error).parent_path();
    const fs::path installed = (program_folder / RINGMARCH_CONFIGS_FROM_PROGRAM).lexically_normal();
    return fs::is_directory(installed, error) ? installed : program_folder / "configs";
}

}  // namespace

Configured Arguments::with_config() const {
    if (operands.empty()) return configure({}, flags, {});
    Configured given = configure(operand_paths().front(), flags, bundled_folder());
    if (given.config.all().empty()) tell_warning(operands.front() + " sets nothing");
    return given;
}

std::vector<fs::path> Arguments::operand_paths() const {
    return mapped(operands, [](const std::string& operand) {
        try {
            return meant_path(operand);
        } catch (const InputError& error) {
            throw bad_input("{}: {}", excerpt(operand), error.what());
        }
    });
}

std::string Arguments::command_line() const {
    const auto is_plain = [](char symbol) {
        return is_digit(symbol) || is_letter(symbol) ||
               std::string_view("%+,-./:=@_").find(symbol) != std::string_view::npos;
    };
    std::string line = "ringmarch";
    for (const std::string& word : words) {
        const bool needs_quotes = word.empty() || !std::ranges::all_of(word, is_plain);
        line += needs_quotes ? fmt::format(" '{}'", fmt::join(split(word, '\''), "'\\''")) : " " + word;
    }
    return line;
}

bool is_bundled_config(const std::string& name) { return has_bundled_config(bundled_folder(), name); }

Settings read_bundled_config(const std::string& name) { return read_config(bundled_config(bundled_folder(), name)); }

}  // namespace ringmarch::detail
