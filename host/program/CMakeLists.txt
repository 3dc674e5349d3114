# All of the program but its main function and its choice of MPI, which the tests replace.
add_library(ringmarch_program STATIC
  commands/bench_command.cpp commands/command_line.cpp commands/machine_commands.cpp commands/paper_command.cpp
  commands/plot_command.cpp commands/program.cpp commands/run_command.cpp commands/show_results.cpp
  commands/fit_command.cpp commands/store_commands.cpp commands/stored_fit.cpp commands/trace_command.cpp
  commands/watch.cpp
  diagnostics/baseline.cpp diagnostics/bench.cpp diagnostics/bench_json.cpp diagnostics/bench_suite.cpp
  diagnostics/bench_sweep.cpp diagnostics/bench_table.cpp diagnostics/bench_verdict.cpp diagnostics/busy_time.cpp
  diagnostics/comparing.cpp diagnostics/machine.cpp diagnostics/nvml.cpp diagnostics/sample_points.cpp
  diagnostics/selftest.cpp diagnostics/sensor_log.cpp diagnostics/sustain.cpp diagnostics/sweep_check.cpp
  diagnostics/trial_need.cpp
  mpi/launcher.cpp mpi/mpi_job.cpp
  options/arguments.cpp options/flags.cpp
  plots/clauses.cpp plots/distribution_panels.cpp plots/figure.cpp plots/frame.cpp plots/key.cpp plots/line_panels.cpp
  plots/map_panels.cpp plots/panel.cpp plots/process.cpp plots/ring_animation.cpp plots/ring_marks.cpp plots/sketch.cpp
  plots/fit_panels.cpp plots/space_time.cpp plots/stamp.cpp
  tables/columns.cpp tables/curves_table.cpp tables/results_table.cpp
  tables/fit_table.cpp tables/point_table.cpp tables/store_tables.cpp
  terminal/console.cpp terminal/interrupt.cpp terminal/messages.cpp terminal/progress.cpp terminal/stages.cpp
  trace/choice.cpp trace/trace_json.cpp trace/trace_text.cpp)
ringmarch_configure(ringmarch_program)
ringmarch_group_sources(ringmarch_program)
ringmarch_compile_cold(ringmarch_program)
target_include_directories(ringmarch_program PUBLIC .)
target_link_libraries(ringmarch_program PUBLIC Threads::Threads nlohmann_json::nlohmann_json
                      PRIVATE CLI11::CLI11 ${CMAKE_DL_LIBS})
file(RELATIVE_PATH configs_from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/ringmarch/configs")
target_compile_definitions(ringmarch_program PRIVATE "RINGMARCH_CONFIGS_FROM_PROGRAM=\"${configs_from_program}\""
                           "RINGMARCH_BUILD=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, $<CONFIG>\"")

# An executable's own sources would wait for every library, with the other cores idle.
add_library(ringmarch_main OBJECT main.cpp)
if(RINGMARCH_HAS_MPI)
  target_sources(ringmarch_main PRIVATE mpi/mpi_line.cpp mpi/with_mpi.cpp)
  target_link_libraries(ringmarch_main PUBLIC MPI::MPI_CXX)
else()
  target_sources(ringmarch_main PRIVATE mpi/no_mpi.cpp)
endif()
ringmarch_configure(ringmarch_main)
ringmarch_compile_cold(ringmarch_main)
ringmarch_group_sources(ringmarch_main)
target_include_directories(ringmarch_main PRIVATE .)

add_executable(ringmarch)
target_link_libraries(ringmarch PRIVATE ringmarch_main ringmarch_program ringmarch::ringmarch)
set_target_properties(ringmarch PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}" INSTALL_RPATH_USE_LINK_PATH ON)
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/configs" "${PROJECT_BINARY_DIR}/configs" SYMBOLIC)
