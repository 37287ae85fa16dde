#pragma once

#include <cstdlib>

namespace splitlab {

/// Call it before MPI starts. One process needs no daemon, network or search for devices, no part in a Slurm
/// job's MPI, and no crash report but the worker's.
inline void keep_mpi_alone() {
  setenv("OMPI_MCA_ess", "singleton", 1);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_pml", "ob1", 1);
  setenv("OMPI_MCA_btl", "self", 1);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 1);
  setenv("OMPI_MCA_opal_signal", "", 1);
}

}  // namespace splitlab
