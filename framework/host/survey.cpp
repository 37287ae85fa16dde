#include "host/survey.hpp"

#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/capabilities/series.hpp>

namespace splitlab {
namespace {

/// Searches breadth first from `root` through the unknowns that do not bear `mark` yet, and marks them.
/// Returns the last unknown reached, and the size of the largest level.
template <class T>
std::pair<Index, std::size_t> search_levels(const Sparse<T>& a, Index root, std::vector<char>& marks,
                                            char mark) {
  Indices level = {root}, next;
  marks[root] = mark;
  std::size_t widest = 0;
  for (; !level.empty(); level.swap(next)) {
    widest = std::max(widest, level.size());
    root = level.back();
    next.clear();
    for (const Index row : level) {
      for (Index k = a.starts()[row]; k < a.starts()[row + 1]; ++k) {
        const Index column = a.indices()[k];
        if (marks[column] >= mark) continue;
        marks[column] = mark;
        next.push_back(column);
      }
    }
  }
  return {root, widest};
}

/// The widest level of a breadth-first search from a far corner of the graph of A. Each level cuts the graph
/// in two, so this estimates the order of the largest dense block in a sparse factorisation.
template <class T>
std::size_t separator_size(const Sparse<T>& a) {
  std::vector<char> marks(a.rows());
  std::size_t widest = 0;
  for (Index root = 0; root < static_cast<Index>(a.rows()); ++root) {
    if (marks[root] != 0) continue;
    const Index corner = search_levels(a, root, marks, 1).first;
    widest = std::max(widest, search_levels(a, corner, marks, 2).second);
  }
  return widest;
}

/// The mean over the rows of |row of A - A*| / |row of A|, in the 1-norm.
template <class T>
double mean_asymmetry(const Sparse<T>& a) {
  std::vector<double> whole(a.rows()), skew(a.rows());
  a.for_each([&](Index row, Index, T value) { whole[row] += std::abs(value); });
  combine<T>(1, a, -1, a.adjoint()).for_each([&](Index row, Index, T value) {
    skew[row] += std::abs(value);
  });
  double sum = 0;
  for (std::size_t row = 0; row < a.rows(); ++row) sum += skew[row] < whole[row] ? skew[row] / whole[row] : 1;
  return sum / static_cast<double>(a.rows());
}

template <class T>
bool has_diagonal_of_one_sign(const Operator<T>& a) {
  try {
    const Vector<double> diagonal = arma::real(a.diagonal());
    return arma::all(diagonal > 0) || arma::all(diagonal < 0);
  } catch (const Unsupported&) {
    return false;
  }
}

template <class T>
bool has_saddle_blocks(const Problem<T>& problem) {
  const auto* blocks = capability<HasSaddle<T>>(problem);
  try {
    return blocks != nullptr && blocks->saddle().pressures() <= blocks->saddle().velocities();
  } catch (const Failure&) {
    return false;
  }
}

/// The entries of A, or null if it is known only by its products.
template <class T>
const Sparse<T>* entries_if_any(const Operator<T>& a) {
  try {
    return &a.entries();
  } catch (const Unsupported&) {
    return nullptr;
  }
}

template <class T>
Numbers survey_system(const Problem<T>& problem) {
  const Operator<T>& a = problem.matrix();
  const Layout<T>& layout = problem.layout();
  const auto order = static_cast<double>(a.columns());
  const bool is_square = a.rows() == a.columns(), is_symmetric = is_square && a.is_hermitian();
  const bool has_one_sign = is_square && has_diagonal_of_one_sign(a);
  Numbers facts = {{"unknowns", order},
                   {"linear", problem.is_linear()},
                   {"square", is_square},
                   {"complex", is_complex<T>},
                   {"symmetric", is_symmetric},
                   {"one_sign", has_one_sign},
                   {"maybe_definite", is_symmetric && has_one_sign},
                   {"saddle", is_square && !has_one_sign && has_saddle_blocks(problem)},
                   {"grid", layout.grid ? layout.grid->grid.dim : 0},
                   {"block_size", layout.block_size},
                   {"assembled", true},
                   {"entries", order},
                   {"separator", order},
                   {"asymmetry", is_symmetric ? 0 : 1}};
  if (layout.grid && is_symmetric) {
    // A large stencil is not assembled just to be looked at.
    const double dim = layout.grid->grid.dim;
    facts["entries"] = (2 * dim + 1) * order;
    facts["separator"] = std::pow(order, 1 - 1 / dim);
  } else if (const Sparse<T>* entries = entries_if_any(a)) {
    facts["entries"] = static_cast<double>(entries->values().size());
    if (is_square) facts["separator"] = static_cast<double>(separator_size(*entries));
    if (is_square && !is_symmetric) facts["asymmetry"] = mean_asymmetry(*entries);
  } else {
    facts["assembled"] = 0;
  }
  return facts;
}

}  // namespace

template <class T>
Numbers survey(const Problem<T>& problem) {
  const auto* series = capability<HasSeries<T>>(problem);
  Numbers facts = survey_system(series != nullptr ? series->select(0, {}) : problem);
  facts["systems"] = series != nullptr ? static_cast<double>(series->system_count()) : 1;
  facts["matrices"] = series != nullptr ? static_cast<double>(series->matrix_count()) : 1;
  return facts;
}

template Numbers survey(const Problem<double>&);
template Numbers survey(const Problem<Complex>&);

}  // namespace splitlab
