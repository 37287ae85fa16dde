#pragma once

#include "block_inverse.hpp"
#include "common/decomposition.hpp"

namespace splitlab::additive {

/// The base class of `subdomains` and `clusters`, which split A by a cover of its unknowns. It serves in two
/// ways.
///
/// A Krylov solver calls apply(), which is the additive Schwarz method: B^-1 is the sum of the inverses of
/// the diagonal blocks of A. A multicomponent solver instead calls decompose(), which the derived class
/// defines, once during its set-up.
template <class T>
class CoverSplitting : public Splitting<T>, public HasDecomposition<T> {
 public:
  CoverSplitting(const Problem<T>& problem, Cover cover, Context& context)
      : Splitting<T>(problem),
        problem_(problem),
        context_(context),
        cover_(std::move(cover)),
        sets_containing_(sets_by_unknown(cover_, this->rows())),
        layouts_(problem.layout()) {
    // Nested splittings are built at once, because only they can say whether B is Hermitian and fixed.
    if (context.has("local")) invert_blocks();
  }

  bool is_hermitian() const override {
    return problem_.matrix().is_hermitian() && !some_local([](const auto& b) { return !b.is_hermitian(); });
  }
  bool is_variable() const override {
    return some_local([](const auto& b) { return b.is_variable(); });
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { sum_blocks(&Operator<T>::apply, x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    sum_blocks(&Operator<T>::apply_adjoint, x, y);
  }

 protected:
  /// A decomposition to which the derived class adds its copies. Nested splittings may share state, so with
  /// `local` the copies are solved on one thread.
  Decomposition<T> empty_decomposition() const {
    return {.is_concurrent = !context_.has("local"), .is_variable = is_variable()};
  }

  const Problem<T>& problem_;
  Context& context_;
  Cover cover_;
  /// For each unknown, the indices of the sets that contain it, in ascending order.
  std::vector<Indices> sets_containing_;
  SubdomainLayouts<T> layouts_;

 private:
  /// The inverse of one diagonal block, and the workspace for its solves.
  struct Block {
    OwnedOperator<T> inverse;
    Vector<T> rhs;
    Vector<T> solution;
  };

  void invert_blocks() const {
    while (blocks_.size() < cover_.size()) {
      const Indices& set = cover_[blocks_.size()];
      blocks_.push_back(
          {block_inverse(problem_.matrix().entries().submatrix(set, set), layouts_.of_block(set), context_),
           Vector<T>(set.size()), Vector<T>(set.size())});
    }
  }

  /// True if the splitting `local` has a property on at least one subdomain.
  template <class Property>
  bool some_local(Property has) const {
    return context_.has("local") && std::ranges::any_of(blocks_, [&](const Block& block) {
             return has(static_cast<const Splitting<T>&>(*block.inverse));
           });
  }

  /// Sums the solves on all the subdomains. `solve` is Operator::apply or Operator::apply_adjoint.
  void sum_blocks(decltype(&Operator<T>::apply) solve, const Vector<T>& x, Vector<T>& y) const {
    // Exact factors are computed on the first application, so that the multicomponent schemes, which never
    // apply B^-1, do not pay for them.
    invert_blocks();
    y.zeros();
    for (std::size_t a = 0; a < cover_.size(); ++a) {
      auto& [inverse, rhs, solution] = blocks_[a];
      for (std::size_t k = 0; k < rhs.n_elem; ++k) rhs[k] = x[cover_[a][k]];
      (*inverse.*solve)(rhs, solution);
      for (std::size_t k = 0; k < rhs.n_elem; ++k) y[cover_[a][k]] += solution[k];
    }
  }

  mutable std::vector<Block> blocks_;
};

}  // namespace splitlab::additive
