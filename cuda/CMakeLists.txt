# ringmarch_gpu implements host/engines/gpu/gpu.hpp, with CUDA or with a refusal.

set(without_cuda "${PROJECT_SOURCE_DIR}/host/engines/gpu/no_cuda.cpp")
set(sources block_kernel.cu draw_rate.cu launches.cu packed_kernel.cu reduce.cu batch_runner.cpp cuda_engine.cpp
            gpu_survey.cpp vetting.cpp)
list(TRANSFORM sources PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/")
set(RINGMARCH_CUDA_SOURCES ${sources} PARENT_SCOPE)

if(RINGMARCH_HAS_CUDA)
  string(REPLACE "-real" "" architectures "${CMAKE_CUDA_ARCHITECTURES}")
  string(REGEX REPLACE "([0-9]+)-virtual" "PTX-\\1" architectures "${architectures}")
  string(REPLACE ";" " " architectures "${architectures}")
  add_library(ringmarch_gpu OBJECT ${sources})
  target_include_directories(ringmarch_gpu PRIVATE platform)
  target_link_libraries(ringmarch_gpu PRIVATE CUDA::cudart_static)
  ringmarch_group_sources(ringmarch_gpu)
  target_compile_definitions(ringmarch_gpu PRIVATE "RINGMARCH_CUDA_ARCHITECTURES=\"${architectures}\"")
else()
  add_library(ringmarch_gpu OBJECT ${without_cuda})
endif()
ringmarch_configure(ringmarch_gpu)
ringmarch_optimise(ringmarch_gpu)
