#include <numeric>

#include <splitlab/linalg/backward_error.hpp>
#include <splitlab/linalg/saddle_system.hpp>

// Finds which unknowns of a saddle-point matrix form each of its two blocks.
namespace splitlab {
namespace {

enum class SaddleBlock : char { unknown, first, second };

/// Assigns the rows with a zero diagonal entry, by a breadth-first search from the rows in `queue`. Such a
/// row is a constraint, or a variable that appears only in constraints. Neither kind is coupled to its own
/// block, so each row goes into the opposite block to that of the row from which it is reached.
template <class T>
void assign_zero_diagonal_rows(const Sparse<T>& matrix, Indices queue, std::vector<SaddleBlock>& blocks) {
  for (std::size_t head = 0; head < queue.size(); ++head) {
    const Index row = queue[head];
    for (Index k = matrix.starts()[row]; k < matrix.starts()[row + 1]; ++k) {
      const Index column = matrix.indices()[k];
      if (blocks[column] != SaddleBlock::unknown || matrix.values()[k] == T{}) continue;
      blocks[column] = blocks[row] == SaddleBlock::first ? SaddleBlock::second : SaddleBlock::first;
      queue.push_back(column);
    }
  }
}

/// Puts each row with a nonzero diagonal entry into the block that `is_first(row)` names, and the other rows
/// where their couplings demand.
template <class T, class IsFirst>
SaddleLayout partition_rows(const Sparse<T>& matrix, const Vector<T>& diagonal, IsFirst is_first) {
  const auto order = static_cast<Index>(matrix.rows());
  std::vector<SaddleBlock> blocks(order, SaddleBlock::unknown);
  Indices seeds;
  for (Index row = 0; row < order; ++row) {
    if (diagonal[row] == T{}) continue;
    blocks[row] = is_first(row) ? SaddleBlock::first : SaddleBlock::second;
    seeds.push_back(row);
  }
  assign_zero_diagonal_rows(matrix, std::move(seeds), blocks);
  for (Index row = order - 1; row >= 0; --row) {
    if (blocks[row] != SaddleBlock::unknown) continue;
    blocks[row] = SaddleBlock::second;
    assign_zero_diagonal_rows(matrix, {row}, blocks);
  }
  SaddleLayout layout;
  for (Index row = 0; row < order; ++row)
    (blocks[row] == SaddleBlock::first ? layout.first : layout.second).push_back(row);
  return layout;
}

/// The partition whose first block has the diagonal entries of the given sign. It also has the Dirichlet
/// rows, which hold only a diagonal entry, because codes write 1 there whatever the sign of the system.
template <class T>
SaddleLayout partition_by_sign(const Sparse<T>& matrix, const Vector<T>& diagonal, double sign) {
  const auto is_dirichlet = [&matrix](Index row) {
    const auto values = matrix.values().begin();
    return std::count_if(values + matrix.starts()[row], values + matrix.starts()[row + 1],
                         [](T value) { return value != T{}; }) == 1;
  };
  return partition_rows(matrix, diagonal,
                        [&](Index row) { return sign * std::real(diagonal[row]) > 0 || is_dirichlet(row); });
}

/// False if the block on `rows` has a nonzero entry in a row whose diagonal entry is zero.
template <class T>
bool may_be_semidefinite(const Sparse<T>& matrix, const Vector<T>& diagonal, const Indices& rows) {
  bool possible = true;
  matrix.submatrix(rows, rows).for_each([&](Index row, Index, T value) {
    possible = possible && (value == T{} || diagonal[rows[row]] != T{});
  });
  return possible;
}

/// The rows with a nonzero diagonal entry form the first block, unless these entries have both signs and
/// those of one sign belong to a second block that is only partly zero.
template <class T>
SaddleLayout blocks_with_zero_diagonal(const Sparse<T>& matrix, const Vector<T>& diagonal) {
  SaddleLayout usual = partition_rows(matrix, diagonal, [](Index) { return true; });
  const SaddleLayout positive = partition_by_sign(matrix, diagonal, 1);
  if (positive.first == usual.first) return usual;
  const SaddleLayout negative = partition_by_sign(matrix, diagonal, -1);
  if (negative.first == usual.first) return usual;

  const auto zeros_in = [&diagonal](const Indices& rows) {
    return std::ranges::count_if(rows, [&](Index row) { return diagonal[row] == T{}; });
  };
  const SaddleLayout& by_sign = zeros_in(positive.first) <= zeros_in(negative.first) ? positive : negative;
  if (!may_be_semidefinite(matrix, diagonal, by_sign.first) ||
      !may_be_semidefinite(matrix, diagonal, by_sign.second))
    return usual;
  // A first block that is not Hermitian is factored by LU, so every method takes it with mixed signs.
  const auto system = SaddleSystem<T>::from_any_matrix(matrix, usual);
  return system.lower || system.a.is_hermitian() ? by_sign : usual;
}

/// The rows with a positive diagonal entry usually form the first block. They form the second, as in a
/// negated system, if they are the fewer and either their block annihilates constants, as a pressure
/// stabilisation does, or the usual choice gives off-diagonal blocks that are not adjoint, as it does when
/// Dirichlet rows are among them.
template <class T>
SaddleLayout blocks_without_zero_diagonal(const Sparse<T>& matrix, const Vector<T>& diagonal) {
  SaddleLayout usual =
      partition_rows(matrix, diagonal, [&](Index row) { return std::real(diagonal[row]) > 0; });
  if (usual.second.empty()) return usual;
  const SaddleLayout negated = partition_by_sign(matrix, diagonal, -1);
  const std::size_t order = negated.second.size();
  if (order == 0 || order >= negated.first.size()) return usual;
  const RowError on_constants = backward_error(matrix.submatrix(negated.second, negated.second),
                                               Vector<T>(order), Vector<T>(order, arma::fill::ones));
  return on_constants.error <= 1e-12 || SaddleSystem<T>::from_any_matrix(matrix, usual).lower ? negated
                                                                                              : usual;
}

}  // namespace

SaddleLayout SaddleLayout::contiguous(std::size_t split, std::size_t order) {
  SaddleLayout layout{Indices(split), Indices(order - split)};
  std::iota(layout.first.begin(), layout.first.end(), 0);
  std::iota(layout.second.begin(), layout.second.end(), static_cast<Index>(split));
  return layout;
}

template <class T>
std::optional<SaddleLayout> find_saddle_layout(const Sparse<T>& matrix) {
  if (matrix.rows() != matrix.columns()) return std::nullopt;
  const Vector<T> diagonal = matrix.diagonal();
  SaddleLayout layout = std::ranges::count(diagonal, T{}) > 0
                            ? blocks_with_zero_diagonal(matrix, diagonal)
                            : blocks_without_zero_diagonal(matrix, diagonal);
  if (layout.first.empty() || layout.second.empty()) return std::nullopt;
  return layout;
}

template std::optional<SaddleLayout> find_saddle_layout(const Sparse<double>&);
template std::optional<SaddleLayout> find_saddle_layout(const Sparse<Complex>&);

}  // namespace splitlab
