# ---- The library: the model, the engines and the statistics.

add_library(ringmarch_core OBJECT
  engines/cpu/cpu_engine.cpp engines/cpu/scalar_lanes.cpp
  engines/engine.cpp engines/fleet.cpp engines/trial.cpp
  engines/reference/cell_draws.cpp engines/reference/cell_step.cpp engines/reference/cell_stopping.cpp
  engines/reference/reference_engine.cpp
  model/arena.cpp model/bounds.cpp model/chance_tables.cpp model/packing.cpp model/point.cpp model/prepared_point.cpp
  model/start_law.cpp model/structures.cpp
  statistics/summary.cpp statistics/tally.cpp statistics/tally_builder.cpp
  system/processor.cpp system/version.cpp)
ringmarch_configure(ringmarch_core)
ringmarch_optimise(ringmarch_core)
ringmarch_group_sources(ringmarch_core)
target_compile_definitions(ringmarch_core PRIVATE "RINGMARCH_VERSION=\"${PROJECT_VERSION}\"")
set(host_objects $<TARGET_OBJECTS:ringmarch_core>)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(names avx512 avx2 sse4)
  set(highway_names HWY_AVX3 HWY_AVX2 HWY_SSE4)
  foreach(name highway_name IN ZIP_LISTS names highway_names)
    add_library(ringmarch_${name} OBJECT engines/cpu/vector_lanes.cpp)
    ringmarch_configure(ringmarch_${name})
    ringmarch_optimise(ringmarch_${name})
    target_compile_definitions(ringmarch_${name} PRIVATE HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=${highway_name}
                               RINGMARCH_TARGET=${name}_target "RINGMARCH_TARGET_NAME=\"${name}\"")
    # Regrouping ANDs and ORs costs GCC many three-input logic instructions.
    target_compile_options(ringmarch_${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-reassoc>)
    list(APPEND host_objects $<TARGET_OBJECTS:ringmarch_${name}>)
  endforeach()
  target_compile_definitions(ringmarch_core PRIVATE RINGMARCH_X86_TARGETS)
endif()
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

if(NOT RINGMARCH_PROGRAM)
  return()
endif()

# ---- The program: experiments, stores, reports and plots, on top of the library.

add_library(ringmarch_app STATIC
  cli/commands.cpp cli/machine_commands.cpp cli/paper_command.cpp cli/plot_command.cpp cli/run_command.cpp
  cli/store_commands.cpp cli/trace_command.cpp
  cluster/follower.cpp cluster/launcher.cpp cluster/leader.cpp cluster/messages.cpp
  diagnostics/bench.cpp diagnostics/bench_output.cpp diagnostics/bench_suite.cpp diagnostics/machine.cpp
  diagnostics/sample_points.cpp diagnostics/selftest.cpp
  experiment/dispatcher.cpp experiment/ledger.cpp experiment/range_set.cpp experiment/scheduler.cpp
  experiment/stopping_rule.cpp experiment/workers.cpp
  options/config_file.cpp options/run_options.cpp options/settings.cpp options/start_file.cpp options/sweep.cpp
  options/toml_text.cpp
  plots/distribution_panels.cpp plots/figure.cpp plots/heatmap_panel.cpp plots/mean_panel.cpp plots/panels.cpp
  plots/parameters.cpp plots/space_time.cpp
  results/coarse_histogram.cpp results/machine_formats.cpp results/report.cpp results/table.cpp results/trial_list.cpp
  results/warnings.cpp results/wording.cpp
  session/progress_bar.cpp session/run_tasks.cpp session/saver.cpp session/session.cpp
  store/codec.cpp store/manifest.cpp store/store_reader.cpp store/store_writer.cpp
  system/console.cpp system/files.cpp system/interrupt.cpp system/process.cpp
  text/decimal.cpp text/numbers.cpp text/strings.cpp text/text_file.cpp
  trace/replay.cpp trace/trace_json.cpp trace/trace_text.cpp)
ringmarch_configure(ringmarch_app)
ringmarch_group_sources(ringmarch_app)
target_compile_options(ringmarch_app PRIVATE $<$<CONFIG:Release>:-O2>)
target_link_libraries(ringmarch_app PUBLIC Threads::Threads nlohmann_json::nlohmann_json
                                    PRIVATE tomlplusplus::tomlplusplus)
file(RELATIVE_PATH configs_from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/ringmarch/configs")
target_compile_definitions(ringmarch_app PRIVATE "RINGMARCH_CONFIGS_FROM_PROGRAM=\"${configs_from_program}\""
                           "RINGMARCH_BUILD=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, $<CONFIG>\"")

add_library(ringmarch_main OBJECT cli/main.cpp)
ringmarch_configure(ringmarch_main)
target_compile_options(ringmarch_main PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(ringmarch_main PRIVATE CLI11::CLI11)

add_executable(ringmarch cluster/$<IF:$<BOOL:${RINGMARCH_HAS_MPI}>,mpi_cluster,no_mpi>.cpp)
ringmarch_configure(ringmarch)
target_link_libraries(ringmarch PRIVATE ringmarch_main ringmarch_app ringmarch::ringmarch $<$<BOOL:${RINGMARCH_HAS_MPI}>:MPI::MPI_CXX>)
set_target_properties(ringmarch PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}" INSTALL_RPATH_USE_LINK_PATH ON)
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/configs" "${PROJECT_BINARY_DIR}/configs" SYMBOLIC)
