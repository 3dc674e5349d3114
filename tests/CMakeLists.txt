include(GoogleTest)

function(ringmarch_test_code target)
  ringmarch_configure(${target})
  ringmarch_group_sources(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  target_include_directories(${target} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${target} PRIVATE GTest::gmock GTest::gtest_main ringmarch_app)
endfunction()

# The program as a build without nvcc and MPI makes it.
add_executable(ringmarch_plain ../host/cluster/no_mpi.cpp ../host/engines/gpu/no_cuda.cpp ${RINGMARCH_HOST_OBJECTS})
ringmarch_configure(ringmarch_plain)
ringmarch_group_sources(ringmarch_plain)
target_link_libraries(ringmarch_plain PRIVATE ringmarch_main ringmarch_app)

add_library(shared_tests OBJECT support/data.cpp kernels/kernel_test.cpp)
ringmarch_test_code(shared_tests)
target_compile_definitions(shared_tests PRIVATE "RINGMARCH_TEST_DATA=\"${CMAKE_CURRENT_SOURCE_DIR}/data\"")

add_executable(ringmarch_tests
  engines/cpu_test.cpp
  experiment/ranges_test.cpp experiment/statistics_test.cpp experiment/store_format_test.cpp
  model/cases_test.cpp model/rules_test.cpp model/stream_test.cpp model/theory_test.cpp
  options/files_test.cpp options/values_test.cpp
  program/mpi_test.cpp program/plot_test.cpp program/run_test.cpp program/store_test.cpp program/trace_test.cpp
  support/program.cpp ../host/cluster/no_mpi.cpp)
ringmarch_test_code(ringmarch_tests)
set_target_properties(ringmarch_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 10)
target_link_libraries(ringmarch_tests PRIVATE shared_tests ringmarch::ringmarch)
target_compile_definitions(ringmarch_tests PRIVATE
  "RINGMARCH_PROGRAM_FOLDER=\"$<TARGET_FILE_DIR:ringmarch>\"" "RINGMARCH_PLAIN_PROGRAM=\"$<TARGET_FILE:ringmarch_plain>\""
  "RINGMARCH_MPIRUN=\"$<$<BOOL:${RINGMARCH_HAS_MPI}>:${MPIEXEC_EXECUTABLE}>\"")
add_dependencies(ringmarch_tests ringmarch ringmarch_plain)
gtest_discover_tests(ringmarch_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

# Built here so that it stays compiled and linted; scripts/fuzz links it with libFuzzer.
add_library(readers_fuzzer OBJECT fuzz/readers_fuzzer.cpp)
ringmarch_test_code(readers_fuzzer)

if(RINGMARCH_HAS_CUDA)
  include(emulator/emulator.cmake)
endif()
