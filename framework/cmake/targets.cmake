# How the project's own targets are built. The build tree has the layout of an installation, so that the programs
# find their parts by the same relative paths in both.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD ${SPLITLAB_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)
# Hot loops are marked for vectorisation, so -O3 would add build time and no speed.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()

set(SPLITLAB_PRIVATE_DIR lib/splitlab)
set(SPLITLAB_PLUGIN_DIR lib/splitlab/plugins)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(SPLITLAB_UNITY)
  # This warning is meant for headers, but GCC takes the sources of a unity build for headers too.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endif()
if(SPLITLAB_WERROR)
  add_compile_options(-Werror)
endif()
if(SPLITLAB_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=undefined -O1 -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

# Sets `variable` to the sources in the given folders and their subfolders.
function(splitlab_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Makes each folder of a large target a unit of its own, so that an edit recompiles less.
function(splitlab_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

# Like splitlab_add_plugin, but with the precompiled Armadillo header. The flags must match that header's, so the
# library has no debugging information.
function(splitlab_add_precompiled_plugin name)
  splitlab_add_plugin(${name} ${ARGN})
  target_precompile_headers(${name} REUSE_FROM splitlab_precompiled)
  get_directory_property(usual_options COMPILE_OPTIONS)
  set_target_properties(${name} PROPERTIES COMPILE_OPTIONS "${usual_options}" DEFINE_SYMBOL "")
endfunction()

# Builds a bundled plugin library. It sees the same headers as a user's plugin, except the compatibility layer.
# NAME must end in -problems, -splittings, -strategies or -solvers: runner/plugins/precedence.cpp relies on that.
function(splitlab_add_bundled_plugin name)
  splitlab_add_precompiled_plugin(splitlab-${name} ${ARGN})
  set_target_properties(splitlab-${name} PROPERTIES
    LINK_LIBRARIES splitlab_common
    OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${splitlab_BINARY_DIR}/${SPLITLAB_PLUGIN_DIR})
  set_property(GLOBAL APPEND PROPERTY SPLITLAB_BUNDLED_PLUGINS splitlab-${name})
endfunction()

include(${CMAKE_CURRENT_LIST_DIR}/add_plugin.cmake)
