#pragma once

#include <string_view>
#include <utility>

namespace splitlab {

/// What other libraries call the bundled methods. These names only improve an error message.
inline constexpr std::pair<std::string_view, std::string_view> usual_names[] = {
    {"amg, boomeramg, gamg",
     "algebraic multigrid is the splitting `petsc` with options='-pc_type hypre'; on a grid, use "
     "`multigrid`"},
    {"mg, gmg", "use the splitting `multigrid`"},
    {"pcg", "use the solver `cg`, with a splitting as its preconditioner"},
    {"ic, ic0, icc, ichol",
     "the splitting `ilu` is the incomplete Cholesky factorisation of a symmetric matrix"},
    {"ilu0, iluk, milu", "use the splitting `ilu`, with `level` or `modified`"},
    {"spilu, ilutp", "use the splitting `ilut`"},
    {"lu, cholesky, qr, umfpack", "use the solver `direct`; as a splitting, `inner` with solver=direct"},
    {"gs", "use the splitting `gauss-seidel`"},
    {"sgs", "use the splitting `ssor`"},
    {"none", "the splitting `identity` is no preconditioner"},
    {"asm, schwarz, bjacobi", "use the splitting `subdomains` or `clusters`"},
    {"richardson", "use the solver `two-level`"},
    {"bcgs", "use the solver `bicgstab`"},
    {"lsqr, cgnr", "use the solver `cgls`"}};

}  // namespace splitlab
