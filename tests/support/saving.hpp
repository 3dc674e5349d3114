#pragma once

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <string>
#include <vector>

namespace ringmarch {

template <class Unit>
std::string widened(const std::string& text, bool big_endian) {
    std::string wide;
    for (const Unit unit : boost::locale::conv::utf_to_utf<Unit>(text)) {
        for (std::size_t byte = 0; byte < sizeof unit; ++byte)
            wide += static_cast<char>(unit >> (8 * (big_endian ? sizeof unit - 1 - byte : byte)));
    }
    return wide;
}

/// `text`, which ends in a newline, in other encodings and with other line ends.
inline std::vector<std::string> as_people_save(const std::string& text) {
    const std::string crlf = boost::replace_all_copy(text, "\n", "\r\n");
    return {"\xEF\xBB\xBF" + text,
            crlf,
            boost::replace_all_copy(text, "\n", "\r"),
            boost::replace_all_copy(text, "\n", " \t\n\n"),
            boost::replace_all_copy(text, "\n", "\xC2\xA0\n"),
            text.substr(0, text.size() - 1),
            "# caf\xE9\n" + text,
            "\xFF\xFE" + widened<char16_t>(crlf, false),
            "\xFE\xFF" + widened<char16_t>(crlf, true),
            widened<char16_t>(text, false),
            widened<char32_t>(text, true)};
}

}  // namespace ringmarch
