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

/// The number of cells; 0 if one is not plain.
std::ptrdiff_t plain_cells_in(std::string_view row, const std::vector<std::string_view>& words) {
    for (std::ptrdiff_t cells = 1;; ++cells) {
        const auto word = std::ranges::find_if(words, [&](std::string_view one) { return row.starts_with(one); });
        if (word != words.end()) row.remove_prefix(word->size());
        while (!row.empty() && is_plain_symbol(row.front())) row.remove_prefix(1);
        if (row.empty() || row == "\r") return cells;
        if (row.front() != ',') return 0;
        row.remove_prefix(1);
    }
}

}  // namespace

bool is_plain_table(const std::filesystem::path& path, std::string_view header,
                    const std::vector<std::string_view>& words) {
    std::ifstream file(path, std::ios::binary);
    // Not by lines yet: a stranger's file may have none.
    std::string row(header.size(), '\0');
    if (!file.read(row.data(), std::ssize(row))) return file.eof() && file.gcount() == 0;
    if (row != header || !std::getline(file, row) || !trim(row).empty()) return false;
    const std::ptrdiff_t width = std::ranges::count(header, ',') + 1;
    while (std::getline(file, row)) {
        if (plain_cells_in(row, words) != width) return false;
    }
    return file.eof();
}

}  // namespace ringmarch::detail
