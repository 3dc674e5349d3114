# All of the program but its main function and its choice of MPI, which the tests replace.
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "/mpi/(with_mpi|no_mpi)\\.cpp$")
include("${PROJECT_SOURCE_DIR}/cmake/drawing_module.cmake")
set(drawing_source "${CMAKE_CURRENT_BINARY_DIR}/drawing_module.cpp")
ringmarch_write_drawing_module("${PROJECT_SOURCE_DIR}/python/ringmarch" "${drawing_source}")
set_source_files_properties("${drawing_source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_library(ringmarch_program STATIC ${sources} "${drawing_source}")
ringmarch_compile(ringmarch_program cold)
target_include_directories(ringmarch_program PUBLIC .)
target_link_libraries(ringmarch_program PUBLIC Threads::Threads nlohmann_json::nlohmann_json
                      PRIVATE CLI11::CLI11 ${CMAKE_DL_LIBS})
file(RELATIVE_PATH configs_from_program "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/ringmarch/configs")
target_compile_definitions(ringmarch_program PRIVATE "RINGMARCH_CONFIGS_FROM_PROGRAM=\"${configs_from_program}\""
                           "RINGMARCH_BUILD=\"${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, $<CONFIG>\"")

# An executable's own sources would wait for every library, with the other cores idle.
add_library(ringmarch_main OBJECT main.cpp)
if(RINGMARCH_HAS_MPI)
  target_sources(ringmarch_main PRIVATE mpi/with_mpi.cpp)
  target_link_libraries(ringmarch_main PUBLIC MPI::MPI_CXX)
else()
  target_sources(ringmarch_main PRIVATE mpi/no_mpi.cpp)
endif()
ringmarch_compile(ringmarch_main cold)
target_include_directories(ringmarch_main PRIVATE .)

add_executable(ringmarch)
target_link_libraries(ringmarch PRIVATE ringmarch_main ringmarch_program ringmarch::ringmarch)
set_target_properties(ringmarch PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}" INSTALL_RPATH_USE_LINK_PATH ON)
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/configs" "${PROJECT_BINARY_DIR}/configs" SYMBOLIC)
