# find_package(splitlab) gives the targets splitlab::sdk and splitlab::splitlab, and splitlab_add_plugin().
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(OpenMP COMPONENTS CXX)

include("${CMAKE_CURRENT_LIST_DIR}/fmt_core.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/add_plugin.cmake")
