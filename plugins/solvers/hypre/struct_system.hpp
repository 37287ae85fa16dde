#pragma once

#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <HYPRE_struct_ls.h>

#include <array>
#include <memory>

#include <splitlab/problem.hpp>

namespace splitlab::hypre {

template <class Handle>
using Owned = std::shared_ptr<std::remove_pointer_t<Handle>>;

/// Makes one of hypre's objects by `create(arguments..., &handle)`, to be freed by `destroy`.
template <class Handle, class Create, class... Arguments>
Owned<Handle> created(Create create, HYPRE_Int (*destroy)(Handle), Arguments... arguments) {
  Handle handle = nullptr;
  create(arguments..., &handle);
  return {handle, destroy};
}

/// Throws Breakdown if a call has failed since the last check.
void check(const char* what);

/// A problem in hypre's structured interface. The nodes of the box that lie outside the domain get rows of
/// their own.
class StructSystem {
 public:
  /// `symmetric`: store half of a symmetric stencil. Unsupported unless A couples only neighbouring nodes.
  StructSystem(const Problem<double>& problem, bool symmetric);

  HYPRE_StructMatrix matrix() const { return matrix_.get(); }
  /// The stencil has more than five points in 2D, or more than seven in 3D.
  bool has_corners() const { return has_corners_; }
  Owned<HYPRE_StructVector> vector() const;
  void put(const Vector<double>& from, HYPRE_StructVector to);
  void get(HYPRE_StructVector from, Vector<double>& to);

 private:
  void assemble(const Sparse<double>& a, bool symmetric);

  Grid box_;
  const GridRegion* region_ = nullptr;
  std::array<HYPRE_Int, 3> first_{}, last_{};
  bool has_corners_ = false;
  std::vector<double> on_box_;
  Owned<HYPRE_StructGrid> grid_;
  Owned<HYPRE_StructStencil> stencil_;
  Owned<HYPRE_StructMatrix> matrix_;
};

}  // namespace splitlab::hypre
