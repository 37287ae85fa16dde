#pragma once

#include "schur_iterate.hpp"

namespace splitlab {

/// Records, for theory=true, the quantities in Chizhonkov's lemmas and estimates. It uses dense spectra and
/// the exact solution, so it is for small problems. As in the paper, (v, r) is the error of (u, p), B0 = B
/// C^-1 B*, and H is the null space of B*.
template <class T>
class TheoryRecord {
 public:
  TheoryRecord(const SchurComplement<T>& schur, const Vector<T>& f, const Vector<T>& start, Context& context)
      : schur_(schur), system_(schur.system()), u_(system_.velocities()), p_(system_.pressures()) {
    if (!system_.has_zero_block()) throw Unsupported("theory needs a zero (2,2) block, as the paper does");
    report_spectra(context);
    const Vector<T>* constant = system_.null_pressure();
    const Vector<T> null =
        constant != nullptr ? system_.joined(Vector<T>(u_.size()), *constant) : Vector<T>();
    inverse_ = factorise(system_.matrix(), constant != nullptr ? &null : nullptr);
    system_.split((*inverse_)(f), u_, p_);

    Vector<T> u(u_.size()), r(p_.size());
    system_.split(start, u, r);
    r -= p_;
    // By (18), the first velocity error is A^-1 B r, up to its sign.
    const Vector<T> v = solve_a(system_.b(r));
    initial_ = {.energy = in_norm(system_.a, v), .c = in_norm_of_c(r), .defect = in_norm_of_b0(v)};
  }

  /// Records the series of one step. `own_velocity` is the u of the scheme (10).
  void add(const Step& step, const SchurIterate<T>& iterate, const Vector<T>& own_velocity,
           Monitor<T>& monitor) const {
    const auto record = [&](const char* series, double value) {
      if (std::isfinite(value)) monitor.record(series, value, std::nullopt);
    };
    const Vector<T> v = iterate.velocity - u_, r = iterate.pressure - p_, own = own_velocity - u_;
    record("three-level-tau", step.tau);
    record("three-level-alpha", step.alpha);
    record("pressure-error-c", in_norm_of_c(r) / initial_.c);                         // (4) with D_p = C
    record("defect-error", in_norm_of_b0(v) / initial_.defect);                       // (21) with D_u = B0
    record("velocity-per-pressure", in_norm(system_.a, v) / in_norm_of_c(r));         // (9) with D_p = C
    record("error-in-kernel", in_norm(system_.a, part_in_h(own)) / initial_.energy);  // Lemma 5
  }

 private:
  struct Norms {
    double energy = 1;
    double c = 1;
    double defect = 1;
  };

  static double in_norm(const Operator<T>& matrix, const Vector<T>& x) {
    return std::sqrt(std::abs(dot(x, matrix(x))));
  }

  /// The C norm of a pressure error. If the pressure is free up to a constant, it is minimised over that
  /// constant.
  double in_norm_of_c(Vector<T> r) const {
    if (const Vector<T>* constant = system_.null_pressure()) {
      const Vector<T> image = schur_.c()(*constant);
      axpy<T>(-dot(image, r) / dot(image, *constant), *constant, r);
    }
    return in_norm(schur_.c(), r);
  }

  double in_norm_of_b0(const Vector<T>& v) const { return std::sqrt(std::abs(dot(v, times_b0(v)))); }

  Vector<T> times_b0(const Vector<T>& v) const {
    Vector<T> w(p_.size());
    schur_.precondition(system_.e(v), w);
    return system_.b(w);
  }

  Vector<T> solve_a(const Vector<T>& rhs) const {
    Vector<T> v(rhs.size());
    schur_.solve_a(rhs, v);
    return v;
  }

  /// The A-orthogonal projection of v on H: the h in H with (A (v - h), H) = 0.
  Vector<T> part_in_h(const Vector<T>& v) const {
    Vector<T> h(u_.size()), multiplier(p_.size());
    system_.split((*inverse_)(system_.joined(system_.a(v), multiplier)), h, multiplier);
    return h;
  }

  template <class Map>
  static arma::Mat<T> matrix_of(std::size_t order, Map map) {
    return dense<T>(FunctionOperator<T>(order, [&](const Vector<T>& x, Vector<T>& y) { y = map(x); }));
  }

  /// Reports the spectra that Lemma 4 compares, and the bounds in the inequality before (20).
  void report_spectra(Context& context) const {
    const Vector<double> of_velocity = hermitian_eigenvalues(
        matrix_of(u_.size(), [this](const Vector<T>& v) { return times_b0(v); }), dense(system_.a));
    const Vector<double> of_pressure = hermitian_eigenvalues(dense<T>(schur_), dense(schur_.c()));
    const std::size_t rank = p_.size() - (system_.null_pressure() != nullptr ? 1 : 0);
    const double greatest = of_pressure.back();
    double gap = 0;
    for (std::size_t k = 1; k <= rank; ++k)
      gap = std::max(gap, std::abs(of_velocity[u_.size() - k] - of_pressure[p_.size() - k]) / greatest);
    const auto is_zero = [greatest](double value) { return std::abs(value) < 1e-12 * greatest; };
    context.report("least_eigenvalue", of_pressure[p_.size() - rank]);
    context.report("greatest_eigenvalue", greatest);
    context.report("lemma4_gap", gap);
    context.report("zero_eigenvalues", static_cast<double>(std::ranges::count_if(of_velocity, is_zero)));
    context.report("kernel_dimension", static_cast<double>(u_.size() - rank));

    // The range of (A^-1 B0 y, y)/(y, y) on the subspace G, which the first `rank` columns of A^-1 B span.
    const auto on_g = [&](const auto& form) {
      return matrix_of(rank, [&](Vector<T> x) {
        x.resize(p_.size());
        return Vector<T>(system_.e(solve_a(form(solve_a(system_.b(x))))).head(rank));
      });
    };
    const auto hermitian_part = [this](const Vector<T>& y) {
      return Vector<T>((solve_a(times_b0(y)) + times_b0(solve_a(y))) / 2);
    };
    const Vector<double> quotients =
        hermitian_eigenvalues(on_g(hermitian_part), on_g([](const Vector<T>& y) { return y; }));
    context.report("least_euclidean_quotient", quotients.front());
    context.report("greatest_euclidean_quotient", quotients.back());
  }

  const SchurComplement<T>& schur_;
  const SaddleSystem<T>& system_;
  OwnedOperator<T> inverse_;
  /// The exact velocity and pressure.
  Vector<T> u_;
  Vector<T> p_;
  /// The norms of the initial error, by which later ones are divided.
  Norms initial_;
};

}  // namespace splitlab
