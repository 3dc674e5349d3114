# The real kernels and their host driver, compiled by the host compiler against the emulator.

find_package(Boost 1.74 CONFIG COMPONENTS context)
if(NOT TARGET Boost::context)
  message(WARNING "ringmarch: Boost.Context is not installed, so the kernels will be tested only on a GPU")
  return()
endif()

ringmarch_write_unit(emulated_engine.cpp device_platform.cuh ${RINGMARCH_CUDA_SOURCES})

function(ringmarch_use_cuda_headers target)
  target_include_directories(${target} SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  foreach(folder IN LISTS CUDAToolkit_INCLUDE_DIRS)
    if(EXISTS "${folder}/cccl")  # Where Thrust is, from CUDA 13 on.
      target_include_directories(${target} SYSTEM PRIVATE "${folder}/cccl")
    endif()
  endforeach()
endfunction()

add_library(emulator OBJECT emulator/fibres.cpp emulator/race_hints.cpp emulator/runtime.cpp cuda/curand_test.cpp
                            cuda/driver_test.cpp ../host/program/mpi/no_mpi.cpp)
ringmarch_test_code(emulator)
ringmarch_use_cuda_headers(emulator)

function(ringmarch_emulated_tests name)
  add_executable(${name} "${CMAKE_CURRENT_BINARY_DIR}/emulated_engine.cpp" ${RINGMARCH_HOST_OBJECTS})
  ringmarch_test_code(${name})
  ringmarch_use_cuda_headers(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  target_include_directories(${name} PRIVATE emulator)
  target_compile_definitions(${name} PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP
                             "RINGMARCH_CUDA_ARCHITECTURES=\"80\"")
  target_compile_options(${name} PRIVATE ${ARGN})
  target_link_options(${name} PRIVATE ${ARGN})
  target_link_libraries(${name} PRIVATE emulator shared_tests Boost::context)
endfunction()

ringmarch_emulated_tests(emulated_tests)
gtest_discover_tests(emulated_tests TEST_PREFIX Emulated. NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

# Not the null check: Thrust picks its system through a null reference.
ringmarch_emulated_tests(emulated_asan_tests -fsanitize=address,undefined -fno-sanitize=null -fno-sanitize-recover=all -g1)
ringmarch_emulated_tests(emulated_tsan_tests -fsanitize=thread -g1)
# Older sanitizer runtimes crash under the wider address randomisation of recent kernels.
execute_process(COMMAND setarch -R true RESULT_VARIABLE randomisation_stays OUTPUT_QUIET ERROR_QUIET)
if(NOT randomisation_stays)
  set(fixed_addresses setarch -R)
endif()
foreach(sanitizer asan tsan)
  add_test(NAME Emulated.SmallCasesUnder.${sanitizer}
           COMMAND ${fixed_addresses} $<TARGET_FILE:emulated_${sanitizer}_tests> --gtest_filter=*SmallCases*)
  set_tests_properties(Emulated.SmallCasesUnder.${sanitizer} PROPERTIES TIMEOUT 600 ENVIRONMENT TSAN_OPTIONS=halt_on_error=1)
endforeach()
