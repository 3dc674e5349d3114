#pragma once

/// Where a file that the user named is to be written.

#include <filesystem>

namespace ringmarch::detail {

/// Whether it takes bytes as they come and cannot be replaced: a pipe, a device, or a file that the shell has opened
/// for us, as with `/dev/stdout`.
bool is_stream(const std::filesystem::path& path);

/// As `open` returns it. It cuts nothing short, and goes on where the shell's descriptor stands.
int open_stream(const std::filesystem::path& path);

/// The file behind any links. Throws if it is write-protected, which a rename would not notice.
std::filesystem::path replaceable_file(const std::filesystem::path& path);

}  // namespace ringmarch::detail
