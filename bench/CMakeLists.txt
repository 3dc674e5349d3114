add_executable(observe_benchmarks observe_benchmarks.cpp)
ringmarch_configure(observe_benchmarks)
target_link_libraries(observe_benchmarks PRIVATE ringmarch::ringmarch benchmark::benchmark_main)

if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  return()
endif()

add_executable(phase_benchmarks phase_benchmarks.cpp)
ringmarch_configure(phase_benchmarks)
target_link_libraries(phase_benchmarks PRIVATE ringmarch::ringmarch benchmark::benchmark_main)

# One vector target, the same that the engine would pick on the machine that configures the build.
set(vectors sse4)
file(STRINGS /proc/cpuinfo flags REGEX "^flags" LIMIT_COUNT 1)
if(flags MATCHES "avx512_vpopcntdq" AND flags MATCHES "gfni")
  set(vectors avx512gfni)
elseif(flags MATCHES "avx512bw")
  set(vectors avx512)
elseif(flags MATCHES "avx2")
  set(vectors avx2)
endif()
ringmarch_compile_vectors(phase_benchmarks ${vectors})
