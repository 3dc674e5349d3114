# ringmarch_gpu implements host/library/engines/gpu.hpp, with CUDA or with a refusal.

# Beside a GPU, the tests make a second one for the interpreter, which reads only plain PTX.
function(ringmarch_add_cuda_engine target architectures)
  set(here "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  file(GLOB driver CONFIGURE_DEPENDS "${here}/*.cpp" "${here}/reduce.cu")
  set(kernels "${here}/block_kernel.cu" "${here}/launches.cu" "${here}/packed_kernel.cu" "${here}/sums.cu")
  if(RINGMARCH_UNITY)  # CMake groups CUDA sources itself only from 3.31 on.
    ringmarch_write_unit(kernels.cu ${kernels})
    set(kernels "${CMAKE_CURRENT_BINARY_DIR}/kernels.cu")
  endif()
  add_library(${target} OBJECT ${driver} ${kernels})
  set_target_properties(${target} PROPERTIES CUDA_ARCHITECTURES "${architectures}")
  target_include_directories(${target} PRIVATE "${here}" "${here}/platform")
  target_link_libraries(${target} PRIVATE CUDA::toolkit)
  string(REPLACE "-real" "" names "${architectures}")
  string(REGEX REPLACE "([0-9]+)-virtual" "PTX-\\1" names "${names}")
  string(REPLACE ";" " " names "${names}")
  target_compile_definitions(${target} PRIVATE "RINGMARCH_CUDA_ARCHITECTURES=\"${names}\"")
  # A build for many architectures would otherwise spend minutes on one core.
  target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CUDA>:--threads=4>)
  # For profilers. It triples the size of a kernel, so Thrust's go without.
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -lineinfo)
  if(architectures STREQUAL RINGMARCH_INTERPRETED_GPU)
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CUDA>:-no-compress -lineinfo>)
  endif()
  ringmarch_compile(${target} hot)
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
