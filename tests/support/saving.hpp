#pragma once

#include <boost/algorithm/string/replace.hpp>
#include <string>
#include <vector>

namespace ringmarch {

/// `text`, which ends in a newline, with a byte-order mark, other line ends or stray spaces.
inline std::vector<std::string> as_people_save(const std::string& text) {
    const std::string crlf = boost::replace_all_copy(text, "\n", "\r\n");
    return {"\xEF\xBB\xBF" + text,
            crlf,
            boost::replace_all_copy(text, "\n", "\r"),
            boost::replace_all_copy(text, "\n", " \t\n\n"),
            boost::replace_all_copy(text, "\n", "\xC2\xA0\n"),
            text.substr(0, text.size() - 1),
            "# caf\u00E9\n" + text};
}

}  // namespace ringmarch
