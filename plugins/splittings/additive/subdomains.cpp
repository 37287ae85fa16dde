#include <splitlab/plugin.hpp>

#include "common/flow_tau.hpp"
#include "convected_copy.hpp"
#include "cover_splitting.hpp"

namespace splitlab::additive {
namespace {

/// A is a sum over the edges of its graph, plus a diagonal. Each edge is shared equally among the subdomains
/// that hold both of its ends, so the parts sum to A, and are nonnegative if A is diagonally dominant. In a
/// flow each pressure has one subdomain, where the velocities obey its constraint exactly, as in (3.10).
template <class T>
class Subdomains final : public CoverSplitting<T> {
 public:
  static Description describe() {
    return {.summary = "A as a sum over strips or boxes that share their borders; as a B, additive Schwarz",
            .parameters = cover_parameters(),
            .takes_nonlinear = true};
  }

  Subdomains(const Problem<T>& problem, Context& context)
      : CoverSplitting<T>(problem, cover_of(problem, Seams::shared, context), context),
        flow_(capability<HasFlow>(problem)),
        first_constraint_(flow_ ? flow_->staggered_grid().velocities() : static_cast<Index>(this->rows())) {
    if (!problem.is_linear() && flow_ == nullptr)
      throw Unsupported("splitting subdomains needs a linear problem or a flow");
  }

  Decomposition<T> decompose() const override {
    const Problem<T>& problem = this->problem();
    if (flow_ && problem.is_transformed())
      throw Unsupported("the augmented form of a flow does not split by subdomains");
    Decomposition<T> result = this->empty_decomposition();
    const auto entries = shared_entries();
    const auto links = shared_links();
    for (std::size_t a = 0; a < entries.size(); ++a)
      result.copies.push_back(make_copy(this->cover()[a], entries[a], links[a]));
    for (Index unknown = 0; unknown < static_cast<Index>(this->rows()); ++unknown)
      result.favours_parallel = result.favours_parallel || this->holders(unknown).size() > 2;
    // With two subdomains and sigma = 1 an exact constraint is reflected from sweep to sweep, and never
    // damped.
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
        return std::make_unique<ConvectedCopy>(part, links, set, this->layouts(), this->context(),
                                               constraints);
      }
    }
    return std::make_unique<LocalCopy<T>>(std::move(part), set, this->layouts(), this->context(),
                                          constraints);
  }

  void find_holders_of_both(Index first, Index second, Indices& common) const {
    common.clear();
    std::ranges::set_intersection(this->holders(first), this->holders(second), std::back_inserter(common));
    if (common.empty()) throw Unsupported("no subdomain holds both rows {} and {}", first + 1, second + 1);
  }

  std::vector<std::vector<Entry<T>>> shared_entries() const {
    std::vector<std::vector<Entry<T>>> entries(this->cover().size());
    const auto share_among = [&](const Indices& sets, Index row, Index column, T value) {
      for (const Index a : sets) {
        const Indices& set = this->cover()[a];
        entries[a].push_back(
            {position_in(set, row), position_in(set, column), value / static_cast<double>(sets.size())});
      }
    };
    const Sparse<T>& a = this->entries_of_a();
    // On a grid the signs are kept, so that each part annihilates constants as the differential operator
    // does.
    const bool signed_edges = this->problem().layout().grid.has_value();
    Vector<T> rest = a.diagonal();
    Indices common;
    a.for_each([&](Index row, Index column, T value) {
      if (row == column) return;
      find_holders_of_both(row, column, common);
      share_among(common, row, column, value);
      if (std::max(row, column) >= first_constraint_) return;
      const T symmetric = (value + conjugate(a.at(column, row))) / 2.0;
      const double weight = signed_edges ? -std::real(symmetric) : std::abs(symmetric);
      share_among(common, row, row, weight);
      rest[row] -= weight;
    });
    for (Index row = 0; row < static_cast<Index>(rest.n_elem); ++row)
      share_among(this->holders(row), row, row, rest[row]);
    return entries;
  }

  /// Those of the convective term, which are shared as the edges are. A linear problem has none.
  std::vector<std::vector<SharedLink>> shared_links() const {
    std::vector<std::vector<SharedLink>> links(this->cover().size());
    if (this->problem().is_linear()) return links;
    Indices common;
    for (const int axis : {0, 1}) {
      for_each_link(flow_->staggered_grid(), axis, [&](const FaceLink& link) {
        find_holders_of_both(link.from, link.to, common);
        for (const Index a : common) {
          const Indices& set = this->cover()[a];
          links[a].push_back({link, position_in(set, link.from), position_in(set, link.to),
                              1 / static_cast<double>(common.size())});
        }
      });
    }
    return links;
  }

  const HasFlow* flow_;
  Index first_constraint_;
};

SPLITLAB_REGISTER(Subdomains, "subdomains");

}  // namespace
}  // namespace splitlab::additive
