#include <splitlab/problem.hpp>

#include <algorithm>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/linalg/factorisation.hpp>

namespace splitlab {
namespace {

template <class T>
struct WithGrid final : MatrixProblem<T>, HasGrid {
  explicit WithGrid(MatrixProblem<T> problem)
      : MatrixProblem<T>(std::move(problem)), region(*this->layout().grid) {}
  const Grid& grid() const override { return region.grid; }
  const Indices* active_nodes() const override { return region.active_nodes_or_null(); }
  const GridRegion& region;
};

template <class T>
struct WithFieldGrids final : MatrixProblem<T>, HasFieldGrids {
  explicit WithFieldGrids(MatrixProblem<T> problem) : MatrixProblem<T>(std::move(problem)) {}
  std::vector<Grid> field_grids() const override {
    std::vector<Grid> grids;
    for (const GridRegion& field : this->layout().field_grids) grids.push_back(field.grid);
    return grids;
  }
};

}  // namespace

template <class T>
std::unique_ptr<Problem<T>> with_grid_capabilities(MatrixProblem<T> problem) {
  const Layout<T>& layout = problem.layout();
  if (layout.grid) return std::make_unique<WithGrid<T>>(std::move(problem));
  if (!layout.field_grids.empty() && std::ranges::all_of(layout.field_grids, &GridRegion::fills_box))
    return std::make_unique<WithFieldGrids<T>>(std::move(problem));
  return std::make_unique<MatrixProblem<T>>(std::move(problem));
}

template <class T>
const Layout<T>& Problem<T>::layout() const {
  if (is_layout_complete_) return layout_;
  if (const auto* on_grid = layout_.grid ? nullptr : capability<HasGrid>(*this)) {
    const Indices* active = on_grid->active_nodes();
    layout_.grid = {on_grid->grid(), active != nullptr ? *active : Indices()};
  }
  if (const auto* on_grids = layout_.field_grids.empty() ? capability<HasFieldGrids>(*this) : nullptr) {
    for (const Grid& grid : on_grids->field_grids()) layout_.field_grids.push_back({grid});
  }
  // A problem may have a grid with several unknowns at each node. No method can use that as a GridRegion.
  if (layout_.grid && layout_.grid->unknowns() != matrix().columns()) layout_.grid.reset();
  if (layout_.null_space.empty()) layout_.null_space = NullSpace<T>(null_vector());
  is_layout_complete_ = true;
  return layout_;
}

template <class T>
Vector<T> Problem<T>::compute_solution() const {
  if (!is_linear()) throw Unsupported("the nonlinear problem has no exact solution to measure an error by");
  const auto inverse = factorise(matrix().entries(), layout().null_space);
  Vector<T> u = (*inverse)(rhs()), r(matrix().rows());
  constexpr int refinements = 2;
  for (int k = 0; k < refinements; ++k) {
    matrix().residual(rhs(), u, r);
    axpy<T>(1, (*inverse)(r), u);
  }
  return u;
}

template <class T>
Measure<T> Problem<T>::measure(const std::string& name, const Vector<T>& /*start*/,
                               const std::function<const Vector<T>&()>& /*exact*/) const {
  throw Unsupported("this problem has no measure {}", name);
}

template <class T>
std::vector<Field> Problem<T>::fields(const Vector<T>& y, const Vector<T>* exact) const {
  const std::optional<GridRegion>& region = layout().grid;
  if (!region || region->grid.dim != 2) return {};
  const Grid& grid = region->grid;
  std::array<std::vector<double>, 2> axes;
  for (int axis = 0; axis < 2; ++axis) {
    for (std::size_t i = 1; i < grid.cells[axis]; ++i)
      axes[axis].push_back(static_cast<double>(i) * grid.h(axis));
  }
  const auto picture = [&](const std::string& name, const Vector<T>* subtracted) {
    std::vector<double> at_nodes(grid.size());
    for (std::size_t k = 0; k < y.n_elem; ++k) {
      at_nodes[region->node_of(k)] = std::real(subtracted != nullptr ? y[k] - (*subtracted)[k] : y[k]);
    }
    return sample_field(name, axes[0], axes[1],
                        [&](std::size_t i, std::size_t j) { return at_nodes[i + j * grid.nodes(0)]; });
  };
  std::vector<Field> pictures = {picture("solution", nullptr)};
  if (exact != nullptr) pictures.push_back(picture("error", exact));
  return pictures;
}

template class Problem<double>;
template class Problem<Complex>;
template std::unique_ptr<Problem<double>> with_grid_capabilities(MatrixProblem<double>);
template std::unique_ptr<Problem<Complex>> with_grid_capabilities(MatrixProblem<Complex>);

}  // namespace splitlab
