#include "text/typography.hpp"

#include <algorithm>
#include <array>
#include <boost/locale/encoding_utf.hpp>

namespace ringmarch::detail {
namespace {

struct Lookalikes {
    std::u32string_view symbols;
    std::string_view typed;
};

constexpr auto lookalikes = std::to_array<Lookalikes>({
    {U"\u00A0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u202F\u205F\u3000", " "},
    {U"\u00AD\u200B\u200C\u200D\u200E\u200F\u2060\u2062\uFE0E\uFE0F\uFEFF", ""},
    {U"\u2010\u2011\u2012\u2013\u2014\u2212\uFE63", "-"},
    {U"\u2044\u2215", "/"},
    {U"\u00D7", "x"},
    {U"\u2019", "'"},
    {U"\u2236", ":"},
});

constexpr std::u32string_view raised = U"\u2070\u00B9\u00B2\u00B3\u2074\u2075\u2076\u2077\u2078\u2079\u207A\u207B";
constexpr std::string_view raised_as_typed = "0123456789+-";

/// East Asian keyboards give a wide copy of ASCII.
constexpr char32_t wide_offset = 0xFEE0;

}  // namespace

std::string as_typed(std::string_view text) {
    std::string typed;
    bool was_raised = false;
    for (const auto* next = text.begin(); next != text.end();) {
        const auto* const begin = next;
        const char32_t symbol = boost::locale::utf::utf_traits<char>::decode(next, text.end());
        const bool is_ascii = symbol < 0x80;
        const std::size_t exponent = is_ascii ? std::string_view::npos : raised.find(symbol);
        const auto stands_for = [&](const Lookalikes& one) { return std::ranges::count(one.symbols, symbol) > 0; };
        const auto* const found = is_ascii ? lookalikes.end() : std::ranges::find_if(lookalikes, stands_for);
        if (exponent != std::string_view::npos) {
            typed.append(was_raised ? "" : "^").push_back(raised_as_typed[exponent]);
        } else if (found != lookalikes.end()) {
            typed += found->typed;
        } else if (symbol >= wide_offset + '!' && symbol <= wide_offset + '~') {
            typed += static_cast<char>(symbol - wide_offset);
        } else {
            typed.append(begin, next);
        }
        was_raised = exponent != std::string_view::npos;
    }
    return typed;
}

std::string as_raised(std::string_view number) {
    std::u32string symbols;
    for (const char symbol : number) symbols += raised[raised_as_typed.find(symbol)];
    return boost::locale::conv::utf_to_utf<char>(symbols);
}

}  // namespace ringmarch::detail
