#pragma once

#include <unordered_map>

#include "crout_cholesky.hpp"
#include "pattern.hpp"

// The numerical phase of ILU(k). Both eliminations are used in the same way: ilu.cpp calls factorise(), more
// than once if it is searching for a shift, and then finish().
namespace splitlab {

/// Gustafsson's modification, which adds to each pivot what was dropped from its row.
struct Modification {
  template <class T>
  void apply(T dropped, T& pivot) {
    collapsed_pivots += std::real(1.0 + dropped / pivot) < 0.1 ? 1 : 0;
    pivot += dropped;
  }

  /// The number of pivots that lost over nine tenths of their value. Each tends to give B^-1 A a very large
  /// eigenvalue.
  Index collapsed_pivots = 0;
};

/// Gaussian elimination, row by row, that drops whatever falls outside `pattern`, which is that of
/// ILU(level).
template <class T>
class PatternElimination {
 public:
  PatternElimination(const Sparse<T>& a, Index level, Graph pattern, bool modified, bool hermitian)
      : a_(a),
        level_(level),
        pattern_(std::move(pattern)),
        modified_(modified),
        hermitian_(hermitian),
        inverse_pivots_(a.rows()) {}

  /// Factorises A + shift diag(A), where a zero on the diagonal counts as its row's largest entry. It calls
  /// accept(row, pivot, diagonal entry) for each pivot, and gives up and returns false as soon as that
  /// returns false.
  template <class Accept>
  bool factorise(double shift, Accept accept) {
    const auto order = static_cast<Index>(a_.rows());
    const Indices &starts = pattern_.starts, &columns = pattern_.targets;
    reserve_large(values_, columns.size());
    values_.assign(columns.size(), T(0));
    modification = {};
    long_row_sums_.clear();
    Indices pivot_position(order), position_in_row(order, -1);
    for (Index row = 0; row < order; ++row) {
      for (Index k = starts[row]; k < starts[row + 1]; ++k) position_in_row[columns[k]] = k;
      for (Index k = a_.starts()[row]; k < a_.starts()[row + 1]; ++k)
        values_[position_in_row[a_.indices()[k]]] = a_.values()[k];
      T& pivot = values_[pivot_position[row] = position_in_row[row]];
      const T diagonal = pivot != T(0) ? pivot : row_scale(row_of(a_, row));
      pivot += shift * diagonal;
      T dropped = 0;
      // If a row of U is longer than this, it is quicker to search it for each entry of the current row than
      // to run through all of it.
      const std::int64_t long_row = 64 + std::int64_t{16} * (starts[row + 1] - starts[row]);
      for (Index k = starts[row]; k < pivot_position[row]; ++k) {
        const Index above = columns[k];
        const T multiplier = values_[k] * inverse_pivots_[above];
        const Index begin = pivot_position[above] + 1, end = starts[above + 1];
        if (end - begin > long_row) [[unlikely]] {
          dropped -= multiplier * subtract_long_row(multiplier, begin, end, k + 1, starts[row + 1]);
          continue;
        }
        for (Index j = begin; j < end; ++j) {
          // A position before the start of this row is left over from an earlier row, so the entry is
          // dropped.
          const Index position = position_in_row[columns[j]];
          (position >= starts[row] ? values_[position] : dropped) -= multiplier * values_[j];
        }
      }
      if (modified_) modification.apply(hermitian_ ? std::real(dropped) : dropped, pivot);
      if (!accept(row, pivot, diagonal)) return false;
      inverse_pivots_[row] = 1.0 / pivot;
    }
    return true;
  }

  std::size_t entries() const { return values_.size(); }

  /// Moves the factors into the object that solves with B.
  TriangularProduct<T> finish() {
    const std::size_t order = a_.rows();
    Indices &starts = pattern_.starts, &columns = pattern_.targets;
    if (level_ == 0) {
      const Sparse<T> both(order, std::move(starts), std::move(columns), std::move(values_));
      return {both, Vector<T>(inverse_pivots_.data(), order, false), both};
    }
    // With fill, a copy of both factors would take as long as the elimination. So only L is copied out, and U
    // is compacted in position.
    RowBuilder<T> lower(order, values_.size());
    Index kept = 0;
    for (Index row = 0, k = 0; row < pattern_.size(); ++row) {
      for (; columns[k] < row; ++k) lower.add(columns[k], values_[k] * inverse_pivots_[columns[k]]);
      lower.end_row();
      for (++k; k < starts[row + 1]; ++k, ++kept) {
        columns[kept] = columns[k];
        values_[kept] = values_[k] * inverse_pivots_[row];
      }
      starts[row + 1] = kept;
    }
    columns.resize(kept);
    values_.resize(kept);
    return TriangularProduct<T>::from_unit_factors(
        lower.finish(order), std::move(inverse_pivots_),
        {order, std::move(starts), std::move(columns), std::move(values_)});
  }

  Modification modification;

 private:
  /// Subtracts `multiplier` times a row of U, at the positions [begin, end), from the entries at [first,
  /// last), without a pass over the row of U: a dense one would make the factorisation quadratic. Returns the
  /// sum of the entries of U that fall outside the pattern.
  [[gnu::noinline]] T subtract_long_row(T multiplier, Index begin, Index end, Index first, Index last) {
    const auto [sum, is_new] = long_row_sums_.try_emplace(begin);
    if (is_new) sum->second = std::accumulate(values_.begin() + begin, values_.begin() + end, T(0));
    T outside = sum->second;
    const Index* const columns = pattern_.targets.data();
    for (Index k = first; k < last; ++k) {
      const auto j = std::lower_bound(columns + begin, columns + end, columns[k]) - columns;
      if (j == end || columns[j] != columns[k]) continue;
      values_[k] -= multiplier * values_[j];
      outside -= values_[j];
    }
    return outside;
  }

  const Sparse<T>& a_;
  Index level_;
  Graph pattern_;
  bool modified_;
  bool hermitian_;
  std::vector<T> values_;
  std::vector<T> inverse_pivots_;
  /// The sums of the long rows of U, by the positions at which they begin.
  std::unordered_map<Index, T> long_row_sums_;
};

/// ILU(level) of a Hermitian matrix, which is incomplete Cholesky. It computes only U, and finds the pattern
/// as it goes, so it takes half the time and memory of PatternElimination.
template <class T>
class HermitianElimination {
 public:
  /// `known_pattern` is that of the strict triangle U, if a matrix with the pattern of A has been factorised.
  HermitianElimination(const Sparse<T>& a, Index level, bool modified,
                       std::optional<Graph> known_pattern = {})
      : a_(a), level_(level), modified_(modified), known_pattern_(std::move(known_pattern)) {}

  template <class Accept>
  bool factorise(double shift, Accept accept) {
    CroutCholesky<T> rows(a_.rows(), known_pattern_ ? known_pattern_->targets.size()
                                                    : expected_entries(a_.values().size(), level_) / 2);
    const RowBuilder<T>& upper = rows.factors.upper;
    modification = {};
    levels_.clear();
    if (!known_pattern_) reserve_large(levels_, upper.indices.capacity());
    level_in_row_.assign(a_.rows(), absent);
    columns_.resize(a_.rows() + 1);
    std::vector<double> dropped(modified_ ? a_.rows() : 0);
    // The current row, by columns. Updates outside its pattern are written too, and never read, which is
    // cheaper than testing for them.
    std::vector<T> work(a_.rows());
    for (Index row = 0; row < static_cast<Index>(a_.rows()); ++row) {
      const double given = std::real(a_.at(row, row)),
                   diagonal = given != 0 ? given : row_scale(row_of(a_, row));
      double pivot = given + shift * diagonal;
      const RowView<T> own = row_of(a_, row, row + 1);
      const Updates updates = rows.updates_of(row, pivot);
      const std::span<const Index> columns =
          known_pattern_ ? recall_pattern(row) : find_pattern(own, updates, upper.indices.data());
      for (const Index column : columns) work[column] = 0;
      for (Index k = 0; k < own.size; ++k) work[own.columns[k]] = own.values[k];
      for (const auto [multiplier, begin, end] : updates) {
        for (Index k = begin; k < end; ++k) work[upper.indices[k]] -= multiplier * upper.values[k];
        for (Index k = begin; modified_ && k < end; ++k) {
          if (level_in_row_[upper.indices[k]] != absent) continue;
          for (const Index side : {row, upper.indices[k]})
            dropped[side] -= std::real(multiplier * upper.values[k]);
        }
      }
      if (modified_) modification.apply(dropped[row], pivot);
      if (!accept(row, pivot, diagonal)) return false;
      rows.store_row(row, pivot, columns, [&](Index column) { return RowEntry<T>{column, work[column]}; });
      if (!known_pattern_) {
        for (const Index column : columns) levels_.emplace_back(std::exchange(level_in_row_[column], absent));
      } else if (modified_) {
        for (const Index column : columns) level_in_row_[column] = absent;
      }
    }
    factors_ = std::move(rows.factors);
    return true;
  }

  std::size_t entries() const { return factors_.entries(); }
  TriangularProduct<T> finish() { return factors_.finish(); }

  Modification modification;

 private:
  using Updates = std::span<const typename CroutCholesky<T>::Update>;
  static constexpr Index absent = std::numeric_limits<Index>::max();

  /// Returns the row of the known pattern. Only the modification needs its columns marked in `level_in_row_`.
  std::span<const Index> recall_pattern(Index row) {
    const std::span<const Index> columns = (*known_pattern_)[row];
    if (modified_)
      for (const Index column : columns) level_in_row_[column] = 0;
    return columns;
  }

  /// Returns the columns of the row's pattern in ascending order, and leaves their levels in `level_in_row_`.
  std::span<const Index> find_pattern(RowView<T> own, Updates updates, const Index* columns_of_u) {
    Index *const level_in_row = level_in_row_.data(),
                 *last = std::copy_n(own.columns, own.size, columns_.data());
    for (Index k = 0; k < own.size; ++k) level_in_row[own.columns[k]] = 0;
    const Index* const levels = levels_.data();
    for (const auto [multiplier, begin, end] : updates) {
      // An entry of level l in the updating row makes fill of level base + l, which is kept if l <= spare.
      const Index base = levels[begin - 1] + 1, spare = level_ - base;
      for (Index k = begin; spare >= 0 && k < end; ++k) {
        if (levels[k] > spare) continue;
        // To avoid a branch, the column is always written, but the list grows only if the column is new.
        Index& level = level_in_row[*last = columns_of_u[k]];
        last += level == absent;
        level = std::min(level, base + levels[k]);
      }
    }
    std::sort(columns_.data(), last);
    return {columns_.data(), last};
  }

  const Sparse<T>& a_;
  Index level_;
  bool modified_;
  std::optional<Graph> known_pattern_;
  /// The level of each entry of U.
  Indices levels_;
  /// The level of each column in the current row, or `absent`.
  Indices level_in_row_;
  /// The workspace in which find_pattern() returns its result.
  Indices columns_;
  Factors<T> factors_;
};

}  // namespace splitlab
