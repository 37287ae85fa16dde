#pragma once

#include "common/convection.hpp"
#include "local_copy.hpp"

namespace splitlab::additive {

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

}  // namespace splitlab::additive
