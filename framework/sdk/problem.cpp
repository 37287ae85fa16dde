#include <splitlab/problem.hpp>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/linalg/factorisation.hpp>

namespace splitlab {

template <class T>
Vector<T> Problem<T>::compute_solution() const {
  if (!is_linear()) throw Unsupported("the nonlinear problem has no exact solution to measure an error by");
  const auto inverse = factorise(matrix().entries(), null_vector());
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
  const auto* on_grid = dynamic_cast<const HasGrid*>(this);
  if (on_grid == nullptr || on_grid->grid().dim != 2) return {};
  const Grid& grid = on_grid->grid();
  const Indices* active = on_grid->active_nodes();
  if (y.n_elem != (active != nullptr ? active->size() : grid.size())) return {};
  std::array<std::vector<double>, 2> axes;
  for (int axis = 0; axis < 2; ++axis) {
    for (std::size_t i = 1; i < grid.cells[axis]; ++i)
      axes[axis].push_back(static_cast<double>(i) * grid.h(axis));
  }
  const auto picture = [&](const std::string& name, const Vector<T>* subtracted) {
    std::vector<double> at_nodes(grid.size());
    for (std::size_t k = 0; k < y.n_elem; ++k) {
      at_nodes[active != nullptr ? (*active)[k] : k] =
          std::real(subtracted != nullptr ? y[k] - (*subtracted)[k] : y[k]);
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

}  // namespace splitlab
