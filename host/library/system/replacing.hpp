#pragma once

/// Putting a file in another's place without losing any.

#include <filesystem>
#include <functional>
#include <string_view>

#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

struct NewFile {
    std::filesystem::path path;
    int descriptor = -1;  ///< Open for writing.
};

/// Creates `path.1.ending`, or the next such name that is free.
NewFile create_beside(const std::filesystem::path& path, std::string_view ending);

/// Whatever happens, the file is afterwards the old one or the whole new one. No other file is touched. The draft lies
/// in the folder `drafts`, or by default beside the file.
void replace_file(const std::filesystem::path& path, const std::function<void(const Sink&)>& write,
                  const std::filesystem::path& drafts = {});

/// Renames `from`, which takes the permissions of the file that it replaces.
void move_into_place(const std::filesystem::path& from, const std::filesystem::path& path);

/// The file that `path` was to replace, if it is a draft that a killed `replace_file` left; otherwise empty.
std::filesystem::path drafted_file(const std::filesystem::path& path);

/// Renames a file that is someone's work to a free `.bak` name. Returns words that say so.
std::string keep_aside(const std::filesystem::path& path);

}  // namespace ringmarch::detail
