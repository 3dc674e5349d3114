#include "options/flags.hpp"

#include <algorithm>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {

std::string flag_of(std::string_view key) {
    std::string flag = "--" + std::string(key);
    std::ranges::replace(flag, '_', '-');
    return flag;
}

std::string with_flags(const Message& message) {
    return message.text([](const Mention& mention) {
        return flag_of(mention.parameter) + (mention.value.empty() ? "" : " " + mention.value);
    });
}

std::string with_flags(const std::exception& error) {
    if (const auto* own = dynamic_cast<const Error*>(&error)) return with_flags(own->message());
    return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
}

}  // namespace ringmarch::detail
