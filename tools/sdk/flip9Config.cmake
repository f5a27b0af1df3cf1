# find_package(flip9) gives two targets:
#
#   flip9::headers   flip9.h alone, for a program that links the system's d3d9 or loads it at run time
#   flip9::d3d9      the header and the import library: d3d9.lib for MSVC and clang-cl, and d3d9.dll.a for mingw
#
# Every path is relative to this file, so the SDK can be moved.
if(TARGET flip9::d3d9)
  return()
endif()

get_filename_component(_flip9_libraries "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
get_filename_component(_flip9_headers "${_flip9_libraries}/../include" ABSOLUTE)

# The zip has both architectures, and `meson install` has one.
if(CMAKE_SIZEOF_VOID_P EQUAL 4 AND IS_DIRECTORY "${_flip9_libraries}/x32")
  string(APPEND _flip9_libraries "/x32")
elseif(IS_DIRECTORY "${_flip9_libraries}/x64")
  string(APPEND _flip9_libraries "/x64")
endif()

if(MINGW)
  set(_flip9_library "${_flip9_libraries}/d3d9.dll.a")
else()
  set(_flip9_library "${_flip9_libraries}/d3d9.lib")
endif()

if(EXISTS "${_flip9_library}")
  add_library(flip9::headers INTERFACE IMPORTED)
  set_target_properties(flip9::headers PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${_flip9_headers}")
  add_library(flip9::d3d9 UNKNOWN IMPORTED)
  set_target_properties(flip9::d3d9 PROPERTIES IMPORTED_LOCATION "${_flip9_library}"
                                               INTERFACE_LINK_LIBRARIES flip9::headers)
else()
  set(flip9_FOUND FALSE)
  set(flip9_NOT_FOUND_MESSAGE "${_flip9_library} is missing")
endif()

unset(_flip9_headers)
unset(_flip9_libraries)
unset(_flip9_library)
