#pragma once

/// What a path names.

#include <filesystem>

namespace ringmarch::detail {

/// A path as a user wrote it where no shell saw it: a leading `~` or `~user` becomes that home folder.
/// Throws `InputError`, with the reason alone, for one that names nothing or was likely meant otherwise.
std::filesystem::path meant_path(const std::filesystem::path& written);
/// The same, with a `ParameterError` that names `parameter`.
std::filesystem::path parameter_path(const char* parameter, const std::filesystem::path& written);

/// The absolute path past every link, also a link to a file that is yet to be made.
std::filesystem::path resolved(const std::filesystem::path& path);

/// Whether both name one regular file, under any spelling or link.
bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other);

}  // namespace ringmarch::detail
