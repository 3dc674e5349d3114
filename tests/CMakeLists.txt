include(GoogleTest)

function(ringmarch_test_code target)
  ringmarch_compile(${target} cold)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
  target_link_libraries(${target} PRIVATE GTest::gmock ringmarch_program)
endfunction()

set(discovery NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

# The program as a build without nvcc and MPI makes it.
add_executable(ringmarch_plain ../host/program/main.cpp ../host/program/mpi/no_mpi.cpp
                               ../host/library/engines/no_cuda.cpp ${RINGMARCH_HOST_OBJECTS})
ringmarch_configure(ringmarch_plain)
ringmarch_group_sources(ringmarch_plain)
target_link_libraries(ringmarch_plain PRIVATE ringmarch_program)

add_library(test_data OBJECT support/data.cpp)
ringmarch_test_code(test_data)
target_compile_definitions(test_data PRIVATE "RINGMARCH_TEST_DATA=\"${CMAKE_CURRENT_SOURCE_DIR}/data\"")

# Machines and libraries that are not here, for LD_PRELOAD.
add_library(node_stand_in MODULE stand_ins/node.cpp)
ringmarch_configure(node_stand_in)
target_link_libraries(node_stand_in PRIVATE ${CMAKE_DL_LIBS})
if(RINGMARCH_HAS_MPI)
  add_library(mpi_stand_in MODULE stand_ins/mpi.cpp)
  ringmarch_configure(mpi_stand_in)
  target_link_libraries(mpi_stand_in PRIVATE MPI::MPI_CXX)
  add_dependencies(node_stand_in mpi_stand_in)
  set(mpi_stand_in $<TARGET_FILE:mpi_stand_in>)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS library/*_test.cpp program/*_test.cpp)
list(FILTER sources EXCLUDE REGEX "/gpu_node_test\\.cpp$")
add_executable(ringmarch_tests ${sources} support/folder.cpp support/program.cpp ../host/program/mpi/no_mpi.cpp)
ringmarch_test_code(ringmarch_tests)
set_target_properties(ringmarch_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 28)
target_link_libraries(ringmarch_tests PRIVATE test_data ringmarch::ringmarch GTest::gtest_main)
target_compile_definitions(ringmarch_tests PRIVATE
  "RINGMARCH_PROGRAM_FOLDER=\"$<TARGET_FILE_DIR:ringmarch>\"" "RINGMARCH_PLAIN_PROGRAM=\"$<TARGET_FILE:ringmarch_plain>\""
  "RINGMARCH_NODE_STAND_IN=\"$<TARGET_FILE:node_stand_in>\"" "RINGMARCH_MPI_STAND_IN=\"${mpi_stand_in}\""
  "RINGMARCH_MPIRUN=\"$<$<BOOL:${RINGMARCH_HAS_MPI}>:${MPIEXEC_EXECUTABLE}>\"")
add_dependencies(ringmarch_tests ringmarch ringmarch_plain node_stand_in)
gtest_discover_tests(ringmarch_tests ${discovery})

add_test(NAME Layers.RefuseEachPlantedInclude COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/build_rules/planted_includes")
add_test(NAME Build.PicksCodeForEveryGpu COMMAND "${CMAKE_COMMAND}" -P
                                                 "${CMAKE_CURRENT_SOURCE_DIR}/build_rules/architectures.cmake")
add_test(NAME Setup.FetchesNvccOnlyWhereItSuits COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/build_rules/nvcc_setup")
add_test(NAME GpuKit.GivesEachVerdict COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/gpu_kit/verdicts")
add_test(NAME Program.NeedsNoNewGlibc COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/build_rules/old_glibc" $<TARGET_FILE:ringmarch>)
if(CMAKE_BUILD_TYPE STREQUAL "Release")  # The assertions of other libraries print.
  add_test(NAME Library.CannotPrintExitOrKeepState COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/build_rules/silent_library"
                                                           $<TARGET_FILE:ringmarch_library> $<TARGET_FILE:ringmarch>)
endif()

find_program(RINGMARCH_VALGRIND valgrind)
if(RINGMARCH_VALGRIND AND CMAKE_BUILD_TYPE STREQUAL "Release")
  add_test(NAME Program.RunsUnderValgrind
           COMMAND "${RINGMARCH_VALGRIND}" --quiet --error-exitcode=1 $<TARGET_FILE:ringmarch> run -p 0,1e-4,0.3 -n 30,70
                   --density 0.3 --trials 40 --max-steps 300 --estimator controlled --backend cpu)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(prefix "${CMAKE_CURRENT_BINARY_DIR}/installed")
  add_test(NAME Package.Installs COMMAND "${CMAKE_COMMAND}" --install "${PROJECT_BINARY_DIR}" --prefix "${prefix}")
  add_test(NAME Package.ServesAUsersProgram COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/package/check" "${prefix}")
  set_tests_properties(Package.Installs PROPERTIES FIXTURES_SETUP installed)
  set_tests_properties(Package.ServesAUsersProgram PROPERTIES FIXTURES_REQUIRED installed TIMEOUT 600
                                                                  ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER}")
endif()

if(RINGMARCH_PYTHON)
  add_test(NAME Pytest COMMAND "${Python_EXECUTABLE}" -m pytest -q WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
  # The cost starts it first, since it is among the longest.
  set_tests_properties(Pytest PROPERTIES COST 100 TIMEOUT 900 ENVIRONMENT_MODIFICATION
    "PYTHONPATH=set:${PROJECT_BINARY_DIR}/python;PATH=path_list_prepend:$<TARGET_FILE_DIR:ringmarch>")
endif()

# Declared here so that it is linted; scripts/fuzz links it with libFuzzer.
add_library(readers_fuzzer OBJECT EXCLUDE_FROM_ALL fuzz/readers_fuzzer.cpp)
ringmarch_test_code(readers_fuzzer)

if(RINGMARCH_HAS_CUDA)
  add_test(NAME Build.GivesNvccItsCompilerOrDoesWithout COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/build_rules/host_compiler"
                                                                "${CMAKE_CUDA_COMPILER}" "${CMAKE_CUDA_HOST_COMPILER}")
  add_subdirectory(ptxsim)
  add_subdirectory(cuda)
  add_subdirectory(emulator EXCLUDE_FROM_ALL)

  add_library(nvml_stand_in MODULE stand_ins/nvml.cpp)
  ringmarch_configure(nvml_stand_in)
  set_target_properties(nvml_stand_in PROPERTIES OUTPUT_NAME nvidia-ml SUFFIX .so.1 LIBRARY_OUTPUT_DIRECTORY nvml)
  target_sources(ringmarch_tests PRIVATE program/commands/gpu_node_test.cpp)
  target_compile_definitions(ringmarch_tests PRIVATE "RINGMARCH_NVML_FOLDER=\"$<TARGET_FILE_DIR:nvml_stand_in>\""
                                                     "RINGMARCH_GPU_TESTS=\"$<TARGET_FILE:gpu_tests>\"")
  add_dependencies(ringmarch_tests gpu_tests interpreted_tests nvml_stand_in ringmarch_interpreted)
endif()
