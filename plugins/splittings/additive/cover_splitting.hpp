#pragma once

#include "block_inverse.hpp"
#include "common/decomposition.hpp"

namespace splitlab::additive {

/// A splitting by a cover. As a B it is the additive Schwarz method: B^-1 sums the inverses of A's blocks.
template <class T>
class CoverSplitting : public Splitting<T>, public HasDecomposition<T> {
 public:
  CoverSplitting(const Problem<T>& problem, Cover cover, Context& context)
      : Splitting<T>(problem),
        problem_(problem),
        context_(context),
        cover_(std::move(cover)),
        holders_(holders_in(cover_, this->rows())),
        layouts_(problem.layout()) {
    // Only the nested splittings can say whether B is Hermitian and fixed.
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
  const Problem<T>& problem() const { return problem_; }
  Context& context() const { return context_; }
  const Sparse<T>& entries_of_a() const { return problem_.matrix().entries(); }
  const SubdomainLayouts<T>& layouts() const { return layouts_; }
  const Cover& cover() const { return cover_; }
  /// The sets that hold an unknown, rising.
  const Indices& holders(Index unknown) const { return holders_[unknown]; }

  /// One without copies yet. A nested splitting need not be safe beside another of its kind.
  Decomposition<T> empty_decomposition() const {
    return {.is_concurrent = !context_.has("local"), .is_variable = is_variable()};
  }

 private:
  struct Block {
    OwnedOperator<T> inverse;
    Vector<T> side;
    Vector<T> solution;
  };

  void invert_blocks() const {
    while (blocks_.size() < cover_.size()) {
      const Indices& set = cover_[blocks_.size()];
      blocks_.push_back({block_inverse(entries_of_a().submatrix(set, set), layouts_.of_block(set), context_),
                         Vector<T>(set.size()), Vector<T>(set.size())});
    }
  }

  template <class Property>
  bool some_local(Property has) const {
    return context_.has("local") && std::ranges::any_of(blocks_, [&](const Block& block) {
             return has(static_cast<const Splitting<T>&>(*block.inverse));
           });
  }

  void sum_blocks(decltype(&Operator<T>::apply) solve, const Vector<T>& x, Vector<T>& y) const {
    // The multicomponent schemes never come here, and so do not pay for exact factors.
    invert_blocks();
    y.zeros();
    for (std::size_t a = 0; a < cover_.size(); ++a) {
      auto& [inverse, side, solution] = blocks_[a];
      for (std::size_t k = 0; k < side.n_elem; ++k) side[k] = x[cover_[a][k]];
      (*inverse.*solve)(side, solution);
      for (std::size_t k = 0; k < side.n_elem; ++k) y[cover_[a][k]] += solution[k];
    }
  }

  const Problem<T>& problem_;
  Context& context_;
  Cover cover_;
  std::vector<Indices> holders_;
  SubdomainLayouts<T> layouts_;
  mutable std::vector<Block> blocks_;
};

}  // namespace splitlab::additive
