#include "text/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include "ringmarch/error.hpp"
#include "text/exact_number.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

BigInteger parse_whole(std::string_view text) {
    if (const std::string lowered = as_word(text); lowered.starts_with("0x")) {
        std::uint64_t value = 0;
        const char* end = lowered.data() + lowered.size();
        const auto [stop, error] = std::from_chars(lowered.data() + 2, end, value, 16);
        if (error == std::errc{} && stop == end) return value;
    }
    refuse_dotted_thousands(text);
    const ExactNumber number = ExactNumber::parse(ungrouped(text, ", '").value_or(std::string(text)));
    if (number.numerator % number.denominator != 0) throw InputError("must be a whole number");
    return number.numerator / number.denominator;
}

}  // namespace

double parse_real(std::string_view text) {
    // A plain decimal needs no big integers to be rounded rightly.
    double value = 0;
    if (std::from_chars(text.begin(), text.end(), value).ptr == text.end() && std::isnormal(value)) return value;
    return ExactNumber::parse(text).to_double();
}

bool is_infinity(std::string_view text) {
    const std::string word = as_word(text);
    return word == "inf" || word == "+inf" || word == "infinity" || word == "\u221E";
}

double parse_share(std::string_view text) {
    constexpr std::string_view plus_or_minus = "\u00B1";
    const double value = parse_real(text.substr(text.starts_with(plus_or_minus) ? plus_or_minus.size() : 0));
    if (value <= 0 || value >= 1) throw InputError("must be above 0 and below 1; for a percentage, add %");
    return value;
}

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most) {
    const BigInteger value = parse_whole(text);
    if (value < least) throw InputError(fmt::format("must be at least {}", least));
    if (value > most) {
        const bool large_power = most >= 1 << 20 && std::has_single_bit(most);
        const std::string power = large_power ? fmt::format(" (2^{})", std::countr_zero(most)) : "";
        throw InputError(fmt::format("is past the limit of {}{}", most, power));
    }
    return value.convert_to<std::uint64_t>();
}

std::optional<std::string> ungrouped(std::string_view text, std::string_view marks) {
    text = trim(text);
    const std::size_t first_mark = text.find_first_of(marks);
    if (first_mark == 0 || first_mark > 3 || text.starts_with('0')) return std::nullopt;
    std::string digits;
    for (const std::string_view group : split(text, text[first_mark])) {
        if (!std::ranges::all_of(group, is_digit) || (!digits.empty() && group.size() != 3)) return std::nullopt;
        digits += group;
    }
    return digits;
}

void refuse_dotted_thousands(std::string_view text) {
    const std::optional<std::string> digits = ungrouped(text, ".");
    if (!digits) return;
    text = trim(text);
    const std::size_t dot = text.find('.');
    const std::string other = text.substr(dot) == ".000" ? fmt::format(", or {0} for {0}", text.substr(0, dot)) : "";
    throw InputError(
        fmt::format("a point is the decimal mark; write {} if it marks thousands{}", excerpt(*digits), other));
}

std::string_view comma_advice(std::string_view text) {
    const auto digit_at = [&](std::size_t index) { return index < text.size() && is_digit(text[index]); };
    const std::size_t comma = text.find(',');
    if (comma == std::string_view::npos || !digit_at(comma - 1) || !digit_at(comma + 1)) return "";
    if (text.find('.') != std::string_view::npos) return "";
    return " (if that is a decimal comma, write a point: 0.02, not 0,02; in a list or a range, write 1000 or 1k, not "
           "1,000)";
}

}  // namespace ringmarch::detail
