#include "aggregators.hpp"
#include "cover_splitting.hpp"
#include "local_copy.hpp"

// The splitting `clusters`. Equation numbers are those of Abrashin, Egorov and Zhadaeva, "On a class of
// additive iterative methods" (2001).
namespace splitlab::additive {
namespace {

/// The copy on one cluster, with the term F_a = A G_a y_a. Only the rows in the cluster take part in its
/// solve; the other rows in which F_a is nonzero form the halo.
template <class T>
class ClusterCopy final : public LocalCopy<T> {
 public:
  ClusterCopy(Sparse<T> inside, Sparse<T> outside, const Indices& set, const SubdomainLayouts<T>& layouts,
              Context& context)
      : LocalCopy<T>(std::move(inside), set, layouts, context), outside_(std::move(outside)) {
    this->halo_term.zeros(outside_.rows());
  }

  void evaluate() override {
    LocalCopy<T>::evaluate();
    outside_.apply(this->value, this->halo_term);
  }

  void solve(double tau, const Vector<T>& x) override {
    LocalCopy<T>::solve(tau, x);
    outside_.apply(this->value, this->halo_term);
  }

 private:
  Sparse<T> outside_;
};

/// Cluster aggregation (1.4), whose answer is sum G_a y_a. Unless the user gives the G_a, each is diagonal,
/// with 1/m at an unknown that lies in m clusters. Then they sum to the identity, and the answer is the mean
/// of the copies.
template <class T>
class Clusters final : public CoverSplitting<T> {
 public:
  static Description describe() {
    std::vector<Parameter> parameters = cover_parameters();
    parameters.push_back(param::files(
        "files", "in place of pieces, any G_1, ..., G_p that are nonnegative with a definite sum"));
    return {.summary = "A as a sum of blocks of columns, A G_a; as a B, block Jacobi or additive Schwarz",
            .parameters = parameters};
  }

  Clusters(const Problem<T>& problem, Context& context)
      : Clusters(problem, given_aggregators(problem, context), context) {}

  Decomposition<T> decompose() const override {
    const Cover& sets = this->cover_;
    std::vector<std::vector<Entry<T>>> inside(sets.size());
    std::vector<std::vector<Entry<T>>> outside(sets.size());
    std::vector<Indices> halos(sets.size());
    this->problem_.matrix().entries().for_each([&](Index row, Index column, T value) {
      for (const Index a : this->sets_containing_[column]) {
        const Index place = position_in(sets[a], column);
        if (std::ranges::binary_search(this->sets_containing_[row], a)) {
          inside[a].push_back({position_in(sets[a], row), place, value});
          continue;
        }
        if (halos[a].empty() || halos[a].back() != row) halos[a].push_back(row);
        outside[a].push_back({static_cast<Index>(halos[a].size() - 1), place, value});
      }
    });

    Decomposition<T> result = this->empty_decomposition();
    for (std::size_t a = 0; a < sets.size(); ++a) {
      const Sparse<T> g = aggregator(a);
      auto copy =
          std::make_unique<ClusterCopy<T>>(product(Sparse<T>(g.rows(), g.rows(), inside[a]), g),
                                           product(Sparse<T>(halos[a].size(), g.rows(), outside[a]), g),
                                           sets[a], this->layouts_, this->context_);
      copy->halo = std::move(halos[a]);
      result.copies.push_back(std::move(copy));
    }
    if (user_aggregators_) assemble_by_aggregators(result);
    result.good_tau = [this](bool parallel) { return good_tau(parallel); };
    return result;
  }

 private:
  Clusters(const Problem<T>& problem, std::optional<Aggregators<T>> given, Context& context)
      : CoverSplitting<T>(problem, given ? given->supports : cover_of(problem, Interfaces::disjoint, context),
                          context),
        user_aggregators_(std::move(given)) {}

  static std::optional<Aggregators<T>> given_aggregators(const Problem<T>& problem, const Context& context) {
    if (!context.has("files")) return std::nullopt;
    if (context.has("parts") || context.integer("parts_y") > 1 || context.integer("parts_z") > 1 ||
        context.integer("overlap") > 0 || context.text("ordering") != "natural") {
      throw InputError("`files` gives the clusters, so parts, overlap and ordering must be left out");
    }
    return read_aggregators<T>(context.text("files"), problem.matrix());
  }

  /// The submatrix of G_a on its cluster.
  Sparse<T> aggregator(std::size_t a) const {
    if (user_aggregators_) return user_aggregators_->blocks[a];
    const Indices& set = this->cover_[a];
    Vector<T> weights(set.size());
    for (std::size_t k = 0; k < set.size(); ++k)
      weights[k] = 1 / static_cast<double>(this->sets_containing_[set[k]].size());
    return Sparse<T>::diagonal_matrix(weights);
  }

  /// Makes the answer sum G_a y_a for the G_a that the user gave.
  void assemble_by_aggregators(Decomposition<T>& decomposition) const {
    // The span stays valid when the decomposition is moved, since a vector keeps its storage.
    decomposition.assemble = [this, copies = std::span(decomposition.copies)](Vector<T>& y) {
      y.zeros();
      for (std::size_t a = 0; a < copies.size(); ++a) {
        user_aggregators_->blocks[a].for_each([&, &copy = *copies[a]](Index row, Index column, T value) {
          y[copy.support[row]] += value * copy.value[column];
        });
      }
    };
    decomposition.common_value = [this](const Vector<T>& y) { return (*user_aggregators_->inverse_sum)(y); };
  }

  /// The default tau of a multicomponent scheme.
  double good_tau(bool parallel) const {
    double tau = largest_safe_tau();
    // As tau grows, the parallel scheme with sigma = p/2 can come to the edge of stability.
    if (parallel) tau = std::min(tau, 10 * balanced_tau(this->problem_));
    if (!user_aggregators_) return tau;
    // Where a G_a is singular, y_a grows with tau, and the answer loses as many digits.
    return std::min(tau, 100 / definite_range(this->problem_).lower) / user_aggregators_->sum_norm;
  }

  /// The largest tau for which the scheme is taken to converge. For a Hermitian A > 0 every tau converges,
  /// and a huge one, which gives block Gauss-Seidel, is fast. Otherwise 1/tau has to outweigh the
  /// skew-Hermitian couplings between the clusters.
  double largest_safe_tau() const {
    const Sparse<T>& a = this->problem_.matrix().entries();
    Vector<double> skew(a.rows());
    double largest = 0;
    a.for_each([&](Index row, Index column, T value) {
      largest = std::max(largest, std::abs(value));
      if (user_aggregators_ || this->sets_containing_[row] != this->sets_containing_[column])
        skew[row] += std::abs(value - conjugate(a.at(column, row))) / 2;
    });
    if (largest == 0) throw Breakdown("A is zero");
    return 1 / (skew.max() + 1e-12 * largest);
  }

  std::optional<Aggregators<T>> user_aggregators_;
};

SPLITLAB_REGISTER(Clusters, "clusters");

}  // namespace
}  // namespace splitlab::additive
