#include "text/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "ringmarch/error.hpp"
#include "text/decimal.hpp"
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
    const Decimal number = Decimal::parse(text);
    const int exponent = std::min(number.exponent, 0);
    const BigInteger one = Decimal{1, 0}.digits_at(exponent);
    const BigInteger digits = number.digits_at(exponent);
    if (digits % one != 0) throw InputError("must be a whole number");
    return digits / one;
}

}  // namespace

double parse_real(std::string_view text) { return Decimal::parse(text).to_double(); }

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

std::string_view comma_advice(std::string_view text) {
    const auto is_digit = [&](std::size_t index) {
        return index < text.size() && text[index] >= '0' && text[index] <= '9';
    };
    const std::size_t comma = text.find(',');
    if (comma == std::string_view::npos || !is_digit(comma - 1) || !is_digit(comma + 1)) return "";
    if (text.find('.') != std::string_view::npos) return "";
    return " (if that is a decimal comma, write a point: 0.02, not 0,02; and write 1000 or 1_000, not 1,000)";
}

}  // namespace ringmarch::detail
