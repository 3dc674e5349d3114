#pragma once

/// Options as the command line spells them.

#include <exception>
#include <string>
#include <string_view>

#include "ringmarch/message.hpp"

namespace ringmarch::detail {

/// `--max-steps` for `max_steps`.
std::string flag_of(std::string_view key);

std::string with_flags(const Message& message);
std::string with_flags(const std::exception& error);

}  // namespace ringmarch::detail
