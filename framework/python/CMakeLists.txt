# The package `splitlab`, which needs no building, and the bridge that runs Python plugins in a worker.
set(package_dir lib/python3/dist-packages)
foreach(folder python ${package_dir})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/splitlab ${PROJECT_BINARY_DIR}/${folder}/splitlab SYMBOLIC)
endforeach()
if(SPLITLAB_INSTALL)
  install(DIRECTORY splitlab DESTINATION ${package_dir} PATTERN __pycache__ EXCLUDE)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/experiments/examples/python DESTINATION share/splitlab/experiments/examples
          FILES_MATCHING PATTERN *.py PATTERN __pycache__ EXCLUDE)
endif()

set(bridge_dir ${SPLITLAB_PRIVATE_DIR}/python)
set(SPLITLAB_PYTHON "" CACHE STRING "The interpreter to build the bridge for; empty: the first that suits; OFF: none")
find_path(SPLITLAB_pybind11_INCLUDE pybind11/pybind11.h)

# The first python3 on the PATH is often not the one with NumPy and the headers, so probe.py tries each in turn.
if(SPLITLAB_PYTHON STREQUAL "")
  string(REPLACE ":" ";" candidates "$ENV{PATH}:/usr/bin")
  list(TRANSFORM candidates APPEND /python3)
elseif(SPLITLAB_PYTHON)
  set(candidates ${SPLITLAB_PYTHON})
endif()
foreach(candidate IN LISTS candidates)
  execute_process(COMMAND ${candidate} ${CMAKE_CURRENT_SOURCE_DIR}/probe.py ${SPLITLAB_pybind11_INCLUDE}
                  OUTPUT_VARIABLE facts ERROR_VARIABLE reason RESULT_VARIABLE status)
  if(status EQUAL 0)
    break()
  elseif(SPLITLAB_PYTHON)
    message(FATAL_ERROR "No bridge can be built for ${SPLITLAB_PYTHON}: ${reason} (${status})")
  endif()
endforeach()
if(NOT status EQUAL 0)
  message(STATUS "Python plugins are left out: they need Python 3.11 or later with its headers, NumPy and pybind11")
  file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/${bridge_dir})
  return()
endif()
list(POP_FRONT facts interpreter suffix)
message(STATUS "Python plugins are built for ${interpreter}")

# The bridge is not linked to libpython, because the worker loads that of the interpreter which the user has chosen.
splitlab_add_numerical_layer(splitlab-python MODULE bridge)
target_link_libraries(splitlab-python PRIVATE splitlab_sdk)
target_include_directories(splitlab-python SYSTEM PRIVATE ${facts})
set_target_properties(splitlab-python PROPERTIES
  PREFIX ""
  OUTPUT_NAME bridge
  SUFFIX ${suffix}
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON
  BUILD_WITH_INSTALL_RPATH ON
  INSTALL_RPATH_USE_LINK_PATH ON
  INSTALL_RPATH "$ORIGIN/.."
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${bridge_dir}
  INTERPRETER ${interpreter})
configure_file(start/start-worker.in ${PROJECT_BINARY_DIR}/${bridge_dir}/start-worker @ONLY)
configure_file(start/start_worker.py ${PROJECT_BINARY_DIR}/${bridge_dir} COPYONLY)
if(SPLITLAB_INSTALL)
  install(TARGETS splitlab-python DESTINATION ${bridge_dir})
  install(PROGRAMS ${PROJECT_BINARY_DIR}/${bridge_dir}/start-worker DESTINATION ${bridge_dir})
  install(FILES start/start_worker.py DESTINATION ${bridge_dir})
endif()
