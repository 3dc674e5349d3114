# Installed packages come first; a missing one is fetched and checked against its hash, which needs no root.

include(FetchContent)
find_package(Threads REQUIRED)

set(RINGMARCH_ARCHIVES "" CACHE PATH "A folder with the archives of missing libraries, for a machine without a network")

# Declares `name` to FetchContent, which gets any further arguments.
macro(ringmarch_declare name url sha256)
  get_filename_component(archive "${url}" NAME)
  if(RINGMARCH_ARCHIVES AND EXISTS "${RINGMARCH_ARCHIVES}/${archive}")
    set(archive "${RINGMARCH_ARCHIVES}/${archive}")
  else()
    set(archive "${url}")
  endif()
  FetchContent_Declare(${name} URL "${archive}" URL_HASH SHA256=${sha256} DOWNLOAD_EXTRACT_TIMESTAMP ON ${ARGN})
endmacro()

# Gives `target` for a library of which only headers are used.
macro(ringmarch_headers package version target folder url sha256)
  find_package(${package} ${version} CONFIG QUIET)
  if(NOT TARGET ${target})
    string(TOLOWER ${package} fetched)
    ringmarch_declare(${fetched} ${url} ${sha256} SOURCE_SUBDIR no-such-folder)
    message(STATUS "ringmarch: ${fetched} is not installed, so it is fetched from ${archive}")
    FetchContent_MakeAvailable(${fetched})
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} SYSTEM INTERFACE "${${fetched}_SOURCE_DIR}/${folder}")
  endif()
endmacro()

set(github https://github.com)

# The library uses these only as headers, so that programs which link it need none of them.
ringmarch_headers(fmt 9 fmt::fmt-header-only include ${github}/fmtlib/fmt/archive/9.1.0.tar.gz
                  5dea48d1fcddc3ec571ce2058e13910a0d4a6bab4cc09a809d8b1dd1c88ae6f2)
ringmarch_headers(hwy 1 hwy::hwy . ${github}/google/highway/archive/refs/tags/1.0.3.tar.gz
                  566fc77315878473d9a6bd815f7de78c73734acdcb745c3dde8579560ac5440e)
ringmarch_headers(Boost 1.74 Boost::headers . https://archives.boost.io/release/1.74.0/source/boost_1_74_0.tar.bz2
                  83bfc1507731a0906e387fc28b7ef5417d591429e51e788417fe9ff025e116b1)
ringmarch_headers(Eigen3 3.4 Eigen3::Eigen . https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.bz2
                  b4c198460eba6f28d34894e3a5710998818515104d6e74e5cc331ce31e46e626)
ringmarch_headers(tomlplusplus 3.3 tomlplusplus::tomlplusplus include
                  ${github}/marzer/tomlplusplus/archive/refs/tags/v3.3.0.tar.gz
                  fc1a5eb410f3c67e90e5ad1264a1386d020067cfb01b633cc8c0441789aa6cf2)
ringmarch_headers(nlohmann_json 3.11 nlohmann_json::nlohmann_json include ${github}/nlohmann/json/archive/v3.11.2.tar.gz
                  d69f9deb6a75e2580465c6c4c5111b89c4dc2fa94e3a85fcd2ffcd9a143d9273)

if(RINGMARCH_PROGRAM)
  ringmarch_headers(CLI11 2.1 CLI11::CLI11 include ${github}/CLIUtils/CLI11/archive/v2.3.2.tar.gz
                    aac0ab42108131ac5d3344a9db0fdf25c4db652296641955720a4fbe52334e22)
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

if(RINGMARCH_PYTHON)
  find_package(Python 3.10 COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
  if(NOT Python_FOUND)
    message(FATAL_ERROR "The package needs Python 3.10 or later with its headers, which Debian has in python3-dev.")
  endif()
endif()

if(RINGMARCH_TESTS)
  set(INSTALL_GTEST OFF)
  set(BENCHMARK_ENABLE_TESTING OFF)
  set(BENCHMARK_ENABLE_INSTALL OFF)
  ringmarch_declare(GTest ${github}/google/googletest/archive/release-1.12.1.tar.gz
                    81964fe578e9bd7c94dfdb09c8e4d6e6759e19967e397dbea48d1c10e45d0df2 FIND_PACKAGE_ARGS CONFIG)
  ringmarch_declare(benchmark ${github}/google/benchmark/archive/refs/tags/v1.7.1.tar.gz
                    6430e4092653380d9dc4ccb45a1e2dc9259d581f4866dc0759713126056bc1d7 FIND_PACKAGE_ARGS CONFIG)
  FetchContent_MakeAvailable(GTest benchmark)
endif()
