execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(ringmarch_python STABLE_ABI NB_DOMAIN ringmarch NB_SUPPRESS_WARNINGS NOMINSIZE ${bindings})
ringmarch_compile(ringmarch_python cold)
target_link_libraries(ringmarch_python PRIVATE ringmarch::ringmarch nlohmann_json::nlohmann_json)
# No other extension may meet this one's copies of the CUDA and C++ runtimes.
set(exports "${CMAKE_CURRENT_SOURCE_DIR}/bindings/exports.map")
target_link_options(ringmarch_python PRIVATE "LINKER:--version-script=${exports}")

# The tests import the package from here, where its files are links to the sources.
set(package "${CMAKE_CURRENT_BINARY_DIR}/ringmarch")
set_target_properties(ringmarch_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}"
                                                  LINK_DEPENDS "${exports}")
file(GLOB sources CONFIGURE_DEPENDS ringmarch/*.py ringmarch/*.pyi ringmarch/py.typed)
file(MAKE_DIRECTORY "${package}")
file(GLOB old_links "${package}/*.py")
file(REMOVE "${package}/py.typed" ${old_links})
foreach(source IN LISTS sources ITEMS "${CMAKE_CURRENT_SOURCE_DIR}/ringmarch/_drawing" "${PROJECT_SOURCE_DIR}/configs")
  get_filename_component(name "${source}" NAME)
  file(CREATE_LINK "${source}" "${package}/${name}" SYMBOLIC)
endforeach()

# Python may come with an older C++ runtime than the compiler's, as in conda.
include(CheckLinkerFlag)
check_linker_flag(CXX -static-libstdc++ RINGMARCH_HAS_STATIC_RUNTIME)
if(RINGMARCH_HAS_STATIC_RUNTIME)
  target_link_options(ringmarch_python PRIVATE -static-libstdc++)
endif()

if(SKBUILD)
  if(RINGMARCH_HAS_STATIC_RUNTIME)
    # Parts of the runtime that are never called would ask for a newer glibc.
    target_link_options(ringmarch PRIVATE -static-libstdc++ LINKER:--gc-sections)
  endif()
  install(TARGETS ringmarch_python LIBRARY DESTINATION ringmarch)
  install(DIRECTORY "${PROJECT_SOURCE_DIR}/configs" DESTINATION ringmarch)
  # The command itself, and not a script that starts Python first. It finds its configs as in any install.
  install(TARGETS ringmarch RUNTIME DESTINATION "${SKBUILD_SCRIPTS_DIR}")
  install(DIRECTORY "${PROJECT_SOURCE_DIR}/configs"
          DESTINATION "${SKBUILD_DATA_DIR}/${CMAKE_INSTALL_DATADIR}/ringmarch")
endif()
