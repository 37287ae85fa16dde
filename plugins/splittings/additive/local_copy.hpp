#pragma once

#include "block_inverse.hpp"
#include "common/decomposition.hpp"

namespace splitlab::additive {

/// The copy on one set of a cover, with the term F_a = A_a y_a on that set. The matrix E + tau A_a, where E
/// is the identity, is factored again only when tau or A_a changes.
template <class T>
class LocalCopy : public Copy<T> {
 public:
  /// The last `constraints` rows are constraints, which have no time derivative. In them the equation of a
  /// solve is tau F_a = x - (the old y_a).
  LocalCopy(Sparse<T> part, const Indices& set, const SubdomainLayouts<T>& layouts, Context& context,
            std::size_t constraints = 0)
      : Copy<T>(set.size()),
        part_(std::move(part)),
        layouts_(layouts),
        context_(context),
        constraints_(constraints) {
    this->support = set;
  }

  void evaluate() override { part_.apply(this->value, this->term); }

  void prepare(double tau) override {
    if (inverse_ && tau == tau_) return;
    Vector<T> mass(part_.rows());
    std::fill_n(mass.begin(), mass.n_elem - constraints_, T{1});
    Sparse<T> shifted = combine<T>(1, Sparse<T>::diagonal_matrix(mass), tau, part_);
    // The shift removes every null vector of A but a pressure, whose rows it leaves alone.
    Layout<T> layout = constraints_ == 0 ? layouts_.regular(this->support)
                                         : layouts_.of_block(this->support).for_matrix(shifted);
    inverse_.reset();
    inverse_ = block_inverse(std::move(shifted), std::move(layout), context_);
    if (context_.has("local"))
      local_tau_ = static_cast<const Splitting<T>&>(*inverse_).natural_tau().value_or(1);
    tau_ = tau;
  }

  void solve(double tau, const Vector<T>& x) override {
    prepare(tau);
    if (!local_tau_ && constraints_ == 0) {
      inverse_->apply(x, this->value);
      return recover_term(tau, x, *this);
    }
    // The old y_a is corrected once by the residual of its equation, so that an inexact inverse changes the
    // rate of convergence but not the limit.
    defect_ = x;
    axpy<T>(-1, this->value, defect_);
    axpy<T>(-tau, this->term, defect_);
    inverse_->apply(defect_, this->term);
    axpy<T>(local_tau_.value_or(1), this->term, this->value);
    LocalCopy::evaluate();
  }

 protected:
  /// Replaces A_a, as a nonlinear term does before each sweep.
  void replace_part(Sparse<T> part) {
    part_ = std::move(part);
    inverse_.reset();
    evaluate();
  }

 private:
  Sparse<T> part_;
  const SubdomainLayouts<T>& layouts_;
  Context& context_;
  std::size_t constraints_;
  OwnedOperator<T> inverse_;
  /// The step of the stationary iteration with the splitting `local`. It is empty if the solve is exact.
  std::optional<double> local_tau_;
  double tau_ = 0;
  Vector<T> defect_;
};

}  // namespace splitlab::additive
