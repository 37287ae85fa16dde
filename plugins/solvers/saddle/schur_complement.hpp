#pragma once

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/nested.hpp>
#include <splitlab/plugin.hpp>

#include "common/saddle_blocks.hpp"
#include "common/schur_estimate.hpp"

namespace splitlab {

/// The Schur complement S = B* A^-1 B + D, which is the operator of Chizhonkov's (2), and its preconditioner
/// C. If B annihilates the constant pressure, the iteration is kept orthogonal to it.
///
/// In the counts of work, a product is one with A, or with B and B* together. A solve is one with A, or with
/// a C that is not the identity.
template <class T>
class SchurComplement final : public Operator<T> {
 public:
  SchurComplement(const Problem<T>& problem, Context& context)
      : system_(hermitian_blocks(problem)),
        first_block_(velocity_problem(problem, system_)),
        is_factored_(!context.has("inner")),
        inverse_a_(invert_a(context)),
        c_(chosen_c(context.text("c"))),
        inverse_c_(invert_c(context.text("c"))) {
    watch_products(system_.a);
  }

  const SaddleSystem<T>& system() const { return system_; }
  const Sparse<T>& c() const { return c_; }
  /// The number of solves with A so far, without those that estimated the bounds or served for recording.
  std::int64_t solves() const { return solves_; }

  std::size_t rows() const override { return system_.pressures(); }
  bool is_hermitian() const override { return true; }
  void apply(const Vector<T>& p, Vector<T>& y) const override {
    Vector<T> z(system_.velocities());
    apply(p, z, y);
  }

  /// Computes z = A^-1 B p and y = S p.
  void apply(const Vector<T>& p, Vector<T>& z, Vector<T>& y) const {
    count_products();
    system_.b.apply(p, b_p_);
    solve_a(b_p_, z);
    // A Cholesky factorisation would have found an indefinite A, but an inner solver need not.
    if (std::real(dot(b_p_, z)) < 0) throw Breakdown("the (1,1) block is indefinite, not positive definite");
    system_.e.apply(z, y);
    add_d(1, p, y);
  }

  void solve_a(const Vector<T>& x, Vector<T>& y) const {
    if (!Untimed::is_in_force()) ++solves_;
    if (is_factored_) count_solves();
    try {
      inverse_a_->apply(x, y);
    } catch (const Breakdown& reason) {
      throw Breakdown("while solving with the (1,1) block: {}", reason.what());
    }
  }

  /// Computes the defect of the constraints, r = B* u - D p - g.
  void defect(const Vector<T>& u, const Vector<T>& p, const Vector<T>& g, Vector<T>& r) const {
    system_.e.apply(u, r);
    axpy<T>(-1, g, r);
    add_d(-1, p, r);
  }

  /// Computes v = C^-1 r.
  void precondition(const Vector<T>& r, Vector<T>& v) const {
    v = r;
    remove_constant(v);
    if (!inverse_c_) return;
    count_solves();
    inverse_c_->apply(v, workspace_);
    v.swap(workspace_);
    remove_constant(v);
  }

  void remove_constant(Vector<T>& p) const {
    if (system_.constant_pressure) project_out(*system_.constant_pressure, p);
  }

  /// If B annihilates the constant pressure, sets the mean of p: to the value that the sum of the constraints
  /// determines, or to 0 if it is free.
  void set_mean_pressure(const Vector<T>& g, Vector<T>& p) const {
    if (!system_.constant_pressure) return;
    const Vector<T>& constant = *system_.constant_pressure;
    remove_constant(p);
    const T sum = dot(constant, g);
    if (system_.null_pressure() != nullptr ||
        std::abs(sum) <= 100 * std::numeric_limits<double>::epsilon() * norm(g))
      return;
    axpy<T>(-sum / dot(constant, system_.d(constant)), constant, p);
  }

  /// The number epsilon with D = epsilon C. It is empty unless D is zero, or a multiple of the identity with
  /// C = I.
  std::optional<double> epsilon() const {
    if (system_.has_zero_block()) return 0;
    const T value = system_.d.at(0, 0);
    bool scalar = !inverse_c_ && system_.d.values().size() == rows();
    system_.d.for_each(
        [&](Index row, Index column, T entry) { scalar = scalar && row == column && entry == value; });
    return scalar ? std::optional(std::real(value)) : std::nullopt;
  }

  /// Bounds on the spectrum of C^-1 S, estimated by Lanczos's method on the first call.
  Bounds bounds() const {
    if (bounds_) return *bounds_;
    const FunctionOperator<T> inverse_c(
        rows(), [this](const Vector<T>& r, Vector<T>& v) { precondition(r, v); }, true);
    const Vector<T>* constant = system_.constant_pressure ? &*system_.constant_pressure : nullptr;
    const std::int64_t solves_before = solves_;
    bounds_ = lanczos_bounds<T>(*this, inverse_c_ ? &inverse_c : nullptr, constant);
    solves_ = solves_before;
    return *bounds_;
  }

 private:
  static const SaddleSystem<T>& hermitian_blocks(const Problem<T>& problem) {
    const SaddleSystem<T>& system = saddle_of(problem);
    if (!system.a.is_hermitian() || !system.d.is_hermitian()) {
      throw Unsupported(
          FailureReason::not_hermitian,
          "the method needs symmetric (Hermitian) diagonal blocks; the splitting gsts does not");
    }
    return system;
  }

  OwnedOperator<T> invert_a(Context& context) const {
    if (is_factored_) {
      for (const char* name : {"inner_splitting", "inner_strategy"}) {
        if (context.has(name)) throw InputError("{} needs `inner`, the solver that uses it", name);
      }
      return system_.inverse_a();
    }
    const NestedMethod method{.solver = "inner",
                              .splitting = "inner_splitting",
                              .strategy = "inner_strategy",
                              .tolerance = context.real("inner_tolerance"),
                              .records_plain_names = !context.has("inner_strategy")};
    return nested_solver(context, method, *first_block_);
  }

  Sparse<T> chosen_c(const std::string& choice) const {
    if (choice == "identity") return Sparse<T>::identity(rows());
    if (choice == "diagonal") return Sparse<T>::diagonal_matrix(SchurEstimate<T>(system_).diagonal());
    return read_pressure_matrix<T>(choice, "C", rows());
  }

  /// The inverse of C, or null if C is the identity.
  OwnedOperator<T> invert_c(const std::string& choice) const {
    if (choice == "identity") return nullptr;
    if (!c_.is_hermitian()) throw Unsupported("C must be symmetric (Hermitian), and {} is not", choice);
    try {
      return cholesky(c_);
    } catch (const Breakdown&) {
      throw Breakdown("C ({}) is not positive definite", choice);
    }
  }

  /// y += factor D p
  void add_d(double factor, const Vector<T>& p, Vector<T>& y) const {
    if (system_.has_zero_block()) return;
    system_.d.apply(p, workspace_);
    axpy<T>(factor, workspace_, y);
  }

  const SaddleSystem<T>& system_;
  std::unique_ptr<Problem<T>> first_block_;
  /// True if the (1,1) block is factored, and false if an inner solver inverts it.
  bool is_factored_;
  OwnedOperator<T> inverse_a_;
  Sparse<T> c_;
  OwnedOperator<T> inverse_c_;
  mutable Vector<T> b_p_ = Vector<T>(system_.velocities());
  mutable Vector<T> workspace_ = Vector<T>(system_.pressures());
  mutable std::int64_t solves_ = 0;
  mutable std::optional<Bounds> bounds_;
};

}  // namespace splitlab
