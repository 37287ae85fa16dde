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
target_link_libraries(splitlab_base PRIVATE splitlab_muparser splitlab_xxhash)

# The part of base/ that only the readers of matrices and experiments need. It stays out of libsplitlab.so, on
# which every result depends.
set(decoding file_parts.cpp text_file.cpp unpacking.cpp)
list(TRANSFORM decoding PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/base/)
get_target_property(sources splitlab_base SOURCES)
list(REMOVE_ITEM sources ${decoding})
set_property(TARGET splitlab_base PROPERTY SOURCES ${sources})
add_library(splitlab_decoding STATIC ${decoding})
target_include_directories(splitlab_decoding PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/sdk)
target_link_libraries(splitlab_decoding PUBLIC fmt::fmt PRIVATE splitlab_iconv ZLIB::ZLIB)

splitlab_add_layer(protocol STATIC)

include(cmake/worker.cmake)
include(cmake/command_line.cmake)
add_subdirectory(python)
add_subdirectory(compatibility)
