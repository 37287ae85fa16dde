# splitlab_add_plugin(NAME SOURCE...) builds NAME.so, a library that splitlab can load.
function(splitlab_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE splitlab::sdk)
  # Debugging information lets splitlab name the file and line of a crash.
  target_compile_options(${name} PRIVATE -g)
  target_link_options(${name} PRIVATE LINKER:--no-undefined)
  set_target_properties(${name} PROPERTIES
    PREFIX ""
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
endfunction()
