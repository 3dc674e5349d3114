# The step kernels' source, compiled by the host compiler so that its sanitizers can watch it.
# `scripts/sanitize kernels` builds and runs these.

find_package(Boost 1.74 CONFIG COMPONENTS context)
if(NOT TARGET Boost::context)
  message(WARNING "ringmarch: Boost.Context is not installed, so the kernels will not be run under sanitizers")
  return()
endif()

add_library(emulator OBJECT fibres.cpp race_hints.cpp ../../host/library/engines/no_cuda.cpp)
ringmarch_test_code(emulator)
target_link_libraries(emulator PUBLIC CUDA::toolkit)

function(ringmarch_sanitized_test sanitizer)
  set(target ${sanitizer}_kernel_tests)
  add_executable(${target} sanitized_test.cpp ${RINGMARCH_HOST_OBJECTS})
  ringmarch_test_code(${target})
  target_include_directories(${target} PRIVATE . "${PROJECT_SOURCE_DIR}/cuda")
  target_compile_options(${target} PRIVATE -g1 -fno-inline ${ARGN})
  target_link_options(${target} PRIVATE ${ARGN})
  target_link_libraries(${target} PRIVATE emulator Boost::context GTest::gtest_main)
endfunction()

ringmarch_sanitized_test(asan -fsanitize=address,undefined -fno-sanitize-recover=all)
ringmarch_sanitized_test(tsan -fsanitize=thread)
