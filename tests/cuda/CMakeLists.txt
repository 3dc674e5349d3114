function(ringmarch_cuda_test_code target)
  ringmarch_test_code(${target})
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/cuda")
  target_link_libraries(${target} PRIVATE CUDA::toolkit)
endfunction()

add_library(kernel_tests OBJECT kernel_test.cpp ../../host/program/mpi/no_mpi.cpp)
ringmarch_cuda_test_code(kernel_tests)

add_executable(interpreted_tests batch_test.cpp curand_test.cpp driver_test.cpp sweep_test.cpp trouble_test.cpp
                                 ../ptxsim/tests/arithmetic_test.cpp ../ptxsim/tests/fault_test.cpp
                                 ../ptxsim/tests/meeting_test.cpp)
ringmarch_cuda_test_code(interpreted_tests)
set_target_properties(interpreted_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 5)
target_link_libraries(interpreted_tests PRIVATE kernel_tests test_data interpreted_library GTest::gtest_main)
gtest_discover_tests(interpreted_tests TEST_FILTER "-Cuda/*" ${discovery})

add_executable(gpu_tests gpu_or_interpreter.cpp)
ringmarch_cuda_test_code(gpu_tests)
target_link_libraries(gpu_tests PRIVATE kernel_tests test_data ringmarch::ringmarch)
target_compile_definitions(gpu_tests PRIVATE "RINGMARCH_INTERPRETED_TESTS=\"$<TARGET_FILE:interpreted_tests>\"")
gtest_discover_tests(gpu_tests TEST_FILTER "Cuda/*" ${discovery})
