#include <splitlab/linalg/saddle_system.hpp>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/backward_error.hpp>
#include <splitlab/linalg/factorisation.hpp>

// Extracts the blocks of a saddle-point matrix, assembles them again, and checks what methods assume of them.
namespace splitlab {
namespace {

/// Entries that agree to this relative accuracy are taken as equal, since files are written with limited
/// precision.
constexpr double block_rounding = 1e-12;

template <class T>
double largest_block_entry(const Sparse<T>& block) {
  double largest = 0;
  for (const T& value : block.values()) largest = std::max(largest, std::abs(value));
  return largest;
}

/// Appends the nonzero entries of factor times `block` to `entries`, at the given rows and columns of the
/// whole.
template <class T>
void place_block(double factor, const Sparse<T>& block, const Indices& rows, const Indices& columns,
                 std::vector<Entry<T>>& entries) {
  block.for_each([&](Index row, Index column, T value) {
    if (value != T{}) entries.push_back({rows[row], columns[column], factor * value});
  });
}

/// The block times `factor`, without its stored zeros.
template <class T>
Sparse<T> without_zeros(double factor, const Sparse<T>& block) {
  return combine<T>(factor, block, 0, {block.rows(), block.columns(), {}});
}

/// True if every row of the block sums to `sum`, to within the rounding of its entries.
template <class T>
bool rows_sum_to(const Sparse<T>& block, T sum) {
  const Vector<T> ones(block.columns(), arma::fill::ones);
  return backward_error<T>(block, Vector<T>(block.rows()).fill(sum), ones).error <= block_rounding;
}

/// True if a row of [A, B] has no nonzero entry off the diagonal.
template <class T>
bool is_dirichlet_row(const SaddleSystem<T>& system, Index row) {
  const auto nonzeros = [row](const Sparse<T>& block) {
    const auto values = block.values().begin();
    return std::count_if(values + block.starts()[row], values + block.starts()[row + 1],
                         [](T value) { return value != T{}; });
  };
  return nonzeros(system.b) == 0 && nonzeros(system.a) == 1 && system.a.at(row, row) != T{};
}

/// Scales each row to length 1.
template <class T>
Sparse<T> with_unit_rows(const Sparse<T>& matrix) {
  std::vector<double> lengths(matrix.rows());
  matrix.for_each(
      [&](Index row, Index, T value) { lengths[row] = std::hypot(lengths[row], std::abs(value)); });
  std::vector<T> values;
  values.reserve(matrix.values().size());
  matrix.for_each(
      [&](Index row, Index, T value) { values.push_back(value == T{} ? value : value / lengths[row]); });
  return {matrix.columns(), matrix.starts(), matrix.indices(), std::move(values)};
}

/// Finds a row of `wide` that is a combination of the others, by inverse iteration on the Gram matrix of the
/// rows. The result is empty if there is none.
template <class T>
std::optional<std::size_t> dependent_row(const Sparse<T>& wide) {
  const Sparse<T> rows = with_unit_rows(wide);
  const Sparse<T> columns = rows.adjoint();
  // Dense columns would make the Gram matrix dense. Such a system is not checked here, and is left to the
  // iteration's own safeguards.
  double fill = 0;
  for (std::size_t j = 0; j < columns.rows(); ++j)
    fill += std::pow(columns.starts()[j + 1] - columns.starts()[j], 2);
  if (fill > 1e7 + 200 * static_cast<double>(rows.values().size())) return std::nullopt;

  const auto inverse = cholesky(combine(1, product(rows, columns), 1e-12, Sparse<T>::identity(rows.rows())));
  Vector<T> x = random_vector<T>(rows.rows());
  for (int step = 0; step < 6; ++step) {
    x = (*inverse)(x);
    scale(1 / norm(x), x, x);
  }
  // Below this singular value the Schur complement is singular to working precision.
  if (norm(columns(x)) > 1e-8) return std::nullopt;
  return std::ranges::max_element(x, {}, [](T entry) { return std::abs(entry); }) - x.begin();
}

}  // namespace

template <class T>
SaddleSystem<T> SaddleSystem<T>::from_matrix(const Sparse<T>& matrix, SaddleLayout layout) {
  SaddleSystem system = from_any_matrix(matrix, std::move(layout));
  system.require_adjoint_blocks();
  return system;
}

template <class T>
SaddleSystem<T> SaddleSystem<T>::from_any_matrix(const Sparse<T>& matrix, SaddleLayout layout) {
  SaddleSystem system;
  system.layout = std::move(layout);
  const auto& [first, second] = system.layout;
  system.a = matrix.submatrix(first, first);
  system.b = matrix.submatrix(first, second);
  system.e = system.b.adjoint();
  const Sparse<T> lower_left = matrix.submatrix(second, first);
  // The sign is that with which the two blocks agree best. An entry that only one of them has adds 0.
  double agreement = 0;
  lower_left.for_each([&](Index row, Index column, T value) {
    const T mirrored = system.e.at(row, column);
    agreement += std::abs(value + mirrored) - std::abs(value - mirrored);
  });
  system.sign = agreement >= 0 ? 1 : -1;
  const double gap = largest_block_entry(combine(1, lower_left, -system.sign, system.e));
  if (gap > block_rounding * largest_block_entry(lower_left)) system.lower = scaled(system.sign, lower_left);
  system.d = without_zeros(-system.sign, matrix.submatrix(second, second));
  system.d_annihilates_constants = !system.has_zero_block() && rows_sum_to(system.d, T{});
  // The constant vector is an eigenvector of D if all rows of D have the same sum.
  const bool same_sums = system.d_annihilates_constants || rows_sum_to(system.d, system.d.at(0, 0));
  if (largest_block_entry(system.b) > 0 && rows_sum_to(system.b, T{}) && same_sums)
    system.constant_pressure.emplace(second.size()).fill(1 / std::sqrt(static_cast<double>(second.size())));
  return system;
}

template <class T>
Sparse<T> SaddleSystem<T>::matrix() const {
  std::vector<Entry<T>> entries;
  entries.reserve(a.values().size() + 2 * b.values().size() + d.values().size());
  place_block(1, a, layout.first, layout.first, entries);
  place_block(1, b, layout.first, layout.second, entries);
  place_block(sign, lower_block(), layout.second, layout.first, entries);
  place_block(-sign, d, layout.second, layout.second, entries);
  return {velocities() + pressures(), velocities() + pressures(), entries};
}

template <class T>
SaddleSystem<T> SaddleSystem<T>::augmented(double weight) const {
  if (exact_constraints().is_zero()) throw Unsupported("the augmented form needs a zero (2,2) block");
  SaddleSystem system = *this;
  system.a = combine(1, a, weight, penalty());
  system.gamma += weight;
  return system;
}

template <class T>
Sparse<T> SaddleSystem<T>::original_a() const {
  return gamma == 0 ? a : combine(1, a, -gamma, penalty());
}

template <class T>
Vector<T> SaddleSystem<T>::exact_constraints() const {
  Vector<T> is_exact(pressures(), arma::fill::ones);
  d.for_each([&](Index row, Index, T) { is_exact[row] = 0; });
  return is_exact;
}

template <class T>
Sparse<T> SaddleSystem<T>::penalty() const {
  if (has_zero_block()) return product(b, lower_block());
  return product(b,
                 without_zeros(1, product(Sparse<T>::diagonal_matrix(exact_constraints()), lower_block())));
}

template <class T>
double SaddleSystem<T>::first_block_sign() const {
  bool has_negative = false;
  for (Index row = 0; row < std::ssize(layout.first); ++row) {
    if (is_dirichlet_row(*this, row)) continue;
    const double entry = std::real(a.at(row, row));
    if (entry > 0) return 1;
    has_negative = has_negative || entry < 0;
  }
  return has_negative ? -1 : 1;
}

template <class T>
Vector<T> SaddleSystem<T>::first_row_signs() const {
  Vector<T> signs(velocities(), arma::fill::value(first_block_sign()));
  for (Index row = 0; row < std::ssize(layout.first); ++row) {
    if (is_dirichlet_row(*this, row)) signs[row] = std::real(a.at(row, row)) < 0 ? -1 : 1;
  }
  return signs;
}

template <class T>
void SaddleSystem<T>::split(const Vector<T>& y, Vector<T>& u, Vector<T>& p) const {
  for (std::size_t i = 0; i < velocities(); ++i) u[i] = y[layout.first[i]];
  for (std::size_t i = 0; i < pressures(); ++i) p[i] = y[layout.second[i]];
}

template <class T>
void SaddleSystem<T>::join(const Vector<T>& u, const Vector<T>& p, Vector<T>& y) const {
  for (std::size_t i = 0; i < velocities(); ++i) y[layout.first[i]] = u[i];
  for (std::size_t i = 0; i < pressures(); ++i) y[layout.second[i]] = p[i];
}

template <class T>
void SaddleSystem<T>::split_rhs(const Vector<T>& rhs, Vector<T>& f, Vector<T>& g) const {
  split(rhs, f, g);
  if (sign < 0) scale(sign, g, g);
}

template <class T>
Vector<T> SaddleSystem<T>::joined(const Vector<T>& u, const Vector<T>& p) const {
  Vector<T> y(velocities() + pressures());
  join(u, p, y);
  return y;
}

template <class T>
void SaddleSystem<T>::require_adjoint_blocks() const {
  if (!lower) return;
  throw Unsupported(
      "with blocks of {} and {} unknowns the matrix is not of the saddle-point form that the method needs: "
      "its (2,1) block is not plus or minus the adjoint of its (1,2) block; gmres with the splitting block "
      "does not need that",
      velocities(), pressures());
}

template <class T>
void SaddleSystem<T>::require_full_rank() const {
  if (independent) return;
  // The test is on the second block row, with its columns equilibrated. If the pressure is free up to a
  // constant, one constraint is redundant by design, so the last one is left out.
  const SaddleLayout blocks = SaddleLayout::contiguous(velocities(), velocities() + pressures());
  const Indices constraints = SaddleLayout::contiguous(pressures(), pressures()).first;
  std::vector<Entry<T>> entries;
  place_block(1, with_unit_rows(b).adjoint(), constraints, blocks.first, entries);
  place_block(1, with_unit_rows(d).adjoint(), constraints, blocks.second, entries);
  const std::size_t kept = pressures() - (null_pressure() != nullptr ? 1 : 0);
  std::erase_if(entries, [kept](const Entry<T>& entry) { return entry.row >= static_cast<Index>(kept); });
  if (const auto row = dependent_row(Sparse<T>(kept, velocities() + pressures(), entries))) {
    throw Breakdown(
        "the constraint block is rank-deficient, so the system is singular: row {} is zero or a combination "
        "of other constraints",
        layout.second[*row] + 1);
  }
}

template <class T>
OwnedOperator<T> SaddleSystem<T>::inverse_a() const {
  const bool hermitian = a.is_hermitian();
  try {
    return hermitian ? cholesky(a) : lu(a);
  } catch (const Breakdown&) {
    if (hermitian && first_block_sign() < 0) {
      throw Breakdown(
          "the (1,1) block is negative, not positive definite; negate the system, or use the splitting "
          "block");
    }
    throw Breakdown(
        "the (1,1) block is {}; {}", hermitian ? "indefinite or singular, not positive definite" : "singular",
        gamma == 0 ? "if it is semidefinite, form=augmented mends that" : "a larger gamma may mend that");
  }
}

template <class T>
Sparse<T> saddle_matrix(const Sparse<T>& a, const Sparse<T>& b, const Sparse<T>& d) {
  return SaddleSystem<T>{SaddleLayout::contiguous(a.rows(), a.rows() + d.rows()), a, b, b.adjoint(), d}
      .matrix();
}

template struct SaddleSystem<double>;
template struct SaddleSystem<Complex>;
template Sparse<double> saddle_matrix(const Sparse<double>&, const Sparse<double>&, const Sparse<double>&);
template Sparse<Complex> saddle_matrix(const Sparse<Complex>&, const Sparse<Complex>&,
                                       const Sparse<Complex>&);

}  // namespace splitlab
