#include "text/text_file.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include "ringmarch/error.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

std::string decode_text(std::string_view bytes) {
    // This leaves out what is not UTF-8.
    std::string text = boost::locale::conv::utf_to_utf<char>(bytes.data(), bytes.data() + bytes.size());
    if (text.size() != bytes.size() || text.find('\0') != std::string::npos)
        throw InputError("is not UTF-8 text; save it as UTF-8, or if it is a workbook, as CSV");
    for (const auto& [from, to] : {std::pair{"\uFEFF", ""}, {"\u00A0", " "}, {"\r\n", "\n"}, {"\r", "\n"}})
        boost::replace_all(text, from, to);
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
