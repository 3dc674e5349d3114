#include "text/plain_table.hpp"

#include <algorithm>
#include <fstream>
#include <string>

#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

bool is_plain_symbol(char symbol) {
    return is_digit(symbol) || std::string_view(".e+- <>/").find(symbol) != std::string_view::npos;
}

bool begins_with_plain_cells(std::string_view row, std::ptrdiff_t cells, const std::vector<std::string_view>& words,
                             bool goes_on) {
    for (; cells > 0; --cells) {
        const auto word = std::ranges::find_if(words, [&](std::string_view one) { return row.starts_with(one); });
        if (word != words.end()) row.remove_prefix(word->size());
        while (!row.empty() && is_plain_symbol(row.front())) row.remove_prefix(1);
        if (!row.starts_with(',')) return cells == 1 && !goes_on && (row.empty() || row == "\r");
        row.remove_prefix(1);
    }
    return goes_on;
}

}  // namespace

bool is_plain_table(const std::filesystem::path& path, std::string_view header,
                    const std::vector<std::string_view>& words, const std::string& labels) {
    std::ifstream file(path, std::ios::binary);
    // Not by lines yet: a stranger's file may have none.
    std::string row(header.size() + labels.size(), '\0');
    if (!file.read(row.data(), std::ssize(row))) return file.eof() && file.gcount() == 0;
    if (row != std::string(header) + labels || !std::getline(file, row) || !trim(row).empty()) return false;
    const std::ptrdiff_t width = std::ranges::count(header, ',') + 1;
    for (bool is_in_quotes = false; std::getline(file, row); is_in_quotes ^= std::ranges::count(row, '"') % 2 == 1) {
        if (!is_in_quotes && !begins_with_plain_cells(row, width, words, !labels.empty())) return false;
    }
    return file.eof();
}

}  // namespace ringmarch::detail
