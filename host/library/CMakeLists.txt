# What runs for each trial or step.
# distributions.cpp is here because, less optimised, Boost.Math's start-up code throws under Valgrind.
set(step_sources
  cell_rules/cell_step.cpp cell_rules/cell_stopping.cpp engines/cpu/scalar_lanes.cpp engines/cpu/step/planes.cpp
  engines/reference.cpp model/arena.cpp model/prepared_point.cpp model/start_law.cpp statistics/distributions.cpp
  statistics/tally.cpp)
add_library(ringmarch_steps OBJECT ${step_sources})
ringmarch_compile(ringmarch_steps hot)

# All that uses Eigen. Its namespace is renamed, or it would clash with a user's Eigen that has other alignments.
add_library(ringmarch_algebra OBJECT fitting/least_squares.cpp)
ringmarch_compile(ringmarch_algebra hot)
ringmarch_use_headers(ringmarch_algebra Eigen3::Eigen)
target_compile_definitions(ringmarch_algebra PRIVATE Eigen=RingmarchEigen EIGEN_MPL2_ONLY)

# What runs for each range of trials, or less often.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(REMOVE_ITEM sources ${step_sources} fitting/least_squares.cpp engines/no_cuda.cpp engines/cpu/vector_lanes.cpp)
add_library(ringmarch_core OBJECT ${sources})
ringmarch_compile(ringmarch_core cold)
ringmarch_use_headers(ringmarch_core nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
include("${PROJECT_SOURCE_DIR}/cmake/ring_page.cmake")
set(page_source "${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp")
ringmarch_write_ring_page("${CMAKE_CURRENT_SOURCE_DIR}/replay/page" "${page_source}")
set(commit_source "${CMAKE_CURRENT_BINARY_DIR}/commit.cpp")
add_custom_target(ringmarch_commit BYPRODUCTS "${commit_source}" VERBATIM
  COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}" "-DVERSION=${PROJECT_VERSION}"
          "-DOUTPUT=${commit_source}" -P "${PROJECT_SOURCE_DIR}/cmake/commit.cmake")
add_dependencies(ringmarch_core ringmarch_commit)
target_sources(ringmarch_core PRIVATE "${page_source}" "${commit_source}")
# Apart, so that the rest is the same in every build folder, and ccache can reuse it.
set_source_files_properties("${page_source}" "${commit_source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

set(host_objects $<TARGET_OBJECTS:ringmarch_steps> $<TARGET_OBJECTS:ringmarch_algebra> $<TARGET_OBJECTS:ringmarch_core>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(names avx512gfni avx512 avx2 sse4)
  target_compile_definitions(ringmarch_core PRIVATE RINGMARCH_X86_TARGETS)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
  set(names neon)
  target_compile_definitions(ringmarch_core PRIVATE RINGMARCH_NEON_TARGET)
else()
  set(names "")
endif()
foreach(name IN LISTS names)
  add_library(ringmarch_${name} OBJECT engines/cpu/vector_lanes.cpp)
  ringmarch_configure(ringmarch_${name})
  ringmarch_compile_vectors(ringmarch_${name} ${name})
  target_compile_definitions(ringmarch_${name} PRIVATE RINGMARCH_TARGET=${name}_target "RINGMARCH_TARGET_NAME=\"${name}\"")
  list(APPEND host_objects $<TARGET_OBJECTS:ringmarch_${name}>)
endforeach()
# The tests link these with other implementations of the GPU engine.
set(RINGMARCH_HOST_OBJECTS ${host_objects} PARENT_SCOPE)

add_library(ringmarch_library STATIC ${host_objects} $<TARGET_OBJECTS:ringmarch_gpu>)
add_library(ringmarch::ringmarch ALIAS ringmarch_library)
set_target_properties(ringmarch_library PROPERTIES OUTPUT_NAME ringmarch EXPORT_NAME ringmarch LINKER_LANGUAGE CXX
                                                   CUDA_RUNTIME_LIBRARY None)
target_include_directories(ringmarch_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                       $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(ringmarch_library INTERFACE cxx_std_20)
target_link_libraries(ringmarch_library INTERFACE Threads::Threads)
if(RINGMARCH_HAS_CUDA)
  # The static runtime is installed beside the library, so that its users need no toolkit and no driver.
  target_link_libraries(ringmarch_library INTERFACE
    $<BUILD_INTERFACE:${CUDA_cudart_static_LIBRARY}>
    $<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/ringmarch/libcudart_static.a> ${CMAKE_DL_LIBS} rt)
endif()
