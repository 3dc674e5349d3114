#include "text/wording.hpp"

#include <fmt/format.h>

namespace ringmarch::detail {

std::string with_commas(std::uint64_t count) {
    std::string text = fmt::format("{}", count);
    for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
    return text;
}

std::string with_prefix(double value) {
    for (const char* prefix : {"", " k", " M", " G", " T"}) {
        if (value < 999.5) return fmt::format("{:.3g}{}", value, prefix);
        value /= 1000;
    }
    return fmt::format("{:.0f} P", value);
}

std::string value_in_words(double value, int digits) {
    const std::string exact = fmt::to_string(value);
    const std::string rounded = fmt::format("{:.{}g}", value, digits);
    // A value just beside a round one must not pass for it.
    return exact.size() > 12 && rounded.size() > 3 ? rounded : exact;
}

std::string level_in_words(double confidence) { return fmt::format("{:.6g}%", 100 * confidence); }

std::string percent(double part, double whole) {
    const double share = 100 * part / whole;
    if (part < whole && share >= 99.95) return "over 99.9%";
    return fmt::format("{:.3g}%", share);
}

}  // namespace ringmarch::detail
