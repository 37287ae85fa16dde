#pragma once

#include <amd.h>

#include <algorithm>
#include <numeric>

#include <splitlab/linalg/graph.hpp>

#include "factors.hpp"
#include "matching.hpp"

namespace splitlab {

/// The rows or the columns of a matrix in a new order, each with a factor.
struct Side {
  static Side unchanged(std::size_t order) {
    Side side{Indices(order), std::vector<double>(order, 1.0)};
    std::iota(side.sources.begin(), side.sources.end(), 0);
    return side;
  }

  /// Place k takes what was at order[k].
  void reorder(const Indices& order) {
    const Side old = *this;
    for (std::size_t k = 0; k < order.size(); ++k) {
      sources[k] = old.sources[order[k]];
      scales[k] = old.scales[order[k]];
    }
  }

  template <class T>
  void gather(const Vector<T>& original, Vector<T>& arranged) const {
    for (std::size_t k = 0; k < sources.size(); ++k) arranged[k] = scales[k] * original[sources[k]];
  }
  template <class T>
  void scatter(const Vector<T>& arranged, Vector<T>& original) const {
    for (std::size_t k = 0; k < sources.size(); ++k) original[sources[k]] = scales[k] * arranged[k];
  }

  Side with_inverse_scales() const {
    Side side = *this;
    for (double& scale : side.scales) scale = 1 / scale;
    return side;
  }

  Indices sources;
  std::vector<double> scales;
};

/// What is factorised in place of A: its entry (i, j) is that of A at (rows.sources[i], columns.sources[j]),
/// times both scales.
struct Arrangement {
  explicit Arrangement(std::size_t order) : rows(Side::unchanged(order)), columns(rows) {}

  /// Puts large entries on the diagonal. Returns the columns that got none.
  template <class T>
  Indices match(const Sparse<T>& a) {
    std::vector<double> moduli(a.values().size());
    std::ranges::transform(a.values(), moduli.begin(), [](T value) { return std::abs(value); });
    Matching matching = maximum_product_matching(a.starts(), a.indices(), std::move(moduli));
    rows.scales = std::move(matching.row_scales);
    rows.reorder(matching.row_of_column);
    columns.scales = std::move(matching.column_scales);
    return std::move(matching.unmatched_columns);
  }

  /// Makes each row's largest modulus 1. The columns must still be in their places.
  template <class T>
  void normalise_rows(const Sparse<T>& a) {
    for (std::size_t i = 0; i < a.rows(); ++i) {
      double largest = 0;
      for (Index k = a.starts()[rows.sources[i]]; k < a.starts()[rows.sources[i] + 1]; ++k)
        largest = std::max(largest, std::abs(a.values()[k]) * columns.scales[a.indices()[k]]);
      if (std::isnormal(largest)) rows.scales[i] = 1 / largest;
    }
  }

  /// Makes a real diagonal 1, by scales that differ at most in sign.
  template <class T>
  void normalise_diagonal(const Vector<T>& diagonal) {
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
      columns.scales[i] = 1 / std::sqrt(std::abs(diagonal[i]));
      rows.scales[i] = std::copysign(columns.scales[i], std::real(diagonal[i]));
    }
  }

  /// Approximate minimum degree on the pattern plus its transpose. The columns must still be in their places.
  template <class T>
  void order_by_minimum_degree(const Sparse<T>& a) {
    if (a.indices().empty()) return;
    Graph pattern;
    pattern.targets.reserve(a.indices().size());
    for (const Index source : rows.sources) {
      const RowView<T> row = row_of(a, source);
      pattern.targets.insert(pattern.targets.end(), row.columns, row.columns + row.size);
      pattern.end_node();
    }
    Indices order(a.rows());
    if (amd_order(pattern.size(), pattern.starts.data(), pattern.targets.data(), order.data(), nullptr,
                  nullptr) < AMD_OK)
      throw std::bad_alloc();
    rows.reorder(order);
    columns.reorder(order);
  }

  /// Moves the given columns of A, which must be in ascending order, to the end, each with the row that meets
  /// it on the diagonal.
  void move_to_end(const Indices& columns_of_a) {
    Indices order(columns.sources.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_partition(
        order, [&](Index k) { return !std::ranges::binary_search(columns_of_a, columns.sources[k]); });
    rows.reorder(order);
    columns.reorder(order);
  }

  template <class T>
  Sparse<T> applied_to(const Sparse<T>& a) const {
    Indices place_of(a.columns());
    for (std::size_t j = 0; j < a.columns(); ++j) place_of[columns.sources[j]] = static_cast<Index>(j);
    RowBuilder<T> result(a.rows(), a.values().size());
    RowEntries<T> row;
    for (std::size_t i = 0; i < a.rows(); ++i) {
      row.clear();
      for (Index k = a.starts()[rows.sources[i]]; k < a.starts()[rows.sources[i] + 1]; ++k) {
        const Index j = place_of[a.indices()[k]];
        row.push_back({j, rows.scales[i] * (a.values()[k] * columns.scales[j])});
      }
      std::ranges::sort(row, {}, &RowEntry<T>::column);
      for (const auto& [column, value] : row) result.add(column, value);
      result.end_row();
    }
    return result.finish(a.columns());
  }

  Side rows;
  Side columns;
};

}  // namespace splitlab
