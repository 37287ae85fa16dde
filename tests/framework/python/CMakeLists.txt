# A CTest test for each pytest file. They run in the interpreter that the bridge was built for, or skip themselves.
set(python python3)
if(TARGET splitlab-python)
  get_target_property(python splitlab-python INTERPRETER)
endif()
file(GLOB files CONFIGURE_DEPENDS *_test.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM stem)
  add_test(NAME python/${stem} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run ${python} ${file})
  set_tests_properties(python/${stem} PROPERTIES
    SKIP_RETURN_CODE 77
    TIMEOUT 900
    ENVIRONMENT "SPLITLAB_BUILD_DIR=${PROJECT_BINARY_DIR}")
endforeach()
