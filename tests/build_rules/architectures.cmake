# Usage: cmake -P architectures.cmake
cmake_minimum_required(VERSION 3.24)
include("${CMAKE_CURRENT_LIST_DIR}/../../cmake/gpu_architectures.cmake")

function(expect known local expected)
  ringmarch_pick_architectures(picked "${known}" "${local}")
  string(REPLACE "-real" "" picked "${picked}")
  string(REPLACE ";" " " picked "${picked}")
  if(NOT picked STREQUAL expected)
    message(SEND_ERROR "for GPUs \"${local}\" and an nvcc that knows ${known}: \"${picked}\", not \"${expected}\"")
  endif()
endfunction()

set(cuda_12 50 52 53 60 61 62 70 72 75 80 86 87 89 90)
set(cuda_13 75 80 86 87 88 89 90 100 110 103 120 121)

expect("${cuda_12}" ALL "70 75 80 86 89 90 70-virtual 90-virtual")
expect("${cuda_13}" ALL "75 80 86 89 90 100 110 120 75-virtual 120-virtual")
expect("${cuda_12}" "" "70 70-virtual")
expect("${cuda_13}" "" "75 75-virtual")
expect("${cuda_12}" "70;80;80" "70 80")
expect("${cuda_12}" "80;120" "80 90")
expect("${cuda_12}" "61" "70 70-virtual")
expect("${cuda_13}" "70;103" "103")
