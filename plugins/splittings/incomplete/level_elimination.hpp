#pragma once

#include <splitlab/linalg/triangular.hpp>

#include "upper_rows.hpp"

namespace splitlab {

/// Or 1, if the row is empty.
template <class T>
double largest_in_row(const Sparse<T>& a, Index row) {
  double largest = 0;
  for (Index k = a.starts()[row]; k < a.starts()[row + 1]; ++k)
    largest = std::max(largest, std::abs(a.values()[k]));
  return largest > 0 ? largest : 1;
}

/// Gaussian elimination, row by row, that drops whatever falls outside a pattern.
template <class T>
class PatternElimination {
 public:
  PatternElimination(const Sparse<T>& a, std::int64_t level, bool modified, bool hermitian)
      : a_(a),
        pattern_(pattern_of_level(a.starts(), a.indices(), level)),
        modified_(modified),
        hermitian_(hermitian),
        inverse_pivots_(a.rows()) {}

  /// Factorises A + shift diag(A), where a zero on the diagonal counts as its row's largest entry. Stops, and
  /// returns false, as soon as accept(row, pivot, diagonal entry) does.
  template <class Accept>
  bool factorise(double shift, Accept accept) {
    const auto order = static_cast<Index>(a_.rows());
    const Indices &starts = pattern_.starts, &columns = pattern_.columns;
    values_.assign(columns.size(), T(0));
    Indices pivot_place(order), place_in_row(order, -1);
    for (Index row = 0; row < order; ++row) {
      for (Index k = starts[row]; k < starts[row + 1]; ++k) place_in_row[columns[k]] = k;
      for (Index k = a_.starts()[row]; k < a_.starts()[row + 1]; ++k)
        values_[place_in_row[a_.indices()[k]]] = a_.values()[k];
      T& pivot = values_[pivot_place[row] = place_in_row[row]];
      const T diagonal = pivot != T(0) ? pivot : largest_in_row(a_, row);
      pivot += shift * diagonal;
      T dropped = 0;
      for (Index k = starts[row]; k < pivot_place[row]; ++k) {
        const Index above = columns[k];
        const T multiplier = values_[k] * inverse_pivots_[above];
        for (Index j = pivot_place[above] + 1; j < starts[above + 1]; ++j) {
          const Index place = place_in_row[columns[j]];
          (place >= starts[row] ? values_[place] : dropped) -= multiplier * values_[j];
        }
      }
      if (modified_) pivot += hermitian_ ? std::real(dropped) : dropped;
      if (!accept(row, pivot, diagonal)) return false;
      inverse_pivots_[row] = 1.0 / pivot;
    }
    return true;
  }

  std::size_t entries() const { return values_.size(); }

  /// Its sweeps are made for short rows.
  TriangularProduct<T> product() && {
    const Sparse<T> both(a_.rows(), std::move(pattern_.starts), std::move(pattern_.columns),
                         std::move(values_));
    return {both, Vector<T>(inverse_pivots_.data(), inverse_pivots_.size(), false), both};
  }

  /// L is copied out, and U closes up in place.
  Factors<T> factors() && {
    Factors<T> factors{
        .upper = {std::move(pattern_.starts), std::move(pattern_.columns), std::move(values_)}};
    GrowingRows<T>&lower = factors.lower, &upper = factors.upper;
    lower.reserve(a_.rows(), static_cast<double>(upper.values.size()));
    Index kept = 0;
    for (Index row = 0, k = 0; row < static_cast<Index>(a_.rows()); ++row) {
      for (; upper.columns[k] < row; ++k) {
        lower.columns.push_back(upper.columns[k]);
        lower.values.push_back(upper.values[k] * inverse_pivots_[upper.columns[k]]);
      }
      lower.starts.push_back(static_cast<Index>(lower.columns.size()));
      for (++k; k < upper.starts[row + 1]; ++k, ++kept) {
        upper.columns[kept] = upper.columns[k];
        upper.values[kept] = upper.values[k] * inverse_pivots_[row];
      }
      upper.starts[row + 1] = kept;
    }
    upper.columns.resize(kept);
    upper.values.resize(kept);
    factors.inverse_pivots = std::move(inverse_pivots_);
    return factors;
  }

 private:
  const Sparse<T>& a_;
  Pattern pattern_;
  bool modified_;
  bool hermitian_;
  std::vector<T> values_;
  std::vector<T> inverse_pivots_;
};

/// The same for a Hermitian matrix, in half the time and memory.
template <class T>
class HermitianElimination {
 public:
  HermitianElimination(const Sparse<T>& a, std::int64_t level, bool modified)
      : a_(a), level_(level), modified_(modified) {}

  template <class Accept>
  bool factorise(double shift, Accept accept) {
    UpperRows<T> rows(a_, expected_entries(a_.values().size(), level_) / 2);
    std::vector<double> dropped(modified_ ? a_.rows() : 0);
    for (Index row = 0; row < static_cast<Index>(a_.rows()); ++row) {
      const double given = std::real(a_.at(row, row)),
                   diagonal = given != 0 ? given : largest_in_row(a_, row);
      double pivot = given + shift * diagonal - rows.eliminate(row);
      std::erase_if(rows.columns, [&](Index column) {
        if (rows[column].level <= level_) return false;
        if (modified_) {
          for (const Index end : {row, column}) dropped[end] += std::real(rows[column].value);
        }
        return true;
      });
      if (modified_) pivot += dropped[row];
      if (!accept(row, pivot, diagonal)) return false;
      rows.keep(row, pivot);
    }
    factors_ = std::move(rows.factors);
    return true;
  }

  std::size_t entries() const { return factors_.entries(); }
  Factors<T> factors() && { return std::move(factors_); }

 private:
  const Sparse<T>& a_;
  std::int64_t level_;
  bool modified_;
  Factors<T> factors_;
};

}  // namespace splitlab
