#include "config/start_file.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "ringmarch/arena.hpp"
#include "ringmarch/error.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {

std::string parse_start_file(std::string_view text, std::string_view name) {
    std::string layout;
    int length = 0;
    int number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        std::string tracks(trim(line.substr(0, line.find('#'))));
        if (tracks.empty()) continue;
        boost::replace_all(tracks, "\xE2\x80\xA6", "...");  // Editors turn three dots into an ellipsis.
        try {
            const int own_length = Arena::parse(tracks).length();
            if (length != 0 && own_length != length) {
                throw InputError(fmt::format(
                    "has {} cells, but the first track has {}; all tracks must be equally long", own_length, length));
            }
            length = own_length;
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}:{}: {}: {}", name, number, excerpt(tracks), error.what()));
        }
        layout += (layout.empty() ? "" : "/") + tracks;
    }
    if (layout.empty()) throw InputError(fmt::format("{}: holds no track", name));
    return layout;
}

std::string read_start_file(const std::filesystem::path& path) {
    constexpr std::size_t most_mebibytes = 128;  // The largest arena, a cell a line, in UTF-16 with CRLF.
    return parse_start_file(read_text_file(path, most_mebibytes), path.string());
}

}  // namespace ringmarch::detail
