#pragma once

#include <splitlab/linalg/saddle_system.hpp>
#include <splitlab/problem.hpp>

namespace splitlab {

/// The capability of a problem whose matrix may have saddle-point blocks. Methods reach it through
/// `saddle_of` during their set-up.
template <class T>
class HasSaddle {
 public:
  virtual ~HasSaddle() = default;
  /// The blocks of the system that methods iterate on. Throws Unsupported if there are none.
  virtual const SaddleSystem<T>& saddle() const = 0;
  /// The layout of the (1,1) block, if the problem knows more of it than its own layout tells; else null.
  virtual const Layout<T>* first_block_layout() const { return nullptr; }
};

/// The blocks of `problem`, checked for dependent constraints.
template <class T>
const SaddleSystem<T>& saddle_of(const Problem<T>& problem) {
  const auto& system = require<HasSaddle<T>>(problem, "the method needs a saddle-point problem").saddle();
  system.require_independent_constraints();
  return system;
}

/// Adds to a problem's description the parameters `form` and `gamma` and the stopping measures of a
/// SaddleProblem. With an empty `default_form`, the system is by default left as it is given.
Description with_saddle_forms(Description description, const std::string& default_form);

/// A system as a file or a generator gives it, before the user's choice of `form` is applied.
template <class T>
struct GivenSystem {
  Sparse<T> matrix;
  Vector<T> rhs;
  std::optional<Vector<T>> solution;
  /// The order of the first block. Without it the blocks are found from the diagonal.
  std::optional<std::size_t> split;
  /// True if the constraints are known to be independent, apart from a constant pressure.
  bool independent = false;
  Layout<T> layout;
  /// Set where a block size or coordinates describe the first block alone, as for Taylor-Hood elements.
  std::optional<Layout<T>> first_block_layout;
};

/// A base class for problems that may be saddle-point systems. Methods iterate on the form that the user
/// chose, and answers are judged by the residual of the original system.
///
/// The derived class assembles a GivenSystem and passes it to the constructor. The blocks are found there if
/// a form is chosen or if a constant pressure may be in the null space, and otherwise only when a method
/// first calls saddle().
template <class T>
class SaddleProblem : public Problem<T>, public HasSaddle<T> {
 public:
  SaddleProblem(GivenSystem<T> given, Context& context);

  const Operator<T>& matrix() const override { return formed_ ? formed_->matrix : given_.matrix; }
  const Vector<T>& rhs() const override { return formed_ ? formed_->rhs : given_.rhs; }
  const Vector<T>* solution() const override { return given_.solution ? &*given_.solution : nullptr; }
  const Vector<T>* null_vector() const override;
  bool is_transformed() const override { return formed_ && system_->gamma != 0; }
  double true_residual(const Vector<T>& y, Vector<T>& r) const override {
    return given_.matrix.residual(given_.rhs, y, r);
  }
  /// Makes the measures `pressure-error` and `velocity-error`.
  Measure<T> measure(const std::string& name, const Vector<T>& start,
                     const std::function<const Vector<T>&()>& exact) const override;
  const SaddleSystem<T>& saddle() const override;
  const Layout<T>* first_block_layout() const override {
    return given_.first_block_layout ? &*given_.first_block_layout : nullptr;
  }

 protected:
  const GivenSystem<T>& given() const { return given_; }
  /// Replaces the given right-hand side and solution, for the next system of a series.
  void set_rhs(Vector<T> rhs, std::optional<Vector<T>> solution);

 private:
  struct Formed {
    Sparse<T> matrix;
    Vector<T> rhs;
    /// The sign of the given system's second row, and the weight of the augmentation.
    double given_sign = 1, weight = 0;
  };

  void take_form(const std::string& form, Context& context);
  /// Brings the given right-hand side into the chosen form.
  void form_rhs();
  /// Finds the blocks, or the reason why there are none, on the first call.
  void seek_blocks() const;

  GivenSystem<T> given_;
  std::optional<Formed> formed_;
  mutable std::optional<SaddleSystem<T>> system_;
  mutable std::optional<std::string> refusal_;
  mutable std::optional<Vector<T>> null_vector_;
};

extern template class SaddleProblem<double>;
extern template class SaddleProblem<Complex>;

}  // namespace splitlab
