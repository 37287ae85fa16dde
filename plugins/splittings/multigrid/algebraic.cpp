#include "algebraic.hpp"

#include <algorithm>
#include <cmath>
#include <span>

// The coarse nodes are those of the first pass of Ruge and Stueben, "Algebraic multigrid". The interpolation
// is "extended+i" of De Sterck, Falgout, Nolting and Yang, "Distance-two interpolation for parallel algebraic
// multigrid".
namespace splitlab::multigrid {
namespace {

/// For each node a list of nodes.
struct Graph {
  Indices starts = {0};
  Indices targets;

  Index size() const { return static_cast<Index>(starts.size()) - 1; }
  std::span<const Index> operator[](Index node) const {
    return {targets.data() + starts[node], targets.data() + starts[node + 1]};
  }

  Graph reversed() const {
    Graph result{.starts = Indices(starts.size()), .targets = Indices(targets.size())};
    for (const Index target : targets) ++result.starts[target + 1];
    for (Index node = 0; node < size(); ++node) result.starts[node + 1] += result.starts[node];
    Indices next = result.starts;
    for (Index node = 0; node < size(); ++node)
      for (const Index target : (*this)[node]) result.targets[next[target]++] = node;
    return result;
  }
};

template <class Visit>
void for_row(const Sparse<double>& a, Index row, Visit visit) {
  const Index end = a.starts()[row + 1];
  for (Index k = a.starts()[row]; k < end; ++k) visit(a.indices()[k], a.values()[k]);
}

/// The nodes on which each depends strongly. One that its diagonal dominates depends on none.
Graph strong_couplings(const Sparse<double>& a, const Vector<double>& diagonal) {
  constexpr double threshold = 0.25, negligible = 0.1;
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
    strong.starts.push_back(static_cast<Index>(strong.targets.size()));
  }
  return strong;
}

/// Nodes by a small integer score. Among those of the highest, the one that has waited longest comes first.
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
  /// -1 if it is empty.
  Index best() {
    while (top_ >= 0 && links_[nodes_ + top_].next >= nodes_) --top_;
    return top_ < 0 ? -1 : links_[nodes_ + top_].next;
  }

 private:
  struct Link {
    Index previous;
    Index next;
  };

  /// A ring for each score, whose heads follow the nodes.
  std::vector<Link> links_;
  Indices scores_;
  Index nodes_;
  Index top_ = -1;
};

enum class Role : char { open, coarse, fine };

/// Keeps, again and again, the node on which most others depend, and drops those others.
std::vector<Role> choose_roles(const Graph& strong) {
  const Graph dependants = strong.reversed();
  const auto count = [&dependants](Index node) { return static_cast<Index>(dependants[node].size()); };
  std::vector<Role> roles(strong.size(), Role::open);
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
      if (roles[other] == Role::open) queue.change(other, role == Role::fine ? 1 : -1);
  };
  for (Index node = queue.best(); node >= 0; node = queue.best()) {
    settle(node, Role::coarse);
    for (const Index dependant : dependants[node])
      if (roles[dependant] == Role::open) settle(dependant, Role::fine);
  }
  return roles;
}

/// Finds the rows of P at the fine nodes.
class Interpolator {
 public:
  struct Weight {
    Index node;
    double value;
  };

  Interpolator(const Sparse<double>& a, const Vector<double>& diagonal, const Graph& strong,
               const std::vector<Role>& roles)
      : a_(a), diagonal_(diagonal), strong_(strong), roles_(roles), slots_(a.rows(), unrelated) {}

  /// By rising node.
  const std::vector<Weight>& weights(Index row) {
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

  /// The coarse nodes within two strong couplings.
  void find_parents(Index row) {
    weights_.clear();
    const auto add = [this](Index node) {
      if (roles_[node] != Role::coarse || slots_[node] >= 0) return;
      slots_[node] = static_cast<Index>(weights_.size());
      weights_.push_back({node, 0});
    };
    for (const Index node : strong_[row]) {
      add(node);
      if (roles_[node] == Role::coarse || strong_[node].empty()) continue;
      slots_[node] = strong_and_fine;
      for (const Index further : strong_[node]) add(further);
    }
  }

  /// Shares the coupling to a fine neighbour among the parents and the row's own node, as the neighbour's row
  /// does. Returns the own node's share.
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

  /// Keeps the largest weights, and their sum.
  void truncate() {
    if (weights_.empty()) return;
    const auto sum = [this] {
      double total = 0;
      for (const Weight& weight : weights_) total += weight.value;
      return total;
    };
    const double before = sum();
    std::ranges::sort(weights_, std::greater{}, [](const Weight& weight) { return std::abs(weight.value); });
    constexpr std::size_t most = 4;
    constexpr double small = 0.1;
    while (weights_.size() > most || std::abs(weights_.back().value) < small * std::abs(weights_[0].value))
      weights_.pop_back();
    const double after = sum();
    if (before * after <= 0) return;
    for (Weight& weight : weights_) weight.value *= before / after;
  }

  const Sparse<double>& a_;
  const Vector<double>& diagonal_;
  const Graph& strong_;
  const std::vector<Role>& roles_;
  /// For a parent of the current row its place in `weights_`.
  Indices slots_;
  std::vector<Weight> weights_;
  std::vector<Weight> shares_;
};

}  // namespace

NodeSelection select_nodes(const Sparse<double>& a) {
  const Vector<double> diagonal = a.diagonal();
  const Graph strong = strong_couplings(a, diagonal);
  const std::vector<Role> roles = choose_roles(strong);
  Indices kept, numbers(a.rows()), starts = {0}, columns;
  std::vector<double> values;
  for (Index node = 0; node < strong.size(); ++node) {
    numbers[node] = static_cast<Index>(kept.size());
    if (roles[node] == Role::coarse) kept.push_back(node);
  }
  Interpolator interpolator(a, diagonal, strong, roles);
  const auto add = [&](Index parent, double weight) {
    columns.push_back(numbers[parent]);
    values.push_back(weight);
  };
  for (Index node = 0; node < strong.size(); ++node) {
    if (roles[node] == Role::coarse) {
      add(node, 1);
    } else {
      for (const auto& [parent, weight] : interpolator.weights(node)) add(parent, weight);
    }
    starts.push_back(static_cast<Index>(columns.size()));
  }
  Sparse<double> interpolation(kept.size(), std::move(starts), std::move(columns), std::move(values));
  return {std::move(kept), std::move(interpolation)};
}

Sparse<double> upwinded(const Sparse<double>& a) {
  const Sparse<double> transposed = a.adjoint();
  const Vector<double> diagonal = a.diagonal();
  std::vector<Entry<double>> diffusion;
  combine(0.5, a, -0.5, transposed).for_each([&](Index row, Index column, double skew) {
    const double lacking = std::abs(skew) - std::abs(a.at(row, column) - skew);
    if (lacking <= 0) return;
    diffusion.push_back({row, column, -std::copysign(lacking, diagonal[row])});
    diffusion.push_back({row, row, std::copysign(lacking, diagonal[row])});
  });
  return combine(1, a, 1, Sparse<double>(a.rows(), a.rows(), diffusion));
}

}  // namespace splitlab::multigrid
