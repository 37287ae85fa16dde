#include "common/line_matrix.hpp"
#include "copies.hpp"

// Decompositions whose copies are solved by tridiagonal sweeps along the lines of a grid.
namespace splitlab {
namespace {

/// A copy with the term F = M y + C, where M is tridiagonal along one axis and C is a linear function of
/// earlier copies.
class LineCopy final : public Copy<double> {
 public:
  explicit LineCopy(const Sparse<double>& m) : Copy(m.rows()), lines_(m) {}

  /// Adds `matrix` times the copy `earlier` to the term.
  void couple(const Copy<double>& earlier, Sparse<double> matrix) {
    if (matrix.values().empty()) return;
    couplings_.emplace_back(&earlier.value, std::move(matrix));
    wave = std::max(wave, earlier.wave + 1);
    product_.set_size(value.n_elem);
  }

  void evaluate() override {
    lines_.apply(value, term);
    add_couplings(1, term);
  }

  void solve(double tau, const Vector<double>& x) override {
    term = x;
    add_couplings(-tau, term);
    lines_.solve_shifted(tau, term, value);
    recover_term(tau, x, *this);
  }

 private:
  void add_couplings(double factor, Vector<double>& sum) {
    for (const auto& [earlier, matrix] : couplings_) {
      matrix.apply(*earlier, product_);
      axpy(factor, product_, sum);
    }
  }

  LineMatrix lines_;
  /// For each term of C, the value of the earlier copy and the matrix that multiplies it.
  std::vector<std::pair<const Vector<double>*, Sparse<double>>> couplings_;
  Vector<double> product_;
};

/// The axis along which two nodes are neighbours. Throws Unsupported if there is none.
int axis_between(const Grid& grid, Index row, Index column) {
  const auto from = grid.place(std::min(row, column));
  for (int axis = 0; axis < grid.dim; ++axis) {
    auto next = from;
    ++next[axis];
    if (next == grid.place(std::max(row, column))) return axis;
  }
  throw Unsupported("rows {} and {} are coupled, but are not neighbours along an axis", row + 1, column + 1);
}

/// Shares a diagonal entry among the parts of the axes along which the node touches the boundary, or equally
/// among all parts for an inner node.
void share_diagonal(const Grid& grid, Index node, double value,
                    std::vector<std::vector<Entry<double>>>& parts) {
  std::array<double, 3> boundary_weights{};
  for (int axis = 0; axis < grid.dim; ++axis) {
    const std::size_t place = grid.place(node)[axis];
    boundary_weights[axis] =
        ((place == 0 ? 1 : 0) + (place + 1 == grid.nodes(axis) ? 1 : 0)) / std::pow(grid.h(axis), 2);
  }
  const double total = boundary_weights[0] + boundary_weights[1] + boundary_weights[2];
  for (int axis = 0; axis < grid.dim; ++axis)
    parts[axis].push_back(
        {node, node, value * (total > 0 ? boundary_weights[axis] / total : 1.0 / grid.dim)});
}

}  // namespace

Decomposition<double> decompose_mixed(const Problem<double>& problem, const HasCoefficients& k, int dim) {
  Decomposition<double> result{.reported = 0, .favours_parallel = true};
  const auto axis_of = [dim](int m) { return m < dim ? m : 2 * dim - 1 - m; };
  for (int m = 0; m < 2 * dim; ++m) {
    auto copy = std::make_unique<LineCopy>(scaled(0.5, k.term(axis_of(m), axis_of(m))));
    for (int l = m / dim * dim; l < m; ++l) copy->couple(*result.copies[l], k.term(axis_of(m), axis_of(l)));
    result.copies.push_back(std::move(copy));
  }
  result.good_tau = [&problem](bool parallel) {
    return parallel ? balanced_tau(problem) : 4 / definite_range(problem).upper;
  };
  return result;
}

Decomposition<double> decompose_stencil(const Problem<double>& problem, const Grid& grid) {
  const Sparse<double>& a = problem.matrix().entries();
  std::vector<std::vector<Entry<double>>> parts(grid.dim);
  Vector<double> remaining_diagonal = a.diagonal();
  a.for_each([&](Index row, Index column, double value) {
    if (row == column) return;
    auto& part = parts[axis_between(grid, row, column)];
    const double diffusion = -(value + a.at(column, row)) / 2;
    part.push_back({row, column, value});
    part.push_back({row, row, diffusion});
    remaining_diagonal[row] -= diffusion;
  });
  for (Index node = 0; node < static_cast<Index>(a.rows()); ++node)
    share_diagonal(grid, node, remaining_diagonal[node], parts);

  Decomposition<double> result{.reported = 0, .favours_parallel = !a.is_hermitian()};
  for (const auto& part : parts)
    result.copies.push_back(std::make_unique<LineCopy>(Sparse<double>(a.rows(), a.rows(), part)));
  result.good_tau = [&problem](bool /*parallel*/) { return balanced_tau(problem); };
  return result;
}

}  // namespace splitlab
