#pragma once

#include <cstdlib>

namespace splitlab {

/// Configures Open MPI for a single process; call it before MPI starts. Such a process needs no daemon, no
/// network and no search for devices, must not join the MPI of a Slurm job, and leaves the reporting of
/// crashes to the worker.
inline void keep_mpi_alone() {
  setenv("OMPI_MCA_ess", "singleton", 1);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_pml", "ob1", 1);
  setenv("OMPI_MCA_btl", "self", 1);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 1);
  setenv("OMPI_MCA_opal_signal", "", 1);
}

}  // namespace splitlab
