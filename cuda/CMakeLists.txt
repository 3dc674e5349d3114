# ringmarch_gpu implements host/library/engines/gpu.hpp, with CUDA or with a refusal.

# The tests make a second one, for the interpreter.
function(ringmarch_add_cuda_engine target architectures)
  set(kernels block_kernel.cu launches.cu packed_kernel.cu sums.cu)
  set(driver reduce.cu batch_memory.cpp batch_runner.cpp cpu_help.cpp cuda_engine.cpp gpu_survey.cpp kernel_fit.cpp)
  list(TRANSFORM kernels PREPEND "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/")
  list(TRANSFORM driver PREPEND "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/")
  if(RINGMARCH_UNITY)  # CMake groups CUDA sources itself only from 3.31 on.
    ringmarch_write_unit(kernels.cu ${kernels})
    set(kernels "${CMAKE_CURRENT_BINARY_DIR}/kernels.cu")
  endif()
  add_library(${target} OBJECT ${driver} ${kernels})
  set_target_properties(${target} PROPERTIES CUDA_ARCHITECTURES "${architectures}")
  target_include_directories(${target} PRIVATE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}"
                                               "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/platform")
  target_link_libraries(${target} PRIVATE CUDA::toolkit)
  string(REPLACE "-real" "" names "${architectures}")
  string(REGEX REPLACE "([0-9]+)-virtual" "PTX-\\1" names "${names}")
  string(REPLACE ";" " " names "${names}")
  target_compile_definitions(${target} PRIVATE "RINGMARCH_CUDA_ARCHITECTURES=\"${names}\"")
  # A build for many architectures would otherwise spend minutes on one core.
  target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CUDA>:--threads=4>)
  # For profilers. It triples the size of a kernel, so Thrust's go without.
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -lineinfo)
  ringmarch_group_sources(${target})
  ringmarch_configure(${target})
  ringmarch_compile_hot(${target})
endfunction()

if(RINGMARCH_HAS_CUDA)
  ringmarch_add_cuda_engine(ringmarch_gpu "${CMAKE_CUDA_ARCHITECTURES}")
else()
  add_library(ringmarch_gpu OBJECT "${PROJECT_SOURCE_DIR}/host/library/engines/no_cuda.cpp")
  ringmarch_configure(ringmarch_gpu)
  if(RINGMARCH_NVCC_FAILED)
    target_compile_definitions(ringmarch_gpu PRIVATE RINGMARCH_NVCC_FAILED)
  endif()
endif()
