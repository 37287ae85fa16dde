#pragma once

#include <algorithm>
#include <limits>

#include <splitlab/linalg/sparse.hpp>

// A matching of largest product solves the assignment problem with the costs -log |a_ij|. It is found by
// shortest augmenting paths, as in Duff and Koster, On algorithms for permuting large entries to the diagonal
// of a sparse matrix.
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

/// Solves the assignment problem on construction. It keeps dual variables u for the rows and v for the
/// columns, such that the reduced cost, cost_ij - u_i - v_j, is at least 0, and is 0 on the matched entries.
class Assignment {
 public:
  /// The cost of a zero entry, and the distance of a column that a search has not reached.
  static constexpr double unreachable = std::numeric_limits<double>::infinity();

  /// `budget` is the number of entries that the searches for shortest paths may visit, and is counted down.
  /// Beyond it a search takes the first path that it finds, so the cost of the matching is no longer quite
  /// the least.
  Assignment(const Indices& starts, const Indices& columns, const std::vector<double>& costs,
             std::int64_t& budget)
      : starts_(starts),
        columns_(columns),
        costs_(costs),
        budget_(budget),
        order_(static_cast<Index>(starts.size() - 1)),
        u_(order_, unreachable),
        v_(order_, unreachable),
        column_of_(order_, unmatched),
        row_of_(order_, unmatched) {
    initialise_duals();
    match_tight_entries();
    for (Index row = 0; row < order_; ++row) {
      if (column_of_[row] == unmatched) augment_from(row);
    }
  }

  /// Pairs the rows and columns that are left over, and turns the dual variables into scales.
  Matching result() && {
    Indices left_over;
    for (Index row = 0, column = 0; row < order_; ++row) {
      if (column_of_[row] != unmatched) continue;
      while (row_of_[column] != unmatched) ++column;
      row_of_[column] = row;
      left_over.push_back(column);
    }
    // Along a chain of rows the duals can add up to more than a double's exponent holds.
    // So they are centred on 0, by moving a constant from u to v, and then clamped.
    constexpr double largest_exponent = 300;
    const double middle = (std::ranges::min(u_) + std::ranges::max(u_)) / 2;
    for (double& u : u_) u = std::exp(std::clamp(u - middle, -largest_exponent, largest_exponent));
    for (double& v : v_) v = std::exp(std::clamp(v + middle, -largest_exponent, largest_exponent));
    return {std::move(row_of_), std::move(u_), std::move(v_), std::move(left_over)};
  }

 private:
  static constexpr Index unmatched = -1;

  double reduced_cost(Index row, Index k) const { return costs_[k] - u_[row] - v_[columns_[k]]; }

  void initialise_duals() {
    for (Index row = 0; row < order_; ++row) {
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k) u_[row] = std::min(u_[row], costs_[k]);
      if (u_[row] == unreachable) u_[row] = 0;
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k)
        v_[columns_[k]] = std::min(v_[columns_[k]], costs_[k] - u_[row]);
    }
    std::ranges::replace(v_, unreachable, 0.0);
  }

  /// Matches greedily among the entries of reduced cost 0. The diagonal is tried first, so that a tie leaves
  /// the rows in their order.
  void match_tight_entries() {
    for (const bool diagonal_only : {true, false}) {
      for (Index row = 0; row < order_; ++row) {
        for (Index k = starts_[row]; k < starts_[row + 1] && column_of_[row] == unmatched; ++k) {
          const Index column = columns_[k];
          if ((diagonal_only && column != row) || row_of_[column] != unmatched || reduced_cost(row, k) > 0)
            continue;
          column_of_[row] = column;
          row_of_[column] = row;
        }
      }
    }
  }

  /// Dijkstra's search from an unmatched row, over paths that alternate between unmatched and matched
  /// entries. Returns the nearest free column, or `unmatched` if none can be reached.
  Index search_from(Index root) {
    Index nearest_free = unmatched;
    double shortest = unreachable;
    const auto scan = [&](Index row, double so_far) {
      budget_ -= starts_[row + 1] - starts_[row];
      for (Index k = starts_[row]; k < starts_[row + 1]; ++k) {
        const Index column = columns_[k];
        const double length = so_far + std::max(0.0, reduced_cost(row, k));
        if (length >= shortest || length >= distance_[column]) continue;
        if (distance_[column] == unreachable) reached_.push_back(column);
        distance_[column] = length;
        reached_from_[column] = row;
        if (row_of_[column] == unmatched) {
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
      if (budget_ < 0 && nearest_free != unmatched) {
        // Only the distances up to this one are final, and only they may change the dual variables.
        distance_[nearest_free] = queue_.front().distance;
        break;
      }
      std::ranges::pop_heap(queue_, std::greater());
      const QueueEntry next = queue_.back();
      queue_.pop_back();
      if (next.distance == distance_[next.column]) scan(row_of_[next.column], next.distance);
    }
    queue_.clear();
    return nearest_free;
  }

  /// Matches one more row, if it can, by exchanging matched and unmatched entries along a shortest path, and
  /// updates the dual variables.
  void augment_from(Index root) {
    distance_.resize(order_, unreachable);
    reached_from_.resize(order_);
    reached_.clear();
    const Index end = search_from(root);
    if (end == unmatched) {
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
    for (Index column = end; column != unmatched;) {
      row_of_[column] = reached_from_[column];
      std::swap(column, column_of_[reached_from_[column]]);
    }
  }

  /// A column in the queue of the search. Of two at the same distance the earlier is taken first, which keeps
  /// the search near its root.
  struct QueueEntry {
    double distance;
    Index arrival;
    Index column;
    auto operator<=>(const QueueEntry&) const = default;
  };

  const Indices& starts_;
  const Indices& columns_;
  const std::vector<double>& costs_;
  std::int64_t& budget_;
  Index order_;
  std::vector<double> u_;
  std::vector<double> v_;
  Indices column_of_;
  Indices row_of_;

  /// The workspace of the search: each column's distance and the row that it was reached from, and the
  /// columns reached.
  std::vector<double> distance_;
  Indices reached_from_;
  Indices reached_;
  std::vector<QueueEntry> queue_;
};

/// Finds the matching of a square matrix. Stored zeros are ignored.
template <class T>
Matching maximum_product_matching(const Sparse<T>& a) {
  std::vector<double> costs(a.values().size());
  std::ranges::transform(a.values(), costs.begin(), [](T value) {
    return std::abs(value) > 0 ? -std::log(std::abs(value)) : Assignment::unreachable;
  });
  // On a random pattern the last searches cross the whole matrix, so exact ones take nearly quadratic time.
  std::int64_t budget = 30'000'000 + 30 * std::ssize(costs);
  Matching matching = Assignment(a.starts(), a.indices(), costs, budget).result();
  if (matching.unmatched_columns.empty()) return matching;
  // The search picks the best columns, but matches whichever rows come first, and those can form a block that
  // is all but singular. So the transposed matrix picks the rows to leave out.
  const auto transposed = Sparse<double>(a.rows(), a.starts(), a.indices(), costs).adjoint();
  const Matching of_transposed =
      Assignment(transposed.starts(), transposed.indices(), transposed.values(), budget).result();
  for (const Index row : of_transposed.unmatched_columns)
    std::fill(costs.begin() + a.starts()[row], costs.begin() + a.starts()[row + 1], Assignment::unreachable);
  return Assignment(a.starts(), a.indices(), costs, budget).result();
}

}  // namespace splitlab
