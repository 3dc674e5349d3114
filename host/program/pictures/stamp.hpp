#pragma once

/// A checksum in a comment of each file of a figure, by which a later plot knows that it may replace the file.

#include <filesystem>
#include <string>

namespace ringmarch::detail {

/// Writes `body` with a stamp, in the form that the file's ending calls for. A file there that is not exactly as it
/// was stamped is someone's work, and is moved aside with a warning.
void write_stamped(const std::filesystem::path& path, const std::string& body);

}  // namespace ringmarch::detail
