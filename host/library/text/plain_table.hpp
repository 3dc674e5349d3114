#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

/// Whether a file could be a CSV of ours, which has no room for a stamp: nothing, or `header` and then only rows of
/// its width. A cell is numbers, a layout, or one of `words` with numbers after it. Line ends may be Windows'.
/// Where the header goes on with `labels`, a row goes on with any text.
bool is_plain_table(const std::filesystem::path& path, std::string_view header,
                    const std::vector<std::string_view>& words, const std::string& labels = "");

}  // namespace ringmarch::detail
