// The three stages of classical coarsening: strength, the C/F splitting and the interpolation.
#include "classical.hpp"

#include <splitlab/linalg/row_builder.hpp>

namespace splitlab::multigrid {
namespace {

template <class Visit>
void for_row(const Sparse<double>& a, Index row, Visit visit) {
  const Index end = a.starts()[row + 1];
  for (Index k = a.starts()[row]; k < end; ++k) visit(a.indices()[k], a.values()[k]);
}

/// A priority queue of nodes with small integer scores. Among the nodes of the highest score, the one that
/// has waited longest comes first.
class ScoreQueue {
 public:
  ScoreQueue(Index nodes, Index highest) : links_(nodes + highest + 1), scores_(nodes), nodes_(nodes) {
    for (Index head = nodes; head <= nodes + highest; ++head) links_[head] = {head, head};
  }

  void insert(Index node, Index score) {
    const Index head = nodes_ + score, last = links_[head].previous;
    links_[node] = {last, head};
    links_[last].next = links_[head].previous = node;
    scores_[node] = score;
    top_ = std::max(top_, score);
  }
  void remove(Index node) {
    const auto [previous, next] = links_[node];
    links_[previous].next = next;
    links_[next].previous = previous;
  }
  void change(Index node, Index by) {
    remove(node);
    insert(node, scores_[node] + by);
  }
  /// Returns the first node, or -1 if the queue is empty.
  Index best() {
    while (top_ >= 0 && links_[nodes_ + top_].next >= nodes_) --top_;
    return top_ < 0 ? -1 : links_[nodes_ + top_].next;
  }

 private:
  struct Link {
    Index previous;
    Index next;
  };

  /// A circular doubly linked list for each score. The links of the nodes come first, and then the heads of
  /// the lists.
  std::vector<Link> links_;
  Indices scores_;
  Index nodes_;
  Index top_ = -1;
};

/// Computes the rows of P, one at a time, by extended+i interpolation. The parents of a fine node are the
/// coarse nodes from which it is interpolated.
class Interpolator {
 public:
  struct Weight {
    Index node;
    double value;
  };

  /// `coarse_numbers` has each node's number on the coarse level, or -1 for a fine node.
  Interpolator(const Sparse<double>& a, const Graph& strong, const Indices& coarse_numbers,
               const Truncation& truncation)
      : a_(a),
        diagonal_(a.diagonal()),
        strong_(strong),
        coarse_numbers_(coarse_numbers),
        truncation_(truncation),
        slots_(a.rows(), unrelated) {}

  /// Returns the weights of one row, in ascending order of their nodes. They are valid until the next call.
  const std::vector<Weight>& weights(Index row) {
    if (is_coarse(row)) return weights_ = {{row, 1}};
    find_parents(row);
    double centre = 0;
    for_row(a_, row, [&](Index column, double value) {
      if (slots_[column] >= 0) {
        weights_[slots_[column]].value += value;
      } else {
        centre += slots_[column] == strong_and_fine ? distribute(row, column, value) : value;
      }
    });
    for (const Index node : strong_[row]) slots_[node] = unrelated;
    for (Weight& weight : weights_) {
      slots_[weight.node] = unrelated;
      weight.value /= -centre;
    }
    if (centre / diagonal_[row] <= 0) weights_.clear();
    truncate();
    std::ranges::sort(weights_, {}, &Weight::node);
    return weights_;
  }

 private:
  static constexpr Index unrelated = -1, strong_and_fine = -2;

  bool is_coarse(Index node) const { return coarse_numbers_[node] >= 0; }

  /// Takes as parents the coarse nodes on which the row depends strongly, directly or through one fine node.
  void find_parents(Index row) {
    weights_.clear();
    const auto add = [this](Index node) {
      if (!is_coarse(node) || slots_[node] >= 0) return;
      slots_[node] = static_cast<Index>(weights_.size());
      weights_.push_back({node, 0});
    };
    for (const Index node : strong_[row]) {
      add(node);
      if (is_coarse(node) || strong_[node].empty()) continue;
      slots_[node] = strong_and_fine;
      for (const Index further : strong_[node]) add(further);
    }
  }

  /// Distributes the coupling to a fine neighbour among the parents and the row's own node, in proportion to
  /// the neighbour's couplings to them. Returns the share of the row's own node.
  double distribute(Index row, Index neighbour, double coupling) {
    const double sign = std::copysign(1.0, diagonal_[neighbour]);
    double total = 0, own = 0;
    shares_.clear();
    for_row(a_, neighbour, [&](Index column, double value) {
      if (sign * value >= 0 || (slots_[column] < 0 && column != row)) return;
      total += value;
      if (column == row) {
        own = value;
      } else {
        shares_.push_back({slots_[column], value});
      }
    });
    if (total == 0) return coupling;
    for (const auto& [slot, value] : shares_) weights_[slot].value += coupling * (value / total);
    return coupling * (own / total);
  }

  /// Drops the smallest weights, and scales the others so that their sum is unchanged.
  void truncate() {
    if (weights_.empty()) return;
    const auto sum = [this] {
      double total = 0;
      for (const Weight& weight : weights_) total += weight.value;
      return total;
    };
    const double before = sum();
    std::ranges::sort(weights_, std::greater{}, [](const Weight& weight) { return std::abs(weight.value); });
    const double least = truncation_.least_share * std::abs(weights_[0].value);
    while (weights_.size() > truncation_.most_weights || std::abs(weights_.back().value) < least)
      weights_.pop_back();
    const double after = sum();
    if (before * after <= 0) return;
    for (Weight& weight : weights_) weight.value *= before / after;
  }

  const Sparse<double>& a_;
  Vector<double> diagonal_;
  const Graph& strong_;
  const Indices& coarse_numbers_;
  Truncation truncation_;
  /// For each node: its position in `weights_` if it is a parent of the current row, and otherwise
  /// `unrelated` or `strong_and_fine`.
  Indices slots_;
  std::vector<Weight> weights_;
  std::vector<Weight> shares_;
};

}  // namespace

Graph strength(const Sparse<double>& a, double threshold) {
  constexpr double negligible = 0.1;
  const Vector<double> diagonal = a.diagonal();
  Graph strong;
  strong.targets.reserve(a.values().size());
  for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
    double largest = 0, sum = 0;
    const double scale = -1 / diagonal[row];
    for_row(a, row, [&](Index /*column*/, double value) {
      largest = std::max(largest, scale * value);
      sum += std::max(0.0, scale * value);
    });
    if (sum > negligible) {
      for_row(a, row, [&](Index column, double value) {
        if (scale * value > threshold * largest) strong.targets.push_back(column);
      });
    }
    strong.end_node();
  }
  return strong;
}

// This greedy pass makes the undecided node on which most others depend coarse, and those others fine.
Indices cf_splitting(const Graph& strong) {
  enum class Role : char { undecided, coarse, fine };
  const Graph dependants = strong.reversed();
  const auto count = [&dependants](Index node) { return static_cast<Index>(dependants[node].size()); };
  std::vector<Role> roles(strong.size(), Role::undecided);
  Index most = 0;
  for (Index node = 0; node < strong.size(); ++node) most = std::max(most, count(node));
  ScoreQueue queue(strong.size(), 2 * most);
  for (Index node = 0; node < strong.size(); ++node) {
    if (strong[node].empty()) {
      roles[node] = Role::fine;
    } else {
      queue.insert(node, count(node));
    }
  }
  const auto settle = [&](Index node, Role role) {
    roles[node] = role;
    queue.remove(node);
    for (const Index other : strong[node])
      if (roles[other] == Role::undecided) queue.change(other, role == Role::fine ? 1 : -1);
  };
  for (Index node = queue.best(); node >= 0; node = queue.best()) {
    settle(node, Role::coarse);
    for (const Index dependant : dependants[node])
      if (roles[dependant] == Role::undecided) settle(dependant, Role::fine);
  }
  Indices coarse;
  for (Index node = 0; node < strong.size(); ++node)
    if (roles[node] == Role::coarse) coarse.push_back(node);
  return coarse;
}

Sparse<double> interpolation(const Sparse<double>& a, const Graph& strong, const Indices& coarse,
                             const Truncation& truncation) {
  Indices numbers(a.rows(), -1);
  for (Index k = 0; k < std::ssize(coarse); ++k) numbers[coarse[k]] = k;
  Interpolator interpolator(a, strong, numbers, truncation);
  RowBuilder<double> p;
  for (Index node = 0; node < strong.size(); ++node) {
    for (const auto& [parent, weight] : interpolator.weights(node)) p.add(numbers[parent], weight);
    p.end_row();
  }
  return p.finish(coarse.size());
}

}  // namespace splitlab::multigrid
