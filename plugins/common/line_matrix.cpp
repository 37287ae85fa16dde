#include "common/line_matrix.hpp"

#include <ranges>

#include <splitlab/core/errors.hpp>

namespace splitlab {

LineMatrix::LineMatrix(const Sparse<double>& matrix)
    : lower_(matrix.rows()),
      diagonal_(matrix.rows()),
      upper_(matrix.rows()),
      skew_(matrix.rows()),
      inverse_pivots_(matrix.rows()),
      forward_(matrix.rows()),
      backward_(matrix.rows()) {
  for (Index row = 0; row < static_cast<Index>(matrix.rows()); ++row) links_.push_back({row, row, row});
  const auto join = [this](Index first, Index second) {
    Index& after = links_[first].after;
    Index& before = links_[second].before;
    if ((after != first && after != second) || (before != second && before != first))
      throw Unsupported("rows {} and {} do not lie on one line of a tridiagonal part", first + 1, second + 1);
    after = second;
    before = first;
  };
  matrix.for_each([&](Index row, Index column, double value) {
    (column < row ? lower_ : column > row ? upper_ : diagonal_)[row] = value;
    if (row != column) join(std::min(row, column), std::max(row, column));
  });
  interleave_lines();
}

// In the elimination along a line, each row depends on the one before. If the lines are contiguous in memory,
// the rows of several lines are therefore taken in turn, so that the processor can overlap their steps.
void LineMatrix::interleave_lines() {
  constexpr std::size_t lines_at_once = 8;
  const auto is_strided = [](const Link& link) { return link.after > link.row + 1; };
  if (std::ranges::any_of(links_, is_strided)) return;
  std::vector<Link> order;
  order.reserve(links_.size());
  Indices heads;
  for (std::size_t row = 0; row < links_.size(); ++row) {
    if (links_[row].before == links_[row].row) heads.push_back(links_[row].row);
    if (heads.size() < lines_at_once && row + 1 < links_.size()) continue;
    while (!heads.empty()) {
      for (Index& head : heads) {
        order.push_back(links_[head]);
        head = links_[head].after == head ? -1 : head + 1;
      }
      std::erase(heads, -1);
    }
  }
  links_ = std::move(order);
}

void LineMatrix::set_skew(const Vector<double>& skew) {
  for (const auto& [row, before, after] : links_) skew_[row] = after == row ? 0 : skew[row];
  factored_tau_ = 0;
}

void LineMatrix::apply(const Vector<double>& x, Vector<double>& y) const {
  for (const auto& [row, before, after] : links_) {
    const double lower = before == row ? 0 : lower_[row] - skew_[before];
    y[row] = lower * x[before] + diagonal_[row] * x[row] + (upper_[row] + skew_[row]) * x[after];
  }
}

void LineMatrix::factor(double tau) {
  for (const auto& [row, before, after] : links_) {
    const bool first = before == row;
    const double lower = first ? 0 : tau * (lower_[row] - skew_[before]);
    const double pivot = 1 + tau * diagonal_[row] - (first ? 0 : lower * backward_[before]);
    if (pivot == 0) throw Breakdown("E + tau A_a has a zero pivot in row {}", row + 1);
    inverse_pivots_[row] = 1 / pivot;
    forward_[row] = lower * inverse_pivots_[row];
    backward_[row] = tau * (upper_[row] + skew_[row]) * inverse_pivots_[row];
  }
  factored_tau_ = tau;
}

void LineMatrix::solve_shifted(double tau, const Vector<double>& x, Vector<double>& y) {
  if (tau != factored_tau_) factor(tau);
  for (const auto& [row, before, after] : links_)
    y[row] = inverse_pivots_[row] * x[row] - (before == row ? 0 : forward_[row] * y[before]);
  for (const Link& link : std::views::reverse(links_)) y[link.row] -= backward_[link.row] * y[link.after];
}

}  // namespace splitlab
