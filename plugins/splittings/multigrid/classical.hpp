#pragma once

#include "coarse_layout.hpp"
#include "coarsener.hpp"

// Classical algebraic coarsening, which needs no grid. The coarse nodes are those of the first pass of Ruge
// and Stueben, "Algebraic multigrid". The interpolation is "extended+i" of De Sterck, Falgout, Nolting and
// Yang, "Distance-two interpolation for parallel algebraic multigrid".
namespace splitlab::multigrid {

/// The graph of strong dependence: i depends on j if -a_ij/a_ii exceeds `threshold` times the largest such
/// ratio in row i. A node whose ratios sum to 0.1 at most depends on none, since relaxation solves for it.
Graph strength(const Sparse<double>& a, double threshold);

/// The coarse nodes, in ascending order. Every other node depends on one of them, or on no node at all.
Indices cf_splitting(const Graph& strong);

/// How the rows of P are kept short. The weights that remain are scaled to keep their sum.
struct Truncation {
  /// A weight below this share of the largest in its row is dropped.
  double least_share;
  std::size_t most_weights;
};

/// P, with a column for each of the `coarse` nodes.
Sparse<double> interpolation(const Sparse<double>& a, const Graph& strong, const Indices& coarse,
                             const Truncation& truncation);

/// Runs those three stages on the real part of A.
template <class T>
class ClassicalCoarsener final : public Coarsener<T> {
 public:
  /// With `upwinds`, the stages see the upwinded matrix in place of A.
  ClassicalCoarsener(double threshold, const Truncation& truncation, bool upwinds)
      : threshold_(threshold), truncation_(truncation), upwinds_(upwinds) {}

  std::optional<Coarsening<T>> coarsen(const Sparse<T>& a, const Layout<T>& layout) override {
    return upwinds_ ? run_stages(upwinded(real_part(a)), layout) : run_stages(real_part(a), layout);
  }

 private:
  std::optional<Coarsening<T>> run_stages(const Sparse<double>& a, const Layout<T>& layout) const {
    const Graph strong = strength(a, threshold_);
    const Indices coarse = cf_splitting(strong);
    // Without strong couplings relaxation is enough. A token coarse level spares the factorisation of A.
    if (coarse.empty() && a.rows() > 1000)
      return coarsening_from(Sparse<double>(a.rows(), 1, {{0, 0, 1}}), injected_layout(layout, {0}));
    if (coarse.empty() || coarse.size() == a.rows()) return std::nullopt;
    return coarsening_from(interpolation(a, strong, coarse, truncation_), injected_layout(layout, coarse));
  }

  double threshold_;
  Truncation truncation_;
  bool upwinds_;
};

}  // namespace splitlab::multigrid
