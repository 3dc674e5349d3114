#pragma once

#include <string_view>

namespace ringmarch::detail {

/// The files of `page/`, which the build puts together. The data goes in the place of `{{film}}`.
std::string_view page_template();

}  // namespace ringmarch::detail
