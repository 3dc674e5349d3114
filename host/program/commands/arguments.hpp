#pragma once

#include <exception>

#include "frontend/frontend.hpp"

namespace ringmarch::detail {

struct Arguments {
    Settings flags;
    std::vector<std::string> operands;
    std::vector<std::string> words{};  ///< All that followed the program's name.

    /// The flags, on top of the config if an operand names one: a file, or failing that a bundled config.
    [[nodiscard]] Configured with_config() const;
    [[nodiscard]] std::vector<fs::path> operand_paths() const;
    /// As a shell would take it back.
    [[nodiscard]] std::string command_line() const;
};

bool is_bundled_config(const std::string& name);

/// Reads a config that comes with the program, whatever the current folder holds.
Settings read_bundled_config(const std::string& name);

// Options as the command line spells them.

/// `--max-steps` for `max_steps`.
inline std::string flag_of(std::string_view key) {
    std::string flag = "--" + std::string(key);
    std::ranges::replace(flag, '_', '-');
    return flag;
}

inline std::string with_flags(const Message& message) {
    return message.text([](const Mention& mention) {
        return flag_of(mention.parameter) + (mention.value.empty() ? "" : " " + mention.value);
    });
}

inline std::string with_flags(const std::exception& error) {
    if (const auto* own = dynamic_cast<const Error*>(&error)) return with_flags(own->message());
    return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
}

}  // namespace ringmarch::detail
