#pragma once

#include <numbers>

#include "common/flow.hpp"
#include "sweeps.hpp"

namespace splitlab::additive {

/// Computes the estimates that Abrashin, Egorov and Zhadaeva state for the scheme (1.6) on A = A_1 + ... +
/// A_p, and for (3.9) on Stokes flow, so that they are stored beside the measured values. They are claims
/// under test, not guarantees: real runs violate them.
template <class T>
class Estimates {
 public:
  /// True if the paper has estimates for this decomposition.
  static bool exist_for(const Problem<T>& problem, const Decomposition<T>& decomposition) {
    return decomposition.parts != nullptr ||
           (capability<HasFlow>(problem) != nullptr && problem.is_linear() && decomposition.reported);
  }

  /// For a flow this overwrites the copies, so start the sweeps afterwards.
  Estimates(const Problem<T>& problem, Sweeps<T>& sweeps, double tau)
      : problem_(problem), sweeps_(sweeps), parts_(sweeps.decomposition().parts), tau_(tau) {
    const double c0 = parts_ != nullptr ? least_eigenvalue(*parts_->front()) : prepare_flow_estimate(sweeps);
    // The estimates assume c0 tau <= 1/2. The margin allows for the rounding of tau = 0.5/c0.
    if (c0 > 0 && c0 * tau <= 0.5 + 1e-12) q_ = 1 - c0 * tau;
  }

  /// Gives the monitor the error bounds (2.10) and (2.12), divided by the initial error as the measures are.
  /// In (2.12) we take |r_0| to the power 1, since the printed power 1/2 does not scale with f.
  void predict(const Vector<T>& r0, Monitor<T>& monitor, Context& context) const {
    if (!q_ || parts_ == nullptr || !problem_.matrix().is_hermitian() || norm(r0) == 0) return;
    const auto [c, delta, attained, estimated] =
        problem_.bounds() ? *problem_.bounds() : lanczos_bounds<T>(problem_.matrix());
    if (!(c > 0)) return;
    const auto p = static_cast<double>(parts_->size());
    const Vector<T> e0 = (*factorise(problem_.matrix().entries()))(r0);
    context.report("first_error_per_residual", norm(e0) / norm(r0));
    const auto decay = [q = *q_](double first) {
      return [q, first](std::int64_t s) { return first * std::pow(q, static_cast<double>(s) / 2); };
    };
    monitor.predict("error", decay((4 * p * tau_ + 1 / c) * norm(r0) / norm(e0)));
    monitor.predict("energy-error", decay((1 / std::sqrt(c) + 4 * p * std::sqrt(delta) * tau_) * norm(r0) /
                                          std::sqrt(std::real(splitlab::dot(r0, e0)))));
  }

  /// Records the quantities that the estimates bound. Call it before each sweep, with the scheme's own
  /// residual.
  void record(const Vector<T>& r, Monitor<T>& monitor, Context& context) {
    if (monitor.steps() == 0) context.report("first_residual", first_residual_ = norm(r));
    if (first_residual_ == 0) return;
    monitor.record("Q", std::pow(root_of_q(r) / first_residual_, 2), bound(1, monitor.steps(), 1));
    if (parts_ != nullptr) return report_defects(norm(r), context);
    monitor.record("term-error", term_error() / first_residual_, bound(flow_constant_, monitor.steps(), 0.5));
  }

 private:
  /// A lower bound on the spectrum of a part, or 0 if none can be found.
  static double least_eigenvalue(const Part<T>& part) {
    if (const auto bounds = part.bounds()) return bounds->lower;
    return part.is_hermitian() ? lanczos_bounds<T>(part).lower : 0;
  }

  /// Computes the terms of the exact solution, and the constant of the estimate after (3.10). Returns c0,
  /// which is taken from the first viscous term, since the gradient term has no positive lower bound.
  double prepare_flow_estimate(Sweeps<T>& sweeps) {
    const auto& flow = *capability<HasFlow>(problem_);
    const StaggeredGrid& grid = flow.staggered_grid();
    sweeps.start(problem_.solution() != nullptr ? *problem_.solution() : problem_.compute_solution());
    for (const auto& copy : sweeps.copies()) exact_terms_.push_back(copy->term);
    const auto least = [&grid](int axis) {
      return std::pow(2 / grid.h(axis) * std::sin(std::numbers::pi / (2 * grid.cells[axis])), 2);
    };
    const double root_of_delta = 2 * std::hypot(1 / grid.h(0), 1 / grid.h(1));
    flow_constant_ = 1 / std::sqrt(least(0) + least(1)) + 4 * root_of_delta * tau_;
    return flow.viscosity() * least(0);
  }

  /// The bound `first` times q^(power s) after s sweeps, or nothing if the hypothesis on tau fails.
  std::optional<double> bound(double first, std::int64_t s, double power) const {
    if (!q_) return std::nullopt;
    return first * std::pow(*q_, power * static_cast<double>(s));
  }

  /// The norm of x - y over the leading entries that both vectors have.
  static double distance(const Vector<T>& x, const Vector<T>& y) {
    const std::size_t common = std::min(x.n_elem, y.n_elem);
    return norm<T>(x.head(common) - y.head(common));
  }

  /// The square root of the functional Q of Lemma 2.1.
  double root_of_q(const Vector<T>& r) const {
    double root = norm(r);
    const auto& copies = sweeps_.copies();
    for (std::size_t a = 1; a < copies.size(); ++a)
      root = std::hypot(root, (a == 1 ? 1 : 0.5) * distance(copies[a]->value, copies[a - 1]->value) / tau_);
    return root;
  }

  /// The square root of the left side of the estimate after (3.10), which sums the squared errors of the
  /// viscous terms and of the gradient term.
  double term_error() const {
    double root = 0;
    for (std::size_t a = 0; a < exact_terms_.size(); ++a)
      root = std::hypot(root, distance(sweeps_.copies()[a]->term, exact_terms_[a]));
    return root;
  }

  /// Reports by how much two identities fail, at most over the sweeps and relative to |r_0|^2: the energy
  /// identity (2.2), and the same with its first sum rewritten by (2.3) as printed. With +1/2 in (2.3) the
  /// two would agree.
  void report_defects(double residual, Context& context) {
    const auto& copies = sweeps_.copies();
    if (!values_.empty()) {
      double common = (residual * residual - residual_ * residual_) / 2;
      double gaps = 0;
      for (std::size_t a = 0; a < copies.size(); ++a) {
        const Vector<T>& neighbour = values_[a == 0 ? 0 : a - 1];
        for (std::size_t k = 0; k < neighbour.n_elem; ++k) {
          const T change = conjugate(copies[a]->term[k] - terms_[a][k]);
          common +=
              std::real(change * (copies[a]->value[k] - values_[a][k])) / tau_ + squared_modulus(change) / 2;
          gaps += std::real(change * (values_[a][k] - neighbour[k])) / tau_;
        }
      }
      const double first = first_residual_ * first_residual_;
      context.report("defect_2_2", defect_ = std::max(defect_, std::abs(common + gaps / 2) / first));
      context.report("defect_2_3",
                     printed_defect_ = std::max(printed_defect_, std::abs(common - gaps / 2) / first));
    }
    residual_ = residual;
    values_.resize(copies.size());
    terms_.resize(copies.size());
    for (std::size_t a = 0; a < copies.size(); ++a) {
      values_[a] = copies[a]->value;
      terms_[a] = copies[a]->term;
    }
  }

  const Problem<T>& problem_;
  const Sweeps<T>& sweeps_;
  /// The matrices A_a; null for a flow.
  const Parts<T>* parts_;
  double tau_;
  /// The claimed factor 1 - c0 tau by which Q falls in a sweep.
  std::optional<double> q_;
  double first_residual_ = 0;

  /// For a flow: the terms of the exact solution, and the constant of the estimate.
  std::vector<Vector<T>> exact_terms_;
  double flow_constant_ = 0;

  /// The copies, their terms and the norm of the residual at the previous sweep.
  std::vector<Vector<T>> values_;
  std::vector<Vector<T>> terms_;
  double residual_ = 0;
  /// The largest failures so far of the identity (2.2), and of its form with the printed (2.3).
  double defect_ = 0;
  double printed_defect_ = 0;
};

}  // namespace splitlab::additive
