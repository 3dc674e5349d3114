# Installed packages come first; a missing one is fetched at a pinned release, which needs no root.

include(FetchContent)
find_package(Threads REQUIRED)

macro(ringmarch_fetch name url)
  message(STATUS "ringmarch: ${name} is not installed, so it is fetched from ${url}")
  FetchContent_Declare(${name} URL ${url} DOWNLOAD_EXTRACT_TIMESTAMP ON SOURCE_SUBDIR no-such-folder)
  FetchContent_MakeAvailable(${name})
endmacro()

# Gives `target` for a library of which only headers are used.
macro(ringmarch_headers package version target url folder)
  find_package(${package} ${version} CONFIG QUIET)
  if(NOT TARGET ${target})
    string(TOLOWER ${package} fetched)
    ringmarch_fetch(${fetched} ${url})
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} SYSTEM INTERFACE "${${fetched}_SOURCE_DIR}/${folder}")
  endif()
endmacro()

set(github https://github.com)

# The library uses these only as headers, so that programs which link it need none of them.
ringmarch_headers(fmt 9 fmt::fmt-header-only ${github}/fmtlib/fmt/archive/refs/tags/9.1.0.tar.gz include)
ringmarch_headers(hwy 1 hwy::hwy ${github}/google/highway/archive/refs/tags/1.0.3.tar.gz .)
ringmarch_headers(Boost 1.74 Boost::headers https://archives.boost.io/release/1.74.0/source/boost_1_74_0.tar.bz2 .)
ringmarch_headers(tomlplusplus 3.3 tomlplusplus::tomlplusplus
                  ${github}/marzer/tomlplusplus/archive/refs/tags/v3.3.0.tar.gz include)
ringmarch_headers(nlohmann_json 3.11 nlohmann_json::nlohmann_json
                  ${github}/nlohmann/json/archive/refs/tags/v3.11.2.tar.gz include)

if(RINGMARCH_PROGRAM)
  ringmarch_headers(CLI11 2.1 CLI11::CLI11 ${github}/CLIUtils/CLI11/archive/refs/tags/v2.1.2.tar.gz include)
  if(RINGMARCH_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI QUIET COMPONENTS CXX)
    if(NOT MPI_CXX_FOUND AND NOT RINGMARCH_MPI STREQUAL "AUTO")
      message(FATAL_ERROR "RINGMARCH_MPI is ON, but MPI was not found. Load its module, or set MPI_HOME.")
    endif()
  endif()
  if(RINGMARCH_MPI AND MPI_CXX_FOUND)
    set(RINGMARCH_HAS_MPI ON)
  else()
    message(STATUS "ringmarch: no MPI, or RINGMARCH_MPI is OFF, so this build runs on one node at a time")
  endif()
endif()

if(RINGMARCH_TESTS)
  set(INSTALL_GTEST OFF)
  set(BENCHMARK_ENABLE_TESTING OFF)
  set(BENCHMARK_ENABLE_INSTALL OFF)
  FetchContent_Declare(GTest URL ${github}/google/googletest/archive/refs/tags/release-1.12.1.tar.gz
                       DOWNLOAD_EXTRACT_TIMESTAMP ON FIND_PACKAGE_ARGS CONFIG)
  FetchContent_Declare(benchmark URL ${github}/google/benchmark/archive/refs/tags/v1.7.1.tar.gz
                       DOWNLOAD_EXTRACT_TIMESTAMP ON FIND_PACKAGE_ARGS CONFIG)
  FetchContent_MakeAvailable(GTest benchmark)
endif()
