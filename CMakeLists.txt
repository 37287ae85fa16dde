cmake_minimum_required(VERSION 3.25)
project(splitlab VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A workbench for iterative methods for linear systems")

option(SPLITLAB_TESTS "Build the test suite" ${PROJECT_IS_TOP_LEVEL})
option(SPLITLAB_INSTALL "Add the rules that install and package splitlab" ${PROJECT_IS_TOP_LEVEL})
option(SPLITLAB_UNITY "Compile each target's files together: a faster clean build, a slower rebuild" ON)
option(SPLITLAB_WERROR "Treat compiler warnings as errors" OFF)
option(SPLITLAB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(framework/cmake/targets.cmake)
include(framework/cmake/dependencies.cmake)
include(framework/cmake/peers.cmake)

add_subdirectory(framework)
add_subdirectory(plugins)
add_subdirectory(experiments/benchmarks)
include(framework/cmake/install.cmake)

# All that a user needs: everything but the tests.
get_property(bundled_plugins GLOBAL PROPERTY SPLITLAB_BUNDLED_PLUGINS)
add_custom_target(splitlab-product)
add_dependencies(splitlab-product splitlab splitlab-worker splitlab_compatibility ${bundled_plugins})
if(TARGET splitlab-python)
  add_dependencies(splitlab-product splitlab-python)
endif()

if(SPLITLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
