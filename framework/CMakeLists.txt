# Two programs. `splitlab` reads experiment files and owns the database; `splitlab-worker` loads the plugins and
# computes. Only base/ and protocol/ are in both.

# A layer that sees no Armadillo.
function(splitlab_add_layer name type)
  splitlab_sources(sources ${name})
  add_library(splitlab_${name} ${type} ${sources})
  target_include_directories(splitlab_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/sdk)
  target_link_libraries(splitlab_${name} PUBLIC fmt::fmt ${ARGN})
endfunction()

splitlab_add_layer(base OBJECT)
target_link_libraries(splitlab_base PRIVATE splitlab_iconv splitlab_muparser splitlab_xxhash ZLIB::ZLIB)
splitlab_add_layer(protocol STATIC)

include(cmake/worker.cmake)
include(cmake/command_line.cmake)
add_subdirectory(python)
add_subdirectory(version-1)
