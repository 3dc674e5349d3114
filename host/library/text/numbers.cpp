#include <bit>
#include <charconv>

#include "text/exact_number.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t longest_number = 200;
constexpr int largest_exponent = 400;

BigInteger power_of_ten(int exponent) { return pow(BigInteger(10), static_cast<unsigned>(exponent)); }

/// Takes one of `symbols` off the front, if it is there.
bool take(std::string_view& text, std::string_view symbols) {
    const bool is_there = text.find_first_of(symbols) == 0;
    text.remove_prefix(is_there ? 1 : 0);
    return is_there;
}

int take_sign(std::string_view& text) {
    const bool negative = text.starts_with('-');
    take(text, "+-");
    return negative ? -1 : 1;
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

/// The power of ten that stands after the digits, as in `e6`, `M` or `%`. Nothing if that is no power.
std::optional<int> exponent_in(std::string_view rest) {
    int exponent = 0;
    if (take(rest, "eE")) {
        const int sign = take_sign(rest);
        BigInteger size;
        if (take_digits(rest, size) == 0) return std::nullopt;
        if (size > largest_exponent) throw InputError("is too large or too small a number");
        exponent = sign * size.convert_to<int>();
    }
    // No "m", which could be milli, a million or minutes.
    for (const auto& [suffix, power] : {std::pair{"", 0}, {"%", -2}, {"k", 3}, {"K", 3}, {"M", 6}, {"G", 9}}) {
        if (trim(rest) == suffix) return exponent + power;
    }
    return std::nullopt;
}

std::optional<ExactNumber> parse_decimal(std::string_view text) {
    std::string_view rest = trim(text);
    const int sign = take_sign(rest);
    BigInteger digits;
    const int whole_digits = take_digits(rest, digits);
    const int fraction_digits = take(rest, ".") ? take_digits(rest, digits) : 0;
    const std::optional<int> exponent = exponent_in(rest);
    if (whole_digits + fraction_digits == 0 || !exponent) return std::nullopt;
    const int power = *exponent - fraction_digits;
    return ExactNumber{sign * digits * power_of_ten(std::max(power, 0)), power_of_ten(std::max(-power, 0))};
}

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

ExactNumber ExactNumber::parse(std::string_view text) {
    text = trim(text);
    if (text.size() > longest_number) throw InputError("has too many digits");
    const std::size_t slash = text.find('/');
    const bool is_fraction = slash != std::string_view::npos;
    const std::optional<ExactNumber> above = parse_decimal(text.substr(0, slash));
    const std::optional<ExactNumber> below = is_fraction ? parse_decimal(text.substr(slash + 1)) : ExactNumber{1};
    // `1/2%` could be a half of a percent, or 50.
    if (!above || !below || below->numerator <= 0 || (is_fraction && text.ends_with('%'))) {
        const bool is_typeset = std::ranges::any_of(text, [](unsigned char byte) { return byte > '~' || byte == '^'; });
        throw bad_input("{} is not a number{}", excerpt(text),
                        is_typeset ? "; type it in ASCII, as in -1 or 2e-3" : "");
    }
    return {above->numerator * below->denominator, above->denominator * below->numerator};
}

double ratio_of(const BigInteger& top, const BigInteger& bottom) {
    if (top == 0) return 0;
    const BigInteger size = abs(top);
    const int shift = 62 + static_cast<int>(msb(bottom)) - static_cast<int>(msb(size));
    BigInteger quotient;
    BigInteger remainder;
    divide_qr(shift > 0 ? size << shift : size, shift < 0 ? bottom << -shift : bottom, quotient, remainder);
    // The lowest bit tells the rounding that more follows.
    const std::uint64_t bits = static_cast<std::uint64_t>(quotient) | (remainder != 0 ? 1 : 0);
    return top.sign() * std::ldexp(static_cast<double>(bits), -shift);
}

double ExactNumber::to_double() const {
    const double nearest = ratio_of(numerator, denominator);
    if ((nearest == 0 && numerator != 0) || std::isinf(nearest)) throw InputError("is too large or too small a number");
    return nearest;
}

double parse_real(std::string_view text) {
    // A plain decimal needs no big integers to be rounded rightly.
    double value = 0;
    if (std::from_chars(text.begin(), text.end(), value).ptr == text.end() && std::isnormal(value)) return value;
    return ExactNumber::parse(text).to_double();
}

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most) {
    const BigInteger value = parse_whole(text);
    if (value < least) throw bad_input("must be at least {}", least);
    if (value > most) {
        const bool large_power = most >= 1 << 20 && std::has_single_bit(most);
        const std::string power = large_power ? fmt::format(" (2^{})", std::countr_zero(most)) : "";
        throw bad_input("is past the limit of {}{}", most, power);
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
    throw bad_input("a point is the decimal mark; write {} if it marks thousands{}", excerpt(*digits), other);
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
