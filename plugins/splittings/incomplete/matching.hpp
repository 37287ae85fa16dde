#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// The permutation of the rows that makes the product of the diagonal's moduli largest, and the scales after
/// which those moduli are 1 and no other is larger.
struct Matching {
  /// The row that goes with each column. It is a whole permutation even if some rows could not be matched.
  Indices row_of_column;
  std::vector<double> row_scales;
  std::vector<double> column_scales;
  /// The columns that got a row without an entry in them. Their number is the order less the structural rank.
  Indices unmatched_columns;
};

/// Finds the matching of a square matrix in compressed rows, given the moduli of its entries. Entries of
/// modulus zero are ignored.
Matching maximum_product_matching(const Indices& starts, const Indices& columns, std::vector<double> moduli);

}  // namespace splitlab
