#pragma once

#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <HYPRE_struct_ls.h>

#include <splitlab/plugin.hpp>

#include "common/lone_mpi.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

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
inline void check(const char* what) {
  const HYPRE_Int code = HYPRE_GetError();
  HYPRE_ClearAllErrors();
  if (code != 0) throw Breakdown("hypre failed in {} with the error code {}", what, code);
}

/// Starts MPI and hypre, unless they are running.
inline void start_hypre() {
  static bool started = false;
  if (std::exchange(started, true)) return;
#ifdef __SANITIZE_ADDRESS__
  const __lsan::ScopedDisabler mpi_never_frees_its_start_up;
#endif
  int has_mpi = 0;
  MPI_Initialized(&has_mpi);
  keep_mpi_alone();
  if (has_mpi == 0) MPI_Init(nullptr, nullptr);
  HYPRE_Init();
}

/// The matrix of a grid problem in hypre's structured format, and the conversions of vectors to and from that
/// format. hypre works on the whole box, so each node outside the domain gets a row with only a diagonal
/// entry.
class StructSystem {
 public:
  /// If `symmetric` is true and so is A, only half of the stencil is stored. Throws Unsupported unless A
  /// couples only neighbouring nodes of a 2D or 3D grid.
  StructSystem(const Problem<double>& problem, bool symmetric) {
    if (!problem.layout().grid)
      throw Unsupported(
          "hypre's structured solvers need a problem on a grid, with one unknown at each node; for BoomerAMG "
          "use the splitting petsc");
    region_ = &*problem.layout().grid;
    box_ = region_->grid;
    if (box_.dim < 2) throw Unsupported("hypre's structured solvers need two or three dimensions");
    start_hypre();
    HYPRE_ClearAllErrors();
    for (int axis = 0; axis < box_.dim; ++axis)
      upper_corner_[axis] = static_cast<HYPRE_Int>(box_.nodes(axis)) - 1;
    grid_ = created(HYPRE_StructGridCreate, HYPRE_StructGridDestroy, MPI_COMM_SELF, box_.dim);
    HYPRE_StructGridSetExtents(grid_.get(), lower_corner_.data(), upper_corner_.data());
    HYPRE_StructGridAssemble(grid_.get());
    assemble(problem.matrix().entries(), symmetric && problem.matrix().is_hermitian());
    box_values_.resize(box_.size());
    check("assembly");
  }

  HYPRE_StructMatrix matrix() const { return matrix_.get(); }
  /// True if the stencil has more than five points in 2D, or more than seven in 3D.
  bool has_diagonal_neighbours() const { return has_diagonal_neighbours_; }
  /// Makes a vector of hypre's on the box.
  Owned<HYPRE_StructVector> vector() const {
    auto vector = created(HYPRE_StructVectorCreate, HYPRE_StructVectorDestroy, MPI_COMM_SELF, grid_.get());
    HYPRE_StructVectorInitialize(vector.get());
    HYPRE_StructVectorAssemble(vector.get());
    return vector;
  }

  void copy_to_hypre(const Vector<double>& from, HYPRE_StructVector to) {
    std::ranges::fill(box_values_, 0);
    for (std::size_t i = 0; i < from.n_elem; ++i) box_values_[region_->node_of(i)] = from[i];
    HYPRE_StructVectorSetBoxValues(to, lower_corner_.data(), upper_corner_.data(), box_values_.data());
  }

  void copy_from_hypre(HYPRE_StructVector from, Vector<double>& to) {
    HYPRE_StructVectorGetBoxValues(from, lower_corner_.data(), upper_corner_.data(), box_values_.data());
    for (std::size_t i = 0; i < to.n_elem; ++i) to[i] = box_values_[region_->node_of(i)];
  }

 private:
  /// The offset of a stencil point from its node, in the order z, y, x, so that the points of the lower
  /// triangle sort first.
  using Offset = std::array<HYPRE_Int, 3>;

  void assemble(const Sparse<double>& a, bool symmetric) {
    std::map<Offset, std::vector<double>> coefficients;
    // hypre's fast paths need the whole five- or seven-point stencil, even on a box that is one node wide.
    for (int axis = 0; axis < box_.dim; ++axis) {
      Offset offset{};
      for (offset[2 - axis] = -1; offset[2 - axis] <= (symmetric ? 0 : 1); ++offset[2 - axis])
        coefficients[offset].resize(box_.size());
    }
    // The nodes outside the domain keep this diagonal entry, which has the scale of A.
    std::ranges::fill(coefficients[{}], a.at(0, 0));
    a.for_each([&](Index row, Index column, double value) {
      if ((symmetric && column > row) || (value == 0 && column != row)) return;
      const auto from = box_.place(region_->node_of(row)), to = box_.place(region_->node_of(column));
      Offset offset{};
      for (int axis = 0; axis < 3; ++axis) {
        offset[2 - axis] = static_cast<HYPRE_Int>(to[axis]) - static_cast<HYPRE_Int>(from[axis]);
        if (std::abs(offset[2 - axis]) > 1)
          throw Unsupported(
              "hypre's structured solvers need a stencil of neighbouring nodes, without periodic boundaries; "
              "for BoomerAMG use the splitting petsc");
      }
      auto& values = coefficients[offset];
      values.resize(box_.size());
      values[region_->node_of(row)] = value;
    });
    const auto points_along_axes = static_cast<std::size_t>(symmetric ? box_.dim + 1 : 2 * box_.dim + 1);
    has_diagonal_neighbours_ = coefficients.size() > points_along_axes;
    // If the stencil has any diagonal neighbour, those fast paths need all its 9 or 27 points.
    for (int k = 0; has_diagonal_neighbours_ && k < 27; ++k) {
      const Offset offset = {k / 9 - 1, k / 3 % 3 - 1, k % 3 - 1};
      if ((box_.dim == 3 || offset[0] == 0) && (!symmetric || offset <= Offset{}))
        coefficients[offset].resize(box_.size());
    }

    const auto points = static_cast<HYPRE_Int>(coefficients.size());
    stencil_ = created(HYPRE_StructStencilCreate, HYPRE_StructStencilDestroy, box_.dim, points);
    HYPRE_Int entry = 0;
    for (const auto& [offset, values] : coefficients) {
      Offset from_x = {offset[2], offset[1], offset[0]};
      HYPRE_StructStencilSetElement(stencil_.get(), entry++, from_x.data());
    }
    matrix_ = created(HYPRE_StructMatrixCreate, HYPRE_StructMatrixDestroy, MPI_COMM_SELF, grid_.get(),
                      stencil_.get());
    HYPRE_StructMatrixSetSymmetric(matrix(), symmetric ? 1 : 0);
    HYPRE_StructMatrixInitialize(matrix());
    entry = 0;
    for (auto& [offset, values] : coefficients) {
      HYPRE_StructMatrixSetBoxValues(matrix(), lower_corner_.data(), upper_corner_.data(), 1, &entry,
                                     values.data());
      ++entry;
    }
    HYPRE_StructMatrixAssemble(matrix());
  }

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
