# Writes the C++ source `output`, which holds the folder _drawing of the Python `package` as a zip file.
function(ringmarch_write_drawing_module package output)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${package}" "${package}/_drawing/*.py")
  execute_process(COMMAND "${CMAKE_COMMAND}" -E tar cf "${output}.zip" --format=zip --mtime=2020-01-01 ${sources}
                  WORKING_DIRECTORY "${package}" COMMAND_ERROR_IS_FATAL ANY)
  file(READ "${output}.zip" bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  file(CONFIGURE OUTPUT "${output}" @ONLY CONTENT [[
#include <string_view>

using namespace std::string_view_literals;

namespace ringmarch::detail { std::string_view drawing_module() { return "@bytes@"sv; } }
]])
  list(TRANSFORM sources PREPEND "${package}/")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
endfunction()
