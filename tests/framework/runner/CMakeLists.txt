splitlab_add_tests(runner SQLite::SQLite3 fmt::fmt)

splitlab_add_plugin(faulty faulty_solver.cpp)
target_compile_options(faulty PRIVATE -O0 -g1)
set_target_properties(faulty PROPERTIES LIBRARY_OUTPUT_DIRECTORY faulty)

# Two builds of one helper library, and a plugin that finds it in lib/ beside itself.
foreach(steps 2 3)
  add_library(helper-${steps} SHARED fixtures/helper.cpp)
  target_compile_definitions(helper-${steps} PRIVATE STEPS=${steps})
  set_target_properties(helper-${steps} PROPERTIES OUTPUT_NAME helper LIBRARY_OUTPUT_DIRECTORY fixtures/${steps})
endforeach()
splitlab_add_precompiled_plugin(helped fixtures/helped_plugin.cpp)
target_link_libraries(helped PRIVATE helper-2 ${CMAKE_DL_LIBS})
target_link_options(helped PRIVATE LINKER:--enable-new-dtags)
set_target_properties(helped PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY fixtures
  BUILD_WITH_INSTALL_RPATH ON
  INSTALL_RPATH "$ORIGIN/lib")

# The same plugin, with a helper that is named like a part of the C library.
add_library(helper-util SHARED fixtures/helper.cpp)
target_compile_definitions(helper-util PRIVATE STEPS=2)
set_target_properties(helper-util PROPERTIES OUTPUT_NAME util LIBRARY_OUTPUT_DIRECTORY fixtures/util)
splitlab_add_precompiled_plugin(helped-util fixtures/helped_plugin.cpp)
target_link_libraries(helped-util PRIVATE helper-util ${CMAKE_DL_LIBS})
set_target_properties(helped-util PROPERTIES
  OUTPUT_NAME helped
  LIBRARY_OUTPUT_DIRECTORY fixtures/util
  BUILD_WITH_INSTALL_RPATH ON
  INSTALL_RPATH "$ORIGIN/lib")

splitlab_add_precompiled_plugin(namesake fixtures/namesake_plugin.cpp)
target_link_libraries(namesake PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(namesake PROPERTIES LIBRARY_OUTPUT_DIRECTORY fixtures)

add_library(no_locks MODULE fixtures/no_locks.cpp)
target_link_libraries(no_locks PRIVATE ${CMAKE_DL_LIBS})
# It is preloaded into shells too, which have no sanitizer.
set_target_properties(no_locks PROPERTIES LIBRARY_OUTPUT_DIRECTORY fixtures COMPILE_OPTIONS "" LINK_OPTIONS "")

add_dependencies(test-runner faulty helped helped-util helper-3 namesake no_locks)
