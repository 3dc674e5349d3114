# Takes the headers of these libraries and links none of them, so that users of ringmarch need none.
function(ringmarch_use_headers target)
  foreach(library IN LISTS ARGN)
    target_include_directories(${target} SYSTEM PRIVATE $<TARGET_PROPERTY:${library},INTERFACE_INCLUDE_DIRECTORIES>)
  endforeach()
endfunction()

# How every target of this project is compiled.
function(ringmarch_configure target)
  set(warnings -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion)
  # A fused multiply-add rounds differently, and the tables that decide draws must be the same everywhere.
  set(cxx ${warnings} -Wpedantic -ffp-contract=off)
  set(cuda --expt-relaxed-constexpr -Xcompiler=-Wall,-Wextra -Xptxas=--warn-on-spills,--warn-on-local-memory-usage
           -Wno-deprecated-gpu-targets)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    list(APPEND cxx -Wno-restrict)  # A false alarm inside std::string (GCC bug 105329).
  endif()
  if(RINGMARCH_WARNINGS_AS_ERRORS)
    list(APPEND cxx -Werror)
    list(APPEND cuda --Werror=all-warnings)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${cxx}>" "$<$<COMPILE_LANGUAGE:CUDA>:${cuda}>")
  target_compile_definitions(${target} PRIVATE FMT_HEADER_ONLY=1)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/host/library")
  ringmarch_use_headers(${target} fmt::fmt-header-only hwy::hwy Boost::headers)
endfunction()

# Parsing the libraries' headers costs seconds for each file, so a target's files share one pass.
function(ringmarch_group_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${RINGMARCH_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# The same by hand: writes `unit`, which includes the other arguments in order.
function(ringmarch_write_unit unit)
  list(JOIN ARGN "\"\n#include \"" included)
  file(CONFIGURE OUTPUT "${unit}" CONTENT "#include \"${included}\"\n")
endfunction()

# For code whose whole point is speed, even inside a project that builds without optimisation.
function(ringmarch_compile_hot target)
  target_compile_options(${target} PRIVATE $<$<AND:$<COMPILE_LANGUAGE:CXX>,$<NOT:$<CONFIG:Debug>>>:-O3>)
endfunction()

# For the CPU engine's loops, built for the vector target of this name.
function(ringmarch_compile_vectors target name)
  set(for_avx512gfni HWY_BASELINE_TARGETS=HWY_AVX3 RINGMARCH_GFNI)
  set(for_avx512 HWY_BASELINE_TARGETS=HWY_AVX3)
  set(for_avx2 HWY_BASELINE_TARGETS=HWY_AVX2)
  set(for_sse4 HWY_BASELINE_TARGETS=HWY_SSE4)
  set(for_neon HWY_BASELINE_TARGETS=HWY_NEON)
  ringmarch_compile_hot(${target})
  target_compile_definitions(${target} PRIVATE HWY_COMPILE_ONLY_STATIC RINGMARCH_VECTORS=${name} ${for_${name}})
  # Regrouping ANDs and ORs costs GCC many three-input logic instructions, and moving operations down to their uses
  # parts the chains that should run side by side.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-reassoc;-fno-tree-ter>")
endfunction()

# All the usual for a target of the product. `heat` is hot or cold: a run spends next to no time in cold code, where
# optimising further would cost more than it saves.
function(ringmarch_compile target heat)
  ringmarch_configure(${target})
  ringmarch_group_sources(${target})
  if(heat STREQUAL "hot")
    ringmarch_compile_hot(${target})
  else()
    target_compile_options(${target} PRIVATE $<$<AND:$<COMPILE_LANGUAGE:CXX>,$<NOT:$<CONFIG:Debug>>>:-O1>)
  endif()
endfunction()
