cmake_minimum_required(VERSION 3.24)
project(ringmarch_example LANGUAGES CXX)

if(RINGMARCH_GIT_URL)
  set(RINGMARCH_GIT_TAG main CACHE STRING "The branch, tag or commit of ringmarch")
  include(FetchContent)
  FetchContent_Declare(ringmarch GIT_REPOSITORY ${RINGMARCH_GIT_URL} GIT_TAG ${RINGMARCH_GIT_TAG})
  FetchContent_MakeAvailable(ringmarch)
else()
  find_package(ringmarch 1 REQUIRED)
endif()

add_executable(sweep sweep.cpp)
target_link_libraries(sweep PRIVATE ringmarch::ringmarch)
