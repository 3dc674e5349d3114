#include "text/text_file.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include "ringmarch/error.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {
namespace {

using namespace std::string_view_literals;

template <class Unit>
std::string from_wide(std::string_view bytes, bool big_endian) {
    if (bytes.size() % sizeof(Unit) != 0) throw InputError("the file ends in the middle of a character");
    std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
    for (std::size_t index = 0; index < bytes.size(); ++index) {
        const std::size_t place = big_endian ? sizeof(Unit) - 1 - index % sizeof(Unit) : index % sizeof(Unit);
        units[index / sizeof(Unit)] |= static_cast<Unit>(Unit{static_cast<unsigned char>(bytes[index])} << (8 * place));
    }
    try {
        return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
    } catch (const boost::locale::conv::conversion_error&) {
        throw InputError("the file is not valid UTF-16 or UTF-32; save it as UTF-8");
    }
}

/// Without a mark, the zero bytes of a first ASCII character, or else of a line end, show the encoding.
std::string to_utf8(std::string_view bytes) {
    const auto zero_at = [&](std::size_t index) { return index < bytes.size() && bytes[index] == '\0'; };
    if (zero_at(0) && zero_at(1)) return from_wide<char32_t>(bytes, true);
    if (zero_at(2) && zero_at(3)) return from_wide<char32_t>(bytes, false);
    if (bytes.starts_with("\xFE\xFF") || zero_at(0)) return from_wide<char16_t>(bytes, true);
    if (bytes.starts_with("\xFF\xFE") || zero_at(1)) return from_wide<char16_t>(bytes, false);
    if (const std::size_t end = bytes.find("\n\0"sv); end != std::string_view::npos && end % 2 == 0)
        return from_wide<char16_t>(bytes, false);
    return bytes.find("\0\n"sv) != std::string_view::npos ? from_wide<char16_t>(bytes, true) : std::string(bytes);
}

}  // namespace

bool is_utf8(std::string_view text) {
    return boost::locale::conv::utf_to_utf<char>(text.data(), text.data() + text.size()).size() == text.size();
}

std::string decode_text(std::string_view bytes) {
    std::string text = to_utf8(bytes);
    if (text.ends_with('\x1A')) text.pop_back();  // DOS's end-of-file mark.
    constexpr std::array replacements{std::pair{"\xEF\xBB\xBF"sv, ""sv}, std::pair{"\xC2\xA0"sv, " "sv},
                                      std::pair{"\r\r\n"sv, "\n"sv}, std::pair{"\r\n"sv, "\n"sv},
                                      std::pair{"\r"sv, "\n"sv}};
    for (const auto& [from, to] : replacements) boost::replace_all(text, from, to);
    if (text.find('\0') != std::string::npos) throw InputError("the file is not text");
    return text;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t most_mebibytes) {
    const auto require_small = [&](std::uintmax_t size) {
        if (size > most_mebibytes << 20) throw InputError(fmt::format("is past the limit of {} MiB", most_mebibytes));
    };
    try {
        std::error_code failure;
        // A pipe has no size, and shows it only as it is read.
        if (const std::uintmax_t size = std::filesystem::file_size(path, failure); !failure) require_small(size);
        const std::string bytes = read_bytes(path, failure, (most_mebibytes << 20) + 1);
        if (failure) throw InputError("cannot be read: " + failure.message());
        require_small(bytes.size());
        return decode_text(bytes);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", path.string(), error.what()));
    }
}

}  // namespace ringmarch::detail
