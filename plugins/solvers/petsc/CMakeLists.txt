splitlab_add_peer(petsc PETSc)
