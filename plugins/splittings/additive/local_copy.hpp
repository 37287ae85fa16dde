#pragma once

#include "block_inverse.hpp"
#include "common/decomposition.hpp"

namespace splitlab::additive {

/// A copy on one set of a cover, with F_a = A_a y_a there. E + tau A_a is inverted again only when it
/// changes.
template <class T>
class LocalCopy : public Copy<T> {
 public:
  /// The last `constraints` equations have no time difference: there x less the old y_a is tau F_a.
  LocalCopy(Sparse<T> part, const Indices& set, const Problem<T>& whole, Context& context,
            std::size_t constraints = 0)
      : Copy<T>(set.size()),
        part_(std::move(part)),
        whole_(whole),
        context_(context),
        constraints_(constraints) {
    this->support = set;
  }

  void evaluate() override { part_.apply(this->value, this->term); }

  void prepare(double tau) override {
    if (block_ && tau == tau_) return;
    Vector<T> mass(part_.rows());
    std::fill_n(mass.begin(), mass.n_elem - constraints_, T{1});
    // Only a flow on one subdomain is singular: nothing there fixes the level of the pressure.
    const bool floats = constraints_ > 0 && part_.rows() == whole_.matrix().rows();
    block_.reset();
    block_.emplace(combine<T>(1, Sparse<T>::diagonal_matrix(mass), tau, part_),
                   floats ? whole_.null_vector() : nullptr, this->support, whole_, context_);
    tau_ = tau;
  }

  void solve(double tau, const Vector<T>& x) override {
    prepare(tau);
    const Splitting<T>* local = block_->local();
    if (local == nullptr && constraints_ == 0) {
      block_->inverse().apply(x, this->value);
      return recover_term(tau, x, *this);
    }
    // One correction of the old y_a, so that an inexact inverse changes the rate but not the limit.
    defect_ = x;
    axpy<T>(-1, this->value, defect_);
    axpy<T>(-tau, this->term, defect_);
    block_->inverse().apply(defect_, this->term);
    axpy<T>(local != nullptr ? local->natural_tau().value_or(1) : 1, this->term, this->value);
    LocalCopy::evaluate();
  }

 protected:
  void replace_part(Sparse<T> part) {
    part_ = std::move(part);
    block_.reset();
    evaluate();
  }

 private:
  Sparse<T> part_;
  const Problem<T>& whole_;
  Context& context_;
  std::size_t constraints_;
  std::optional<BlockInverse<T>> block_;
  double tau_ = 0;
  Vector<T> defect_;
};

}  // namespace splitlab::additive
