#pragma once

#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <HYPRE_struct_ls.h>

#include <array>
#include <memory>

#include <splitlab/problem.hpp>

namespace splitlab::hypre {

/// Owns one of hypre's objects.
template <class Handle>
using Owned = std::shared_ptr<std::remove_pointer_t<Handle>>;

/// Makes one of hypre's objects by `create(arguments..., &handle)`, to be freed by `destroy`.
template <class Handle, class Create, class... Arguments>
Owned<Handle> created(Create create, HYPRE_Int (*destroy)(Handle), Arguments... arguments) {
  Handle handle = nullptr;
  create(arguments..., &handle);
  return {handle, destroy};
}

/// Throws Breakdown if any call to hypre has failed since the last check. `what` names the stage in the
/// message.
void check(const char* what);

/// The matrix of a grid problem in hypre's structured format, and the conversions of vectors to and from that
/// format. hypre works on the whole box, so each node outside the domain gets a row with only a diagonal
/// entry.
class StructSystem {
 public:
  /// If `symmetric` is true and so is A, only half of the stencil is stored. Throws Unsupported unless A
  /// couples only neighbouring nodes of a 2D or 3D grid.
  StructSystem(const Problem<double>& problem, bool symmetric);

  HYPRE_StructMatrix matrix() const { return matrix_.get(); }
  /// True if the stencil has more than five points in 2D, or more than seven in 3D.
  bool has_diagonal_neighbours() const { return has_diagonal_neighbours_; }
  /// Makes a vector of hypre's on the box.
  Owned<HYPRE_StructVector> vector() const;
  void copy_to_hypre(const Vector<double>& from, HYPRE_StructVector to);
  void copy_from_hypre(HYPRE_StructVector from, Vector<double>& to);

 private:
  void assemble(const Sparse<double>& a, bool symmetric);

  Grid box_;
  const GridRegion* region_ = nullptr;
  std::array<HYPRE_Int, 3> lower_corner_{}, upper_corner_{};
  bool has_diagonal_neighbours_ = false;
  /// Workspace for the conversions, with an entry for each node of the box.
  std::vector<double> box_values_;
  Owned<HYPRE_StructGrid> grid_;
  Owned<HYPRE_StructStencil> stencil_;
  Owned<HYPRE_StructMatrix> matrix_;
};

}  // namespace splitlab::hypre
