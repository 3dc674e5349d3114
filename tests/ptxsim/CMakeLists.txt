# A stand-in for the CUDA runtime library that interprets PTX, and the engine and the program built against it.

add_library(ptxsim STATIC
  base.cpp machine.cpp
  reading/decoder.cpp reading/joins.cpp reading/ptx.cpp
  instructions/access.cpp instructions/arithmetic.cpp instructions/meetings.cpp
  execution/launch.cpp execution/warp.cpp
  runtime/call.cpp runtime/counts.cpp runtime/device_calls.cpp runtime/kernel_calls.cpp runtime/memory_calls.cpp
  runtime/stream_calls.cpp)
ringmarch_compile(ptxsim hot)
target_include_directories(ptxsim PUBLIC "${PROJECT_SOURCE_DIR}/tests")
target_include_directories(ptxsim SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
# PTX arithmetic wraps, and a row of registers is read as 32-bit or as 64-bit lanes.
target_compile_options(ptxsim PRIVATE -fwrapv -fno-strict-aliasing -fno-semantic-interposition)
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native RINGMARCH_KNOWS_THIS_PROCESSOR)
target_compile_options(ptxsim PRIVATE $<$<BOOL:${RINGMARCH_KNOWS_THIS_PROCESSOR}>:-march=native>)

set(engine ringmarch_gpu)
if(NOT CMAKE_CUDA_ARCHITECTURES STREQUAL RINGMARCH_INTERPRETED_GPU)
  set(engine interpreted_gpu)
  ringmarch_add_cuda_engine(${engine} ${RINGMARCH_INTERPRETED_GPU})
endif()

add_library(interpreted_library STATIC ${RINGMARCH_HOST_OBJECTS} $<TARGET_OBJECTS:${engine}>)
set_target_properties(interpreted_library PROPERTIES LINKER_LANGUAGE CXX CUDA_RUNTIME_LIBRARY None)
target_link_libraries(interpreted_library INTERFACE ptxsim Threads::Threads ${CMAKE_DL_LIBS})

add_executable(ringmarch_interpreted)
target_link_libraries(ringmarch_interpreted PRIVATE ringmarch_main ringmarch_program interpreted_library)
set_target_properties(ringmarch_interpreted PROPERTIES OUTPUT_NAME ringmarch-interpreted
                                                       RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
