# Fails if a file includes a header that its layer may not use, or if two headers define types of one name.
# Usage: cmake -DROOT=<checkout> -P check_layers.cmake
cmake_minimum_required(VERSION 3.24)

# The library's folders from the bottom up. A file may include its own folder, and those on its level or below.
set(levels "system text" "schema" "rules stream" "model" "cell_rules" "statistics" "fitting" "engines" "store"
           "scheduling" "formats" "experiment" "config" "replay" "frontend")
# The fronts, which are the program and the Python package, may include these beside the public headers.
set(shared "^(formats|frontend|replay|schema|system|text)/")

# Sets `level` for a path inside the library; -1 if its folder is not listed.
function(find_level path)
  string(REGEX MATCH "^[^/]+" folder "${path}")
  set(own "${levels}")
  list(FILTER own INCLUDE REGEX "(^| )${folder}( |$)")
  list(FIND levels "${own}" level)
  set(level ${level} PARENT_SCOPE)
endfunction()

# Sets `broken` to the rule that `file` breaks by including `header`, or to nothing.
function(judge file header)
  set(broken "")
  if(header MATCHES "^/|(^|/)\\.\\./")
    set(broken "an include may not climb out of its layer")
  elseif(file MATCHES "^include/ringmarch/[^/]+$")
    if(NOT header MATCHES "^([a-z_]+|ringmarch/[a-z_]+\\.hpp)$")
      set(broken "a public header includes only standard and public ones")
    endif()
  elseif(file MATCHES "^host/library/(system|text)/" AND NOT header MATCHES "^(system|text)/"
         AND EXISTS "${ROOT}/host/library/${header}")
    # The fronts share these two, so they must not lead further in.
    set(broken "system/ and text/ know nothing of the library's insides")
  elseif(NOT file MATCHES "^host/program/" AND EXISTS "${ROOT}/host/program/${header}")
    set(broken "the library and the bindings cannot include the program")
  elseif(NOT EXISTS "${ROOT}/host/library/${header}")
    # A standard, public or third-party header.
  elseif(file MATCHES "^(host/program/|python/|host/library/(formats|frontend|replay)/.*\\.hpp$)"
         AND NOT file MATCHES "^host/program/(bench|diagnostics)/[a-z_]+\\.cpp$" AND NOT header MATCHES "${shared}")
    set(broken "the fronts go through the public API; only bench and the diagnostics look inside")
  elseif(file MATCHES "^host/library/(.*)")
    find_level("${CMAKE_MATCH_1}")
    set(own_level ${level})
    find_level("${header}")
    if(own_level EQUAL -1 OR level EQUAL -1)
      set(broken "each folder of the library needs a level in cmake/check_layers.cmake")
    elseif(level GREATER own_level)
      set(broken "a folder of the library includes only those below it")
    endif()
  endif()
  set(broken "${broken}" PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE files RELATIVE "${ROOT}" "${ROOT}/include/*" "${ROOT}/host/*" "${ROOT}/cuda/*"
                                              "${ROOT}/python/*")
list(FILTER files INCLUDE REGEX "\\.(cpp|hpp|cu|cuh)$")
if(NOT files)
  message(FATAL_ERROR "no source file under ${ROOT}")
endif()
foreach(file IN LISTS files)
  file(STRINGS "${ROOT}/${file}" lines REGEX "^ *# *include *[<\"]")
  foreach(line IN LISTS lines)
    string(REGEX MATCH "[<\"]([^>\"]+)" quoted "${line}")
    set(header "${CMAKE_MATCH_1}")
    judge("${file}" "${header}")
    if(broken)
      message(SEND_ERROR "${file} includes ${header}: ${broken}")
    endif()
  endforeach()

  if(file MATCHES "^(host|cuda)/.*\\.(hpp|cuh)$")
    file(STRINGS "${ROOT}/${file}" lines REGEX "^(struct|class|enum class) [^;<]*{")
    foreach(line IN LISTS lines)
      if(line MATCHES "^[a-z ]+(alignas.[0-9]+. )?([A-Z][A-Za-z]*)")
        if(DEFINED home_of_${CMAKE_MATCH_2})
          message(SEND_ERROR "${CMAKE_MATCH_2} is defined in ${home_of_${CMAKE_MATCH_2}} and in ${file}")
        endif()
        set(home_of_${CMAKE_MATCH_2} "${file}")
      endif()
    endforeach()
  endif()
endforeach()
