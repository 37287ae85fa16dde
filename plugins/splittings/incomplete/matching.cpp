// The assignment problem with the costs -log |a_ij|, by shortest augmenting paths: Duff and Koster, On
// algorithms for permuting large entries to the diagonal of a sparse matrix.
#include "matching.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

namespace splitlab {
namespace {

constexpr double unreachable = std::numeric_limits<double>::infinity();
constexpr Index nobody = -1;

/// Keeps dual variables with cost_ij - u_i - v_j >= 0, and = 0 on the matched entries.
class Assignment {
 public:
  Assignment(const Indices& starts, const Indices& columns, const std::vector<double>& costs)
      : starts_(starts),
        columns_(columns),
        costs_(costs),
        order_(static_cast<Index>(starts.size() - 1)),
        u_(order_, unreachable),
        v_(order_, unreachable),
        column_of_(order_, nobody),
        row_of_(order_, nobody) {
    start_duals();
    match_tight_entries();
    for (Index row = 0; row < order_; ++row) {
      if (column_of_[row] == nobody) augment_from(row);
    }
  }

  Matching result() && {
    Matching matching;
    for (Index row = 0, column = 0; row < order_; ++row) {
      if (column_of_[row] != nobody) continue;
      while (row_of_[column] != nobody) ++column;
      row_of_[column] = row;
      matching.unmatched_columns.push_back(column);
    }
    // Along a chain of rows the duals can add up to more than a double's exponent holds.
    constexpr double widest = 300;
    const double middle = (std::ranges::min(u_) + std::ranges::max(u_)) / 2;
    for (double& u : u_) u = std::exp(std::clamp(u - middle, -widest, widest));
    for (double& v : v_) v = std::exp(std::clamp(v + middle, -widest, widest));
    matching.row_of_column = std::move(row_of_);
    matching.row_scales = std::move(u_);
    matching.column_scales = std::move(v_);
    return matching;
  }

 private:
  double reduced_cost(Index row, Index k) const { return costs_[k] - u_[row] - v_[columns_[k]]; }

  void start_duals() {
    for (Index row = 0; row < order_; ++row) {
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k) u_[row] = std::min(u_[row], costs_[k]);
      if (u_[row] == unreachable) u_[row] = 0;
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k)
        v_[columns_[k]] = std::min(v_[columns_[k]], costs_[k] - u_[row]);
    }
    std::ranges::replace(v_, unreachable, 0.0);
  }

  /// The diagonal goes first, so that a tie does not disturb the order.
  void match_tight_entries() {
    for (const bool diagonal_only : {true, false}) {
      for (Index row = 0; row < order_; ++row) {
        for (Index k = starts_[row]; k < starts_[row + 1] && column_of_[row] == nobody; ++k) {
          const Index column = columns_[k];
          if ((diagonal_only && column != row) || row_of_[column] != nobody || reduced_cost(row, k) > 0)
            continue;
          column_of_[row] = column;
          row_of_[column] = row;
        }
      }
    }
  }

  /// Dijkstra's search over alternating paths. Returns the nearest free column, if there is one.
  Index search_from(Index root) {
    Index nearest_free = nobody;
    double shortest = unreachable;
    const auto scan = [&](Index row, double so_far) {
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k) {
        const Index column = columns_[k];
        const double length = so_far + std::max(0.0, reduced_cost(row, k));
        if (length >= shortest || length >= distance_[column]) continue;
        if (distance_[column] == unreachable) reached_.push_back(column);
        distance_[column] = length;
        reached_from_[column] = row;
        if (row_of_[column] == nobody) {
          nearest_free = column;
          shortest = length;
        } else {
          queue_.push_back({length, static_cast<Index>(reached_.size()), column});
          std::ranges::push_heap(queue_, std::greater());
        }
      }
    };
    scan(root, 0);
    while (!queue_.empty() && queue_.front().distance < shortest) {
      std::ranges::pop_heap(queue_, std::greater());
      const Waiting next = queue_.back();
      queue_.pop_back();
      if (next.distance == distance_[next.column]) scan(row_of_[next.column], next.distance);
    }
    queue_.clear();
    return nearest_free;
  }

  void augment_from(Index root) {
    distance_.resize(order_, unreachable);
    reached_from_.resize(order_);
    reached_.clear();
    const Index end = search_from(root);
    if (end == nobody) {
      // No path through these columns leads to a free one, so later searches may leave them out.
      for (const Index column : reached_) distance_[column] = -unreachable;
      return;
    }
    const double shortest = distance_[end];
    u_[root] += shortest;
    for (const Index column : reached_) {
      const double gain = shortest - std::exchange(distance_[column], unreachable);
      if (gain <= 0) continue;
      v_[column] -= gain;
      u_[row_of_[column]] += gain;
    }
    for (Index column = end; column != nobody;) {
      row_of_[column] = reached_from_[column];
      std::swap(column, column_of_[reached_from_[column]]);
    }
  }

  /// Among equal distances the first to come is the first to go: a search then stays near its root.
  struct Waiting {
    double distance;
    Index arrival;
    Index column;
    auto operator<=>(const Waiting&) const = default;
  };

  const Indices& starts_;
  const Indices& columns_;
  const std::vector<double>& costs_;
  Index order_;
  std::vector<double> u_;
  std::vector<double> v_;
  Indices column_of_;
  Indices row_of_;

  std::vector<double> distance_;
  Indices reached_from_;
  Indices reached_;
  std::vector<Waiting> queue_;
};

}  // namespace

Matching maximum_product_matching(const Indices& starts, const Indices& columns, std::vector<double> moduli) {
  for (double& modulus : moduli) modulus = modulus > 0 ? -std::log(modulus) : unreachable;
  std::vector<double>& costs = moduli;
  Matching matching = Assignment(starts, columns, costs).result();
  if (matching.unmatched_columns.empty()) return matching;
  // The search picks the best columns, but matches whichever rows come first, and those can form a block that
  // is all but singular. So the transposed matrix picks the rows to leave out.
  const auto transposed = Sparse<double>(starts.size() - 1, starts, columns, costs).adjoint();
  const Matching of_transposed =
      Assignment(transposed.starts(), transposed.indices(), transposed.values()).result();
  for (const Index row : of_transposed.unmatched_columns)
    std::fill(costs.begin() + starts[row], costs.begin() + starts[row + 1], unreachable);
  return Assignment(starts, columns, costs).result();
}

}  // namespace splitlab
