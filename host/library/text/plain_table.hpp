#pragma once

#include <filesystem>
#include <initializer_list>
#include <string_view>

namespace ringmarch::detail {

/// Whether a file could be a CSV of ours, which has no room for a stamp: nothing, or `header` and then only rows of
/// its width. A cell is numbers, a layout, or one of `words` with numbers after it. Line ends may be Windows'.
bool is_plain_table(const std::filesystem::path& path, std::string_view header,
                    std::initializer_list<std::string_view> words);

}  // namespace ringmarch::detail
