add_executable(observe_benchmarks observe_benchmarks.cpp)
ringmarch_configure(observe_benchmarks)
target_link_libraries(observe_benchmarks PRIVATE ringmarch::ringmarch benchmark::benchmark_main)

if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  return()
endif()

add_executable(phase_benchmarks phase_benchmarks.cpp)
ringmarch_configure(phase_benchmarks)
target_link_libraries(phase_benchmarks PRIVATE ringmarch::ringmarch benchmark::benchmark_main)

# One Highway target, the same that the engine would pick on the machine that configures the build.
set(highway_target HWY_SSE4)
file(STRINGS /proc/cpuinfo flags REGEX "^flags" LIMIT_COUNT 1)
if(flags MATCHES "avx512bw")
  set(highway_target HWY_AVX3)
elseif(flags MATCHES "avx2")
  set(highway_target HWY_AVX2)
endif()
ringmarch_compile_vectors(phase_benchmarks ${highway_target})
