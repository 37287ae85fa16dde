find_package(doctest REQUIRED)

add_library(test_main OBJECT support/main.cpp)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_main PUBLIC doctest::doctest)
target_compile_definitions(test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

add_library(test_host STATIC support/solve.cpp)
target_include_directories(test_host PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_host PUBLIC splitlab_host splitlab_common)
target_compile_options(test_host PRIVATE -O0)

# splitlab_add_tests(NAME LIBRARY...) builds the current folder's *_test.cpp into one program, with a CTest test for
# each file.
function(splitlab_add_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(test-${name} ${sources})
  target_link_libraries(test-${name} PRIVATE test_main ${ARGN})
  # The code under test is optimised in its own library; the tests only need to compile fast.
  target_compile_options(test-${name} PRIVATE -O0)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM stem)
    add_test(NAME ${name}/${stem} COMMAND test-${name} --source-file=*/${stem}.cpp)
    set_tests_properties(${name}/${stem} PROPERTIES
      SKIP_RETURN_CODE 77
      TIMEOUT 900
      ENVIRONMENT "SPLITLAB_SOURCE_DIR=${PROJECT_SOURCE_DIR};SPLITLAB_BUILD_DIR=${PROJECT_BINARY_DIR}")
  endforeach()
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt */*/CMakeLists.txt)
foreach(folder IN LISTS folders)
  cmake_path(GET folder PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
