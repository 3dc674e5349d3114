#include "text/decimal.hpp"

#include <fmt/format.h>

#include <charconv>

#include "ringmarch/error.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t longest_number = 200;
constexpr int largest_exponent = 400;

bool is_digit(char symbol) { return symbol >= '0' && symbol <= '9'; }

/// Takes one of `symbols` off the front, if it is there.
bool take(std::string_view& text, std::string_view symbols) {
    if (text.empty() || symbols.find(text.front()) == std::string_view::npos) return false;
    text.remove_prefix(1);
    return true;
}

int take_sign(std::string_view& text) {
    if (take(text, "-")) return -1;
    take(text, "+");
    return 1;
}

/// Appends the leading digits to `number` and returns how many there were.
int take_digits(std::string_view& text, BigInteger& number) {
    int count = 0;
    for (; !text.empty() && is_digit(text.front()); ++count) {
        number = number * 10 + (text.front() - '0');
        text.remove_prefix(text.size() > 2 && text[1] == '_' && is_digit(text[2]) ? 2 : 1);
    }
    return count;
}

}  // namespace

Decimal Decimal::parse(std::string_view text) {
    std::string_view rest = trim(text);
    if (rest.size() > longest_number) throw InputError("has too many digits");
    Decimal number;
    const int sign = take_sign(rest);
    const int whole_digits = take_digits(rest, number.digits);
    const int fraction_digits = take(rest, ".") ? take_digits(rest, number.digits) : 0;
    bool valid = whole_digits + fraction_digits > 0;
    number.digits *= sign;
    number.exponent = -fraction_digits;
    if (take(rest, "eE")) {
        const int exponent_sign = take_sign(rest);
        BigInteger exponent;
        valid = take_digits(rest, exponent) > 0 && valid;
        if (exponent > largest_exponent) throw InputError("is too large or too small a number");
        number.exponent += exponent_sign * exponent.convert_to<int>();
    }
    rest = trim(rest);
    if (take(rest, "%")) number.exponent -= 2;
    if (!valid || !rest.empty()) throw InputError(fmt::format("{} is not a number", excerpt(trim(text))));
    return number;
}

BigInteger Decimal::digits_at(int smaller_exponent) const {
    return digits * pow(BigInteger(10), static_cast<unsigned>(exponent - smaller_exponent));
}

double Decimal::to_double() const {
    const std::string text = fmt::format("{}e{}", digits.str(), exponent);
    double value = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc{}) {
        throw InputError("is too large or too small a number");
    }
    return value;
}

}  // namespace ringmarch::detail
