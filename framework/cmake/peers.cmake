# The optional libraries that splitlab is compared with. Each that is found sets PREFIX_FOUND, PREFIX_INCLUDE_DIRS and
# PREFIX_LINK_LIBRARIES; their other flags would define macros that the precompiled header was built without.
option(SPLITLAB_PETSC "Build the solver and the splitting petsc if PETSc is found" ON)
option(SPLITLAB_HYPRE "Build the solver hypre if hypre is found" ON)

find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  # Debian's name for the default MPI, then those of the implementations.
  pkg_search_module(MPI QUIET IMPORTED_TARGET mpi-c ompi-c mpich)
endif()

# Clears PREFIX_FOUND, with a notice, unless `header` compiles with our MPI and its type `scalar` is double. Clusters
# often offer builds for complex numbers or single precision under the same name.
function(splitlab_require_real_doubles prefix header scalar)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  try_compile(suits SOURCE_FROM_CONTENT scalars.cpp "
    #define OMPI_SKIP_MPICXX
    #define MPICH_SKIP_MPICXX
    #include <${header}>
    #include <type_traits>
    static_assert(std::is_same<${scalar}, double>::value, \"it is not built for real doubles\");"
    CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${${prefix}_INCLUDE_DIRS};${MPI_INCLUDE_DIRS}"
    OUTPUT_VARIABLE output NO_CACHE)
  if(NOT suits)
    string(REGEX MATCH "error: [^\n]*" reason "${output}")
    message(WARNING "splitlab is built without ${prefix}. It needs a build for real numbers in double precision, not a "
                    "complex or single-precision one, and for the MPI that pkg-config finds. Of the ${header} in "
                    "'${${prefix}_INCLUDE_DIRS}' the compiler says: ${reason}")
    set(${prefix}_FOUND FALSE PARENT_SCOPE)
  endif()
endfunction()

if(SPLITLAB_PETSC AND MPI_FOUND)
  pkg_check_modules(PETSc QUIET IMPORTED_TARGET PETSc>=3.18)
  if(PETSc_FOUND)
    splitlab_require_real_doubles(PETSc petscsys.h PetscScalar)
  endif()
endif()

if(SPLITLAB_HYPRE AND MPI_FOUND)
  find_path(HYPRE_INCLUDE_DIRS HYPRE_struct_ls.h PATH_SUFFIXES hypre)
  find_library(HYPRE_LINK_LIBRARIES HYPRE)
  if(HYPRE_INCLUDE_DIRS AND HYPRE_LINK_LIBRARIES)
    set(HYPRE_FOUND TRUE)
    splitlab_require_real_doubles(HYPRE HYPRE_utilities.h HYPRE_Complex)
  endif()
endif()

# splitlab_add_peer(NAME PREFIX) builds the current folder as the library NAME-solvers.so, if PREFIX was found.
function(splitlab_add_peer name prefix)
  string(TOUPPER ${name} option)
  if(NOT SPLITLAB_${option} OR NOT ${prefix}_FOUND)
    message(STATUS "${prefix} is absent, unsuitable or switched off: ${name} is left out")
    return()
  endif()
  splitlab_sources(sources .)
  splitlab_add_bundled_plugin(${name}-solvers ${sources})
  target_include_directories(splitlab-${name}-solvers SYSTEM PRIVATE ${${prefix}_INCLUDE_DIRS} ${MPI_INCLUDE_DIRS})
  target_link_libraries(splitlab-${name}-solvers PRIVATE ${${prefix}_LINK_LIBRARIES} ${MPI_LINK_LIBRARIES})
endfunction()
