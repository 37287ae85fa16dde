#include "common/convection.hpp"
#include "common/flow_tau.hpp"
#include "cover_splitting.hpp"
#include "local_copy.hpp"

namespace splitlab::additive {
namespace {

/// One coupling of the convective term that lies within a subdomain. `share` is the fraction of it that this
/// subdomain takes.
struct SharedLink {
  FaceLink link;
  /// The indices of the two velocities among the subdomain's unknowns.
  Index from;
  Index to;
  double share;
};

/// The copy on one subdomain of a nonlinear flow. Its matrix is its part of the Stokes system plus its share
/// of the convective term K(w), which is skew-symmetric as K(w) is.
class ConvectedCopy final : public LocalCopy<double> {
 public:
  ConvectedCopy(const Sparse<double>& stokes, std::vector<SharedLink> links, const Indices& set,
                const SubdomainLayouts<double>& layouts, Context& context, std::size_t pressures)
      : LocalCopy(stokes, set, layouts, context, pressures), stokes_(stokes), links_(std::move(links)) {}

  void linearise(const Vector<double>& answer) override {
    std::vector<Entry<double>> entries;
    entries.reserve(2 * links_.size());
    for (const auto& [link, from, to, share] : links_) {
      entries.push_back({from, to, share * link.entry(answer)});
      entries.push_back({to, from, -share * link.entry(answer)});
    }
    replace_part(combine(1.0, stokes_, 1.0, Sparse<double>(stokes_.rows(), stokes_.rows(), entries)));
  }

 private:
  Sparse<double> stokes_;
  std::vector<SharedLink> links_;
};

/// The splitting `subdomains`, which writes A as a sum of matrices that each act on one subdomain.
///
/// A is a sum of terms for the edges of its graph, plus a diagonal. Each edge is shared equally among the
/// subdomains that contain both of its ends. So the parts sum to A, and are nonnegative if A is diagonally
/// dominant. In a flow each pressure belongs to one subdomain, whose velocities satisfy its constraint
/// exactly, as in (3.10) of Abrashin, Egorov and Zhadaeva.
template <class T>
class Subdomains final : public CoverSplitting<T> {
 public:
  static Description describe() {
    return {.summary = "A as a sum over strips or boxes that share their borders; as a B, additive Schwarz",
            .parameters = cover_parameters(),
            .takes_nonlinear = true};
  }

  Subdomains(const Problem<T>& problem, Context& context)
      : CoverSplitting<T>(problem, cover_of(problem, Interfaces::shared, context), context),
        flow_(capability<HasFlow>(problem)),
        first_constraint_(flow_ ? flow_->staggered_grid().velocities() : static_cast<Index>(this->rows())) {
    if (!problem.is_linear() && flow_ == nullptr)
      throw Unsupported("splitting subdomains needs a linear problem or a flow");
  }

  Decomposition<T> decompose() const override {
    const Problem<T>& problem = this->problem_;
    if (flow_ && problem.is_transformed())
      throw Unsupported("the augmented form of a flow does not split by subdomains");
    Decomposition<T> result = this->empty_decomposition();
    const auto entries = shared_entries();
    const auto links = shared_links();
    for (std::size_t a = 0; a < entries.size(); ++a)
      result.copies.push_back(make_copy(this->cover_[a], entries[a], links[a]));
    for (Index unknown = 0; unknown < static_cast<Index>(this->rows()); ++unknown)
      result.favours_parallel = result.favours_parallel || this->sets_containing_[unknown].size() > 2;
    // With two subdomains and sigma = 1, the error in an exact constraint changes sign from sweep to sweep,
    // and is never damped.
    if (flow_) result.least_sigma = 1.25;
    result.good_tau = [&problem, flow = flow_](bool /*parallel*/) {
      return flow ? flow_tau(*flow, 0.07, !problem.is_linear()) : 2.5 * balanced_tau(problem);
    };
    return result;
  }

 private:
  std::unique_ptr<Copy<T>> make_copy(const Indices& set, const std::vector<Entry<T>>& entries,
                                     const std::vector<SharedLink>& links) const {
    Sparse<T> part(set.size(), set.size(), entries);
    const std::size_t constraints = set.size() - position_in(set, first_constraint_);
    if constexpr (!is_complex<T>) {
      if (!links.empty()) {
        return std::make_unique<ConvectedCopy>(part, links, set, this->layouts_, this->context_, constraints);
      }
    }
    return std::make_unique<LocalCopy<T>>(std::move(part), set, this->layouts_, this->context_, constraints);
  }

  /// Sets `common` to the subdomains that contain both unknowns. Throws Unsupported if there are none.
  void find_sets_containing_both(Index first, Index second, Indices& common) const {
    common.clear();
    std::ranges::set_intersection(this->sets_containing_[first], this->sets_containing_[second],
                                  std::back_inserter(common));
    if (common.empty()) throw Unsupported("no subdomain holds both rows {} and {}", first + 1, second + 1);
  }

  /// For each subdomain, the entries of its part A_a, in its own numbering.
  std::vector<std::vector<Entry<T>>> shared_entries() const {
    std::vector<std::vector<Entry<T>>> entries(this->cover_.size());
    const auto share_among = [&](const Indices& sets, Index row, Index column, T value) {
      for (const Index a : sets) {
        const Indices& set = this->cover_[a];
        entries[a].push_back(
            {position_in(set, row), position_in(set, column), value / static_cast<double>(sets.size())});
      }
    };
    const Sparse<T>& a = this->problem_.matrix().entries();
    // On a grid an edge keeps the sign of its entry, so that each part annihilates constants as the
    // differential operator does.
    const bool signed_edges = this->problem_.layout().grid.has_value();
    Vector<T> remaining_diagonal = a.diagonal();
    Indices common;
    a.for_each([&](Index row, Index column, T value) {
      if (row == column) return;
      find_sets_containing_both(row, column, common);
      share_among(common, row, column, value);
      if (std::max(row, column) >= first_constraint_) return;
      const T symmetric = (value + conjugate(a.at(column, row))) / 2.0;
      const double weight = signed_edges ? -std::real(symmetric) : std::abs(symmetric);
      share_among(common, row, row, weight);
      remaining_diagonal[row] -= weight;
    });
    for (Index row = 0; row < static_cast<Index>(remaining_diagonal.n_elem); ++row)
      share_among(this->sets_containing_[row], row, row, remaining_diagonal[row]);
    return entries;
  }

  /// For each subdomain, its couplings of the convective term, which are shared as the edges are. A linear
  /// problem has none.
  std::vector<std::vector<SharedLink>> shared_links() const {
    std::vector<std::vector<SharedLink>> links(this->cover_.size());
    if (this->problem_.is_linear()) return links;
    Indices common;
    for (const int axis : {0, 1}) {
      for_each_link(flow_->staggered_grid(), axis, [&](const FaceLink& link) {
        find_sets_containing_both(link.from, link.to, common);
        for (const Index a : common) {
          const Indices& set = this->cover_[a];
          links[a].push_back({link, position_in(set, link.from), position_in(set, link.to),
                              1 / static_cast<double>(common.size())});
        }
      });
    }
    return links;
  }

  const HasFlow* flow_;
  /// The first pressure of a flow. For any other problem it is the number of unknowns.
  Index first_constraint_;
};

SPLITLAB_REGISTER(Subdomains, "subdomains");

}  // namespace
}  // namespace splitlab::additive
