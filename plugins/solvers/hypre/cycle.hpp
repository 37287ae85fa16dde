#pragma once

#include "struct_system.hpp"

namespace splitlab::hypre {

/// One V-cycle of hypre's PFMG or SMG, with the settings that the solver's parameters give.
class Cycle {
 public:
  /// If `from_zero` is true, each cycle starts from y = 0, as a preconditioner does; otherwise it improves
  /// the y that it is given.
  Cycle(const Context& context, bool from_zero) : is_pfmg_(context.text("method") == "pfmg") {
    solver_ = created(is_pfmg_ ? HYPRE_StructPFMGCreate : HYPRE_StructSMGCreate,
                      is_pfmg_ ? HYPRE_StructPFMGDestroy : HYPRE_StructSMGDestroy, MPI_COMM_SELF);
    HYPRE_StructSolver solver = solver_.get();
    const auto sweeps = [&](const char* when) { return static_cast<HYPRE_Int>(context.integer(when)); };
    (is_pfmg_ ? HYPRE_StructPFMGSetMaxIter : HYPRE_StructSMGSetMaxIter)(solver, 1);
    (is_pfmg_ ? HYPRE_StructPFMGSetTol : HYPRE_StructSMGSetTol)(solver, 0);
    (is_pfmg_ ? HYPRE_StructPFMGSetNumPreRelax : HYPRE_StructSMGSetNumPreRelax)(solver, sweeps("before"));
    (is_pfmg_ ? HYPRE_StructPFMGSetNumPostRelax : HYPRE_StructSMGSetNumPostRelax)(solver, sweeps("after"));
    if (from_zero) (is_pfmg_ ? HYPRE_StructPFMGSetZeroGuess : HYPRE_StructSMGSetZeroGuess)(solver);
    if (!is_pfmg_) return;
    HYPRE_StructPFMGSetRelaxType(solver, relaxation_code(context.text("relaxation")));
    HYPRE_StructPFMGSetRAPType(solver, context.flag("galerkin") ? 0 : 1);
    HYPRE_StructPFMGSetSkipRelax(solver, context.flag("skip") ? 1 : 0);
    if (context.has("weight")) HYPRE_StructPFMGSetJacobiWeight(solver, context.real("weight"));
  }

  static const Names& relaxations() {
    static const Names names = {"weighted-jacobi", "jacobi", "red-black", "red-black-nonsymmetric"};
    return names;
  }

  void set_up(HYPRE_StructMatrix a, HYPRE_StructVector f, HYPRE_StructVector y) const {
    (is_pfmg_ ? HYPRE_StructPFMGSetup : HYPRE_StructSMGSetup)(solver_.get(), a, f, y);
  }

  void apply(HYPRE_StructMatrix a, HYPRE_StructVector f, HYPRE_StructVector y) const {
    (is_pfmg_ ? HYPRE_StructPFMGSolve : HYPRE_StructSMGSolve)(solver_.get(), a, f, y);
    count_solves();
  }

 private:
  /// The number by which hypre knows one of relaxations().
  static HYPRE_Int relaxation_code(const std::string& name) {
    constexpr std::array<HYPRE_Int, 4> codes = {1, 0, 2, 3};
    return codes.at(std::ranges::find(relaxations(), name) - relaxations().begin());
  }

  bool is_pfmg_;
  Owned<HYPRE_StructSolver> solver_;
};

}  // namespace splitlab::hypre
