#pragma once

#include "struct_system.hpp"

namespace splitlab::hypre {

/// One V-cycle of PFMG or SMG, as the solver's parameters describe it.
class Cycle {
 public:
  /// `from_zero`: each application ignores what its output holds.
  Cycle(const Context& context, bool from_zero) : is_pfmg_(context.text("method") == "pfmg") {
    HYPRE_StructSolver solver = nullptr;
    const auto before = static_cast<HYPRE_Int>(context.integer("before"));
    const auto after = static_cast<HYPRE_Int>(context.integer("after"));
    if (is_pfmg_) {
      HYPRE_StructPFMGCreate(MPI_COMM_SELF, &solver);
      solver_ = {solver, HYPRE_StructPFMGDestroy};
      HYPRE_StructPFMGSetMaxIter(solver, 1);
      HYPRE_StructPFMGSetTol(solver, 0);
      HYPRE_StructPFMGSetNumPreRelax(solver, before);
      HYPRE_StructPFMGSetNumPostRelax(solver, after);
      HYPRE_StructPFMGSetRelaxType(solver, relaxation_code(context.text("relaxation")));
      HYPRE_StructPFMGSetRAPType(solver, context.flag("galerkin") ? 0 : 1);
      HYPRE_StructPFMGSetSkipRelax(solver, context.flag("skip") ? 1 : 0);
      if (context.has("weight")) HYPRE_StructPFMGSetJacobiWeight(solver, context.real("weight"));
      if (from_zero) HYPRE_StructPFMGSetZeroGuess(solver);
    } else {
      HYPRE_StructSMGCreate(MPI_COMM_SELF, &solver);
      solver_ = {solver, HYPRE_StructSMGDestroy};
      HYPRE_StructSMGSetMaxIter(solver, 1);
      HYPRE_StructSMGSetTol(solver, 0);
      HYPRE_StructSMGSetNumPreRelax(solver, before);
      HYPRE_StructSMGSetNumPostRelax(solver, after);
      if (from_zero) HYPRE_StructSMGSetZeroGuess(solver);
    }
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
  static HYPRE_Int relaxation_code(const std::string& name) {
    constexpr std::array<HYPRE_Int, 4> codes = {1, 0, 2, 3};
    return codes.at(std::ranges::find(relaxations(), name) - relaxations().begin());
  }

  bool is_pfmg_;
  Owned<HYPRE_StructSolver> solver_{nullptr, nullptr};
};

}  // namespace splitlab::hypre
