#pragma once

#include <splitlab/capabilities/parts.hpp>
#include <splitlab/problem.hpp>

// The data on which a multicomponent scheme iterates. It writes A y = f as F_1 + ... + F_p = f, where each
// term F_a is computed from its own copy y_a of the unknowns. In the simplest case F_a = A_a y_a.
namespace splitlab {

/// A copy y_a of some or all of the unknowns, and its term F_a.
///
/// A splitting makes the copies in HasDecomposition::decompose. The solver `multicomponent` calls prepare()
/// once during set-up, sets `value` and calls evaluate() at the start of a solve, and then in each sweep
/// calls linearise(), if the problem is nonlinear, and solve(). After evaluate(), linearise() and solve(),
/// `term` and `halo_term` must correspond to `value`.
template <class T>
class Copy {
 public:
  explicit Copy(std::size_t size) : value(size), term(size) {}
  virtual ~Copy() = default;

  /// Computes F_a, after `value` has been set.
  virtual void evaluate() = 0;
  /// Finds the y_a and F_a with y_a + tau F_a = x.
  virtual void solve(double tau, const Vector<T>& x) = 0;
  /// Does the set-up, such as a factorisation, for solves with this tau. Unless overridden, it does so by one
  /// solve, which overwrites `value`.
  virtual void prepare(double tau) { solve(tau, Vector<T>(value.n_elem)); }
  /// Freezes the coefficients of a nonlinear term at `answer`, for one sweep.
  virtual void linearise(const Vector<T>& /*answer*/) {}

  /// The unknowns of which y_a is a copy, and whose equations its solve imposes. An empty list stands for the
  /// first value.size() unknowns.
  Indices support;
  Vector<T> value;
  /// The entries of F_a in the rows of the support.
  Vector<T> term;
  /// The rows outside the support in which F_a is nonzero; `halo_term` has its entries there.
  Indices halo;
  Vector<T> halo_term;
  /// The stage of a parallel sweep in which this copy is solved. F_a may read the copies of earlier stages,
  /// and the copies of one stage can be solved at the same time.
  int wave = 0;
};

/// Sets term = (x - value)/tau. After a solve of y_a + tau F_a = x, this gives F_a without a matrix product.
template <class T>
void recover_term(double tau, const Vector<T>& x, Copy<T>& copy);

/// A copy of all the unknowns whose term is F_a = A_a y_a, for a Part A_a.
template <class T>
class PartCopy : public Copy<T> {
 public:
  /// Keeps a reference to `part`.
  explicit PartCopy(const Part<T>& part) : Copy<T>(part.rows()), part_(part) {}
  explicit PartCopy(std::unique_ptr<Part<T>> part) : PartCopy(*part) { owned_ = std::move(part); }

  void evaluate() override { part_.apply(this->value, this->term); }
  void solve(double tau, const Vector<T>& x) override {
    this->value = x;
    part_.solve_shifted(tau, this->value);
    recover_term(tau, x, *this);
  }

 private:
  const Part<T>& part_;
  std::unique_ptr<Part<T>> owned_;
};

/// The copies of one problem, and what a scheme must know to choose its parameters and to form its answer.
template <class T>
struct Decomposition {
  std::vector<std::unique_ptr<Copy<T>>> copies;
  /// The index of the copy that a sequential scheme returns as its answer. If it is empty, the answer at each
  /// unknown is the mean of the copies.
  std::optional<std::size_t> reported;
  /// Computes the default tau, one that converges at a good rate, for the parallel or for a sequential
  /// scheme.
  std::function<double(bool parallel)> good_tau;
  /// True if the parallel scheme is the better default, because the sequential one is stable only for a tau
  /// that makes it slow.
  bool favours_parallel = false;
  /// The matrices A_a, if F_a = A_a y_a on all the unknowns; otherwise null.
  const Parts<T>* parts = nullptr;
  /// These two are set together, if the answer is neither one of the copies nor their mean. `assemble`
  /// computes the answer from the copies. `common_value` computes the vector that every copy must equal for
  /// the answer to be y.
  std::function<void(Vector<T>& y)> assemble;
  std::function<Vector<T>(const Vector<T>& y)> common_value;
  /// A lower limit on the default sigma of the parallel scheme, which is otherwise p/2.
  double least_sigma = 1;
  /// True if the copies of one wave may be solved on different threads.
  bool is_concurrent = true;
  /// True if the solve of some copy is not one linear map, as when it runs a Krylov method.
  bool is_variable = false;
};

/// The capability of a splitting whose terms cannot be stated as the square matrices of HasParts. The solver
/// `multicomponent` calls decompose() once, during its set-up.
template <class T>
class HasDecomposition {
 public:
  virtual ~HasDecomposition() = default;
  /// Makes the copies. The result may keep references to the splitting and to its problem.
  virtual Decomposition<T> decompose() const = 0;
};

/// The least eigenvalue of (A + A*)/2, and an upper bound on |A|. Throws Unsupported unless the first is
/// positive.
template <class T>
Bounds definite_range(const Problem<T>& problem);

/// The step sqrt(2/(lower * upper)) for the bounds of definite_range. On Poisson's equation it is near the
/// tau that gives the least spectral radius.
template <class T>
double balanced_tau(const Problem<T>& problem) {
  const Bounds range = definite_range(problem);
  return std::sqrt(2 / range.lower) / std::sqrt(range.upper);
}

/// The decomposition with F_a = A_a y_a on all the unknowns. It keeps references to both arguments.
template <class T>
Decomposition<T> decompose_parts(const Parts<T>& parts, const Problem<T>& problem) {
  // The sequential scheme (1.6) of Abrashin, Egorov and Zhadaeva is stable with two Hermitian parts, or with
  // three that commute. Parts whose spectral bounds are attained are taken to commute.
  const auto is_safe = [count = parts.size()](const auto& part) {
    return part->is_hermitian() && (count <= 2 || (count == 3 && part->bounds().value_or(Bounds{}).attained));
  };
  Decomposition<T> result{
      .reported = 0, .favours_parallel = !std::ranges::all_of(parts, is_safe), .parts = &parts};
  for (const auto& part : parts) result.copies.push_back(std::make_unique<PartCopy<T>>(*part));
  result.good_tau = [&problem](bool /*parallel*/) { return balanced_tau(problem); };
  return result;
}

}  // namespace splitlab
