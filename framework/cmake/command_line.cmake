# The `splitlab` program and the layers that it alone uses.
splitlab_add_layer(store STATIC splitlab_protocol SQLite::SQLite3 nlohmann_json::nlohmann_json)
splitlab_add_layer(experiment STATIC splitlab_protocol splitlab_decoding tomlplusplus::tomlplusplus Boost::headers)
splitlab_add_layer(runner STATIC splitlab_experiment splitlab_store)
splitlab_add_layer(report STATIC splitlab_experiment splitlab_store)
splitlab_compile_by_folder(splitlab_report)

# The database's migration scripts are compiled into the program, in order, as string literals.
file(GLOB scripts CONFIGURE_DEPENDS store/schema-*.sql)
list(SORT scripts COMPARE NATURAL)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
set(literals "")
foreach(script IN LISTS scripts)
  file(READ ${script} sql)
  string(APPEND literals "R\"sql(${sql})sql\",\n")
endforeach()
file(CONFIGURE OUTPUT generated/migrations.inc CONTENT "@literals@" @ONLY)
target_include_directories(splitlab_store PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

# The version and the commit go into a source file of their own, so that a new commit recompiles nothing else.
set(version_source ${CMAKE_CURRENT_BINARY_DIR}/generated/version.cpp)
add_custom_target(splitlab_version
  COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${version_source}
          -P ${CMAKE_CURRENT_LIST_DIR}/write_version.cmake
  BYPRODUCTS ${version_source}
  VERBATIM)
target_sources(splitlab_runner PRIVATE ${version_source})
set_source_files_properties(${version_source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp cli/commands/*.cpp cli/methods/*.cpp)
add_executable(splitlab ${sources})
target_link_libraries(splitlab PRIVATE splitlab_base splitlab_runner splitlab_report Boost::program_options)
set_target_properties(splitlab PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
