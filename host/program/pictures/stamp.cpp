#include "pictures/stamp.hpp"

#include <fmt/format.h>

#include "front/destination.hpp"
#include "system/checksum.hpp"
#include "system/files.hpp"
#include "system/replacing.hpp"
#include "terminal/messages.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

/// Every stamp of a kind is equally long.
struct Stamp {
    std::string text;
    std::size_t distance;  ///< In bytes, from the end of the file or else from its start.
    bool is_at_start = false;
};

std::string big_endian(std::size_t value) {
    std::string bytes;
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(value >> shift);
    return bytes;
}

/// The place depends only on one end of `body`, so a stamped file gives the same.
Stamp stamp_for(std::string_view body, std::string_view ending) {
    const std::string words = fmt::format("Made by ringmarch ({:08x}).", checksum_of(body));
    if (ending == ".png") {
        constexpr std::size_t last_chunk = 12;
        const std::string chunk = "tEXtComment\0"s + words;
        return {big_endian(chunk.size() - 4) + chunk + big_endian(checksum_of(chunk)),
                std::min(last_chunk, body.size())};
    }
    // After all that a PDF refers to by its offset.
    if (ending == ".pdf") return {"% " + words + "\n", body.size() - std::min(body.rfind("startxref"), body.size())};
    // A comment block, before the byte that ends a GIF.
    if (ending == ".gif")
        return {"\x21\xFE"s + static_cast<char>(words.size()) + words + '\0', std::min<std::size_t>(1, body.size())};
    if (ending == ".svg" || ending == ".html") return {"<!-- " + words + " -->\n", 0};
    if (ending == ".json") return {R"("comment":")" + words + R"(",)", std::min<std::size_t>(1, body.size()), true};
    // A zip file may begin with anything.
    return {"# " + words + "\n", 0, true};
}

std::string stamped(std::string body, std::string_view ending) {
    const Stamp stamp = stamp_for(body, ending);
    return std::move(body.insert(stamp.is_at_start ? stamp.distance : body.size() - stamp.distance, stamp.text));
}

bool is_as_stamped(const fs::path& path, std::string_view ending) {
    std::error_code unreadable;
    const std::string bytes = read_bytes(path, unreadable);
    if (bytes.empty()) return !unreadable;
    const Stamp stamp = stamp_for(bytes, ending);
    const std::size_t end = std::max(bytes.size() - stamp.distance, stamp.text.size());
    const std::size_t begin = stamp.is_at_start ? stamp.distance : end - stamp.text.size();
    return stamped(std::string(bytes).erase(begin, stamp.text.size()), ending) == bytes;
}

}  // namespace

void write_stamped(const fs::path& path, const std::string& body) {
    const std::string ending = lower_case(path.extension().string());
    if (is_stream(path)) {
        OutputFile stream(open_stream(path), path);
        stream.write(body);
        stream.flush();
        return;
    }
    const fs::path file = replaceable_file(path);
    if (fs::exists(file) && !is_as_stamped(file, ending)) tell_warning(keep_aside(file));
    replace_file(file, [&](const Sink& write) { write(stamped(body, ending)); });
}

}  // namespace ringmarch::detail
