# The step kernels' source, compiled by the host compiler so that its sanitizers can watch it.

find_package(Boost 1.74 CONFIG COMPONENTS context)
if(NOT TARGET Boost::context)
  message(WARNING "ringmarch: Boost.Context is not installed, so the kernels will not be run under sanitizers")
  return()
endif()

add_library(emulator OBJECT fibres.cpp race_hints.cpp ../../host/library/engines/no_cuda.cpp)
ringmarch_test_code(emulator)
target_compile_options(emulator PRIVATE -O2)
target_link_libraries(emulator PUBLIC CUDA::toolkit)

# Older sanitizer runtimes crash under the wider address randomisation of recent kernels.
execute_process(COMMAND setarch -R true RESULT_VARIABLE randomisation_stays OUTPUT_QUIET ERROR_QUIET)
if(NOT randomisation_stays)
  set(fixed_addresses setarch -R)
endif()

function(ringmarch_sanitized_test sanitizer)
  set(target ${sanitizer}_kernel_tests)
  add_executable(${target} sanitized_test.cpp ${RINGMARCH_HOST_OBJECTS})
  ringmarch_test_code(${target})
  target_include_directories(${target} PRIVATE . "${PROJECT_SOURCE_DIR}/cuda")
  target_compile_options(${target} PRIVATE -O1 -g1 -fno-inline ${ARGN})
  target_link_options(${target} PRIVATE ${ARGN})
  target_link_libraries(${target} PRIVATE emulator Boost::context GTest::gtest_main)
  add_test(NAME Sanitized.SmallCasesUnder.${sanitizer} COMMAND ${fixed_addresses} $<TARGET_FILE:${target}>)
  # The cost starts it early, or it would run last and alone.
  set_tests_properties(Sanitized.SmallCasesUnder.${sanitizer} PROPERTIES TIMEOUT 600 COST 50
                                                                         ENVIRONMENT TSAN_OPTIONS=halt_on_error=1)
endfunction()

ringmarch_sanitized_test(asan -fsanitize=address,undefined -fno-sanitize-recover=all)
ringmarch_sanitized_test(tsan -fsanitize=thread)
