# Writes the C++ source that names the version and the commit being built, and leaves it alone if that is unchanged.
# Usage: cmake -DROOT=<checkout> -DVERSION=<version> -DOUTPUT=<file> -P commit.cmake
cmake_minimum_required(VERSION 3.24)

set(commit [[$Format:%H$]])  # `git archive` fills this in.
# Without this test, a copy inside another project would name that one's commit.
if(EXISTS "${ROOT}/.git")
  execute_process(COMMAND git -C "${ROOT}" describe --always --dirty --abbrev=40 --exclude=*
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit MATCHES "^[0-9a-f]+(-dirty)?$")
  set(commit "")
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT
     "#include \"ringmarch/version.hpp\"

std::string_view ringmarch::version() { return \"${VERSION}\"; }
std::string_view ringmarch::commit() { return \"${commit}\"; }
")
