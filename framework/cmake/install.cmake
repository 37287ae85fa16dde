# The installation, the CMake package that plugins build against, and the Debian package. Every path is relative to
# the prefix, so an installation can be moved.
include(CMakePackageConfigHelpers)

set(package_dir lib/cmake/splitlab)
set(data_dir share/splitlab)
get_property(plugins GLOBAL PROPERTY SPLITLAB_BUNDLED_PLUGINS)

# The files are linked with their final search paths. The installed files are then the built ones byte for byte, so
# both have the same fingerprints and share their stored results.
# CMake would otherwise pad the built files' paths with empty entries, which mean the current directory.
set_target_properties(splitlab splitlab-worker splitlab_sdk splitlab_readers ${plugins} PROPERTIES
  BUILD_WITH_INSTALL_RPATH ON
  INSTALL_RPATH_USE_LINK_PATH ON)
set_property(TARGET splitlab-worker splitlab_readers APPEND PROPERTY INSTALL_RPATH "$ORIGIN")
set_property(TARGET ${plugins} APPEND PROPERTY INSTALL_RPATH "$ORIGIN/..")

set(sdk_targets splitlab_compatibility splitlab_common splitlab_sdk splitlab_settings)
set_target_properties(splitlab_compatibility PROPERTIES EXPORT_NAME sdk)
set_target_properties(splitlab_common PROPERTIES EXPORT_NAME common)
set_target_properties(splitlab_sdk PROPERTIES EXPORT_NAME core)
set_target_properties(splitlab_settings PROPERTIES EXPORT_NAME settings)
add_executable(splitlab::splitlab ALIAS splitlab)

# The build tree serves as an installation too.
set(build_package ${PROJECT_BINARY_DIR}/${package_dir})
file(MAKE_DIRECTORY ${build_package})
export(TARGETS splitlab ${sdk_targets} NAMESPACE splitlab:: FILE ${build_package}/targets.cmake)
configure_file(${CMAKE_CURRENT_LIST_DIR}/splitlab-config.cmake ${build_package} COPYONLY)
configure_file(${CMAKE_CURRENT_LIST_DIR}/add_plugin.cmake ${build_package} COPYONLY)
configure_file(${CMAKE_CURRENT_LIST_DIR}/fmt_core.cmake ${build_package} COPYONLY)
write_basic_package_version_file(${build_package}/splitlab-config-version.cmake COMPATIBILITY AnyNewerVersion)
file(CONFIGURE OUTPUT splitlab-config.cmake CONTENT "include(\"@build_package@/splitlab-config.cmake\")\n")
file(COPY_FILE ${build_package}/splitlab-config-version.cmake ${PROJECT_BINARY_DIR}/splitlab-config-version.cmake)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${data_dir})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/experiments ${PROJECT_BINARY_DIR}/${data_dir}/experiments SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/framework/cli/templates ${PROJECT_BINARY_DIR}/${data_dir}/templates SYMBOLIC)
set(candidates ${PROJECT_SOURCE_DIR}/framework/cli/methods/candidates.toml)
file(CREATE_LINK ${candidates} ${PROJECT_BINARY_DIR}/${data_dir}/candidates.toml SYMBOLIC)

if(NOT SPLITLAB_INSTALL)
  return()
endif()

install(TARGETS splitlab ${sdk_targets} EXPORT splitlab
        RUNTIME DESTINATION bin
        LIBRARY DESTINATION ${SPLITLAB_PRIVATE_DIR}
        ARCHIVE DESTINATION ${SPLITLAB_PRIVATE_DIR})
install(TARGETS splitlab-worker splitlab_readers DESTINATION ${SPLITLAB_PRIVATE_DIR})
install(TARGETS ${plugins} DESTINATION ${SPLITLAB_PLUGIN_DIR})
install(DIRECTORY framework/sdk/splitlab ${PROJECT_BINARY_DIR}/include/splitlab DESTINATION include)
install(DIRECTORY plugins/common DESTINATION include/splitlab FILES_MATCHING PATTERN *.hpp)
install(EXPORT splitlab NAMESPACE splitlab:: FILE targets.cmake DESTINATION ${package_dir})
install(FILES ${build_package}/add_plugin.cmake ${build_package}/splitlab-config.cmake
              ${build_package}/splitlab-config-version.cmake ${build_package}/fmt_core.cmake
        DESTINATION ${package_dir})
# The scripts and the benchmarks work on a checkout, so they are not installed.
install(DIRECTORY experiments DESTINATION ${data_dir} FILES_MATCHING PATTERN *.toml PATTERN *.mtx PATTERN *.mtx.gz
        PATTERN benchmarks EXCLUDE)
install(DIRECTORY framework/cli/templates DESTINATION ${data_dir})
install(FILES ${candidates} DESTINATION ${data_dir})
install(DIRECTORY docs DESTINATION share/doc/splitlab)
install(FILES README.md DESTINATION share/doc/splitlab OPTIONAL)
install(FILES framework/cli/completion.bash DESTINATION share/bash-completion/completions RENAME splitlab)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "splitlab" CACHE STRING "The Maintainer field of the Debian package")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
      "Runs declared grids of linear-solver experiments, checks every answer, keeps the
results in SQLite and prints them as tables. Includes the SDK for plugins.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # The SDK's headers include these libraries' headers.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libarmadillo-dev, libfmt-dev")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake (>= 3.25), g++ (>= 4:12), gnuplot-nox | gnuplot, libhdf5-dev, make")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, slurm-client, python3-pandas, python3-scipy, libpython3-dev")
  include(CPack)
endif()
