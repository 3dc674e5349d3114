#pragma once

/// The versions to record beside a result.

#include <string_view>

namespace ringmarch {

/// Results are comparable trial by trial only under one version of the random stream.
inline constexpr int stream_version = 1;

/// The release, such as "1.0.0".
std::string_view version();

/// The Git commit that it was built from, with "-dirty" if files had changed. Empty if the build could not tell.
std::string_view commit();

}  // namespace ringmarch
