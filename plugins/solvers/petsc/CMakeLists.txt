splitlab_add_peer(petsc PETSc)

# The sizes of BoomerAMG's levels are read through hypre's headers: see hierarchy_metrics.cpp.
if(TARGET splitlab-petsc-solvers AND HYPRE_FOUND)
  target_include_directories(splitlab-petsc-solvers SYSTEM PRIVATE ${HYPRE_INCLUDE_DIRS})
endif()
