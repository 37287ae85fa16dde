#pragma once

#include <amd.h>

#include <splitlab/linalg/graph.hpp>

#include "factors.hpp"
#include "matching.hpp"

// The permutations and scalings that ilut applies to A before it factorises it.
namespace splitlab {

/// A new order of the rows, or of the columns, of a matrix. Position k holds the row or column that was
/// at sources[k], multiplied by scales[k].
struct ScaledOrder {
  /// Starts as the identity.
  explicit ScaledOrder(std::size_t order) : sources(order), scales(order, 1.0) {
    std::iota(sources.begin(), sources.end(), 0);
  }

  /// Permutes further: position k takes what was at position order[k].
  void reorder(const Indices& order) {
    const ScaledOrder old = *this;
    for (std::size_t k = 0; k < order.size(); ++k) {
      sources[k] = old.sources[order[k]];
      scales[k] = old.scales[order[k]];
    }
  }

  /// Permutes and scales a vector.
  template <class T>
  void gather(const Vector<T>& original, Vector<T>& permuted) const {
    for (std::size_t k = 0; k < sources.size(); ++k) permuted[k] = scales[k] * original[sources[k]];
  }

  /// Applies the transpose of gather(): scales a vector, and restores the original order.
  template <class T>
  void scatter(const Vector<T>& permuted, Vector<T>& original) const {
    for (std::size_t k = 0; k < sources.size(); ++k) original[sources[k]] = scales[k] * permuted[k];
  }

  ScaledOrder with_inverse_scales() const {
    ScaledOrder result = *this;
    for (double& scale : result.scales) scale = 1 / scale;
    return result;
  }

  Indices sources;
  std::vector<double> scales;
};

/// The map from A to the matrix that is factorised. Entry (i, j) of that matrix is the entry of A at
/// (rows.sources[i], columns.sources[j]), times rows.scales[i] and columns.scales[j].
/// It starts as the identity. The caller scales it first, by match() and normalise_rows() or by
/// normalise_diagonal(), then reorders it, and at last calls applied_to().
struct ScaledPermutation {
  explicit ScaledPermutation(std::size_t order) : rows(order), columns(order) {}

  /// Permutes the rows so that large entries lie on the diagonal, and scales those entries to 1. Returns, in
  /// ascending order, the columns for which no entry was left; there are some only if A is singular.
  template <class T>
  Indices match(const Sparse<T>& a) {
    Matching matching = maximum_product_matching(a);
    rows.scales = std::move(matching.row_scales);
    rows.reorder(matching.row_of_column);
    columns.scales = std::move(matching.column_scales);
    return std::move(matching.unmatched_columns);
  }

  /// Scales each row so that its largest modulus is 1. The columns must not have been permuted yet.
  template <class T>
  void normalise_rows(const Sparse<T>& a) {
    for (std::size_t i = 0; i < a.rows(); ++i) {
      double largest = 0;
      for (Index k = a.starts()[rows.sources[i]]; k < a.starts()[rows.sources[i] + 1]; ++k)
        largest = std::max(largest, std::abs(a.values()[k]) * columns.scales[a.indices()[k]]);
      if (std::isnormal(largest)) rows.scales[i] = 1 / largest;
    }
  }

  /// Scales rows and columns alike, but for the sign, so that the real diagonal of a Hermitian matrix becomes
  /// 1.
  template <class T>
  void normalise_diagonal(const Vector<T>& diagonal) {
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
      columns.scales[i] = 1 / std::sqrt(std::abs(diagonal[i]));
      rows.scales[i] = std::copysign(columns.scales[i], std::real(diagonal[i]));
    }
  }

  /// Reorders rows and columns alike to reduce fill, by approximate minimum degree on the pattern plus its
  /// transpose. The columns must not have been permuted yet.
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

  /// The permuted and scaled matrix.
  template <class T>
  Sparse<T> applied_to(const Sparse<T>& a) const {
    Indices position_of(a.columns());
    for (std::size_t j = 0; j < a.columns(); ++j) position_of[columns.sources[j]] = static_cast<Index>(j);
    RowBuilder<T> result(a.rows(), a.values().size());
    RowEntries<T> row;
    for (std::size_t i = 0; i < a.rows(); ++i) {
      row.clear();
      for (Index k = a.starts()[rows.sources[i]]; k < a.starts()[rows.sources[i] + 1]; ++k) {
        const Index j = position_of[a.indices()[k]];
        row.push_back({j, rows.scales[i] * (a.values()[k] * columns.scales[j])});
      }
      std::ranges::sort(row, {}, &RowEntry<T>::column);
      for (const auto& [column, value] : row) result.add(column, value);
      result.end_row();
    }
    return result.finish(a.columns());
  }

  ScaledOrder rows;
  ScaledOrder columns;
};

}  // namespace splitlab
