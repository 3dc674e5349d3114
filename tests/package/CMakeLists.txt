# A user's project, built by `check` against an installed ringmarch.
cmake_minimum_required(VERSION 3.24)
project(ringmarch_user LANGUAGES CXX)

find_package(ringmarch 1.1 REQUIRED)
# As the user's own headers, so that a warning in one is not hidden.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)

add_executable(whole_experiment whole_experiment.cpp)
target_compile_options(whole_experiment PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(whole_experiment PRIVATE ringmarch::ringmarch)
