# The library and its own tests, as a project apart, since a sanitizer must see every file. scripts/sanitize builds it.
cmake_minimum_required(VERSION 3.24)
project(ringmarch_sanitized LANGUAGES CXX)

set(SANITIZERS "" CACHE STRING "As for -fsanitize")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# In a Debug build the library adds no optimisation of its own, which would take minutes here.
set(CMAKE_BUILD_TYPE Debug)
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -w -fsanitize=${SANITIZERS} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS")

get_filename_component(root ../.. ABSOLUTE)
set(RINGMARCH_CUDA OFF CACHE STRING "")
if(SANITIZERS STREQUAL "thread")
  set(CMAKE_SYSTEM_PROCESSOR generic)  # An engine keeps to one thread, so its vector targets would show nothing.
endif()
add_subdirectory("${root}" ringmarch)
# The library holds every vector target, but picks only those that this processor has.
file(STRINGS /proc/cpuinfo avx512 REGEX "^flags.*avx512bw" LIMIT_COUNT 1)
if(TARGET ringmarch_avx512 AND NOT avx512)
  set_target_properties(ringmarch_avx512 ringmarch_avx512gfni PROPERTIES SOURCES "${CMAKE_CURRENT_SOURCE_DIR}/unused_target.cpp")
endif()
find_package(GTest CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)  # Its assertions are on here, and they call its library.

function(add_checked_program name)
  list(TRANSFORM ARGN PREPEND "${root}/")
  add_executable(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name} PRIVATE "${root}/host/library" "${root}/host/program" "${root}/tests")
  target_compile_definitions(${name} PRIVATE FMT_HEADER_ONLY=1 "RINGMARCH_TEST_DATA=\"${root}/tests/data\"")
  target_link_libraries(${name} PRIVATE ringmarch::ringmarch hwy::hwy)
endfunction()

set(tests engines/cpu engines/small_p experiment/observe experiment/records experiment/run experiment/stored
          scheduling/cluster scheduling/dispatcher scheduling/scheduler store/format store/names store/range_set)
list(TRANSFORM tests REPLACE ".+" "tests/library/\\0_test.cpp")
add_checked_program(library_tests ${tests} tests/support/data.cpp tests/support/folder.cpp)
target_link_libraries(library_tests PRIVATE GTest::gmock GTest::gtest_main)
# The faults are sought in the library, and the tests' own code compiles much sooner like this.
target_compile_options(library_tests PRIVATE -O0)

if(SANITIZERS MATCHES address)
  target_compile_options(ringmarch_core PRIVATE -fsanitize=fuzzer-no-link)
  add_checked_program(readers_fuzzer tests/fuzz/readers_fuzzer.cpp)
  target_compile_options(readers_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_options(readers_fuzzer PRIVATE -fsanitize=fuzzer)
endif()
