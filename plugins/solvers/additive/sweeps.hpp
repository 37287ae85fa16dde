#pragma once

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/plugin.hpp>

#include "common/decomposition.hpp"

// The sweeps of Abrashin, Egorov and Zhadaeva, "On a class of additive iterative methods" (2001).
namespace splitlab::additive {

/// Calls body(k, i) for each entry k of a copy, where i is the unknown that the entry stands for.
template <class T, class Body>
void for_support(const Copy<T>& copy, Body body) {
  for_ranges(copy.value.n_elem, [body, unknowns = copy.support.data(), leading = copy.support.empty()](
                                    std::size_t begin, std::size_t end) {
    if (leading) {
#pragma omp simd
      for (std::size_t k = begin; k < end; ++k) body(k, k);
    } else {
      for (std::size_t k = begin; k < end; ++k) body(k, static_cast<std::size_t>(unknowns[k]));
    }
  });
}

/// Owns the copies y_a of a decomposition, and advances them all by one sweep of the sequential or the
/// parallel scheme.
template <class T>
class Sweeps {
 public:
  Sweeps(Decomposition<T> decomposition, std::size_t order)
      : decomposition_(std::move(decomposition)), mean_weights_(order), r_(order), earlier_value_(order) {
    for (const auto& copy : copies()) {
      bool adds_unknown = false;
      for (std::size_t k = 0; k < copy->value.n_elem; ++k) {
        if (++mean_weights_[copy->support.empty() ? k : copy->support[k]] == 1) adds_unknown = true;
      }
      if (adds_unknown) first_copies_.push_back(copy.get());
      right_hand_sides_.emplace_back(copy->value.n_elem);
      waves_ = std::max(waves_, copy->wave + 1);
    }
    std::reverse(first_copies_.begin(), first_copies_.end());
    for (double& weight : mean_weights_) weight = 1 / weight;
  }

  const Decomposition<T>& decomposition() const { return decomposition_; }
  const auto& copies() const { return decomposition_.copies; }

  /// Gives all the copies the same values, such that the answer they represent is y.
  void start(const Vector<T>& y) {
    const Vector<T> common = decomposition_.common_value ? decomposition_.common_value(y) : y;
    for (const auto& copy : copies()) {
      for_support(*copy,
                  [to = copy->value.memptr(), from = common.memptr()](auto k, auto i) { to[k] = from[i]; });
      copy->evaluate();
    }
  }

  /// The scheme's own residual, r = F_1 + ... + F_p - f. It can vanish at a wrong answer.
  const Vector<T>& own_residual(const Vector<T>& f) {
    scale<T>(-1, f, r_);
    for (const auto& copy : copies()) add_term(*copy);
    return r_;
  }

  /// One sweep of (1.6): y_a' + tau F_a' = y*_a + tau (f - the newest other terms). At each unknown, y*_a is
  /// the mean of the old y_a and of the old value in the last earlier copy that has this unknown. Without
  /// `averaged`, y*_a = y_a, which is the plain scheme (1.3).
  void sequential(const Vector<T>& f, double tau, bool averaged) {
    own_residual(f);
    for (const Copy<T>* copy : first_copies_) {
      for_support(*copy,
                  [to = earlier_value_.memptr(), y = copy->value.memptr()](auto k, auto i) { to[i] = y[k]; });
    }
    for (std::size_t a = 0; a < copies().size(); ++a) {
      Copy<T>& copy = *copies()[a];
      for_support(copy, [tau, weight = averaged ? 0.5 : 0.0, x = right_hand_sides_[a].memptr(),
                         y = copy.value.memptr(), term = copy.term.memptr(), r = r_.memptr(),
                         neighbour = earlier_value_.memptr()](auto k, auto i) {
        r[i] -= term[k];
        x[k] = y[k] + weight * (neighbour[i] - y[k]) - tau * r[i];
        neighbour[i] = y[k];
      });
      add_halo_term(-1, copy);
      copy.solve(tau, right_hand_sides_[a]);
      if (a + 1 < copies().size()) add_term(copy);
    }
  }

  /// One sweep of (2.1): y_a' + sigma tau F_a' = mean + sigma tau F_a - tau r, with the copies solved on
  /// several threads. All sums are taken outside the threads, so the answer does not depend on their number.
  void parallel(const Vector<T>& f, const Vector<T>& mean, double tau, double sigma) {
    own_residual(f);
    std::vector<std::exception_ptr> failures(copies().size());
    const bool threaded = decomposition_.is_concurrent && omp_get_max_threads() > 1;
    for (int wave = 0; wave < waves_; ++wave) {
#pragma omp parallel for schedule(dynamic) if (threaded)
      for (std::size_t a = 0; a < copies().size(); ++a) {
        Copy<T>& copy = *copies()[a];
        if (copy.wave != wave) continue;
        for_support(copy, [tau, sigma, x = right_hand_sides_[a].memptr(), y = mean.memptr(),
                           term = copy.term.memptr(), r = r_.memptr()](auto k, auto i) {
          x[k] = y[i] + tau * (sigma * term[k] - r[i]);
        });
        try {
          copy.solve(sigma * tau, right_hand_sides_[a]);
        } catch (...) {
          failures[a] = std::current_exception();
        }
      }
    }
    for (const auto& failure : failures) {
      if (failure) std::rethrow_exception(failure);
    }
  }

  /// Sets y, at each unknown, to the mean of the copies that have this unknown.
  void mean(Vector<T>& y) const {
    y.zeros();
    for (const auto& copy : copies()) {
      for_support(*copy, [to = y.memptr(), from = copy->value.memptr(), weights = mean_weights_.memptr()](
                             auto k, auto i) { to[i] += weights[i] * from[k]; });
    }
  }

 private:
  void add_term(const Copy<T>& copy) {
    for_support(copy, [r = r_.memptr(), term = copy.term.memptr()](auto k, auto i) { r[i] += term[k]; });
    add_halo_term(1, copy);
  }

  void add_halo_term(double sign, const Copy<T>& copy) {
    for (std::size_t k = 0; k < copy.halo.size(); ++k) r_[copy.halo[k]] += sign * copy.halo_term[k];
  }

  Decomposition<T> decomposition_;
  /// For each unknown, one over the number of copies that have it.
  Vector<double> mean_weights_;
  /// The copies that have some unknown which no earlier copy has, in reverse order.
  std::vector<const Copy<T>*> first_copies_;
  /// The number of groups of copies that a parallel sweep solves one after another; see Copy::wave.
  int waves_ = 1;
  Vector<T> r_;
  /// During a sequential sweep, the old value of each unknown in the last copy so far that has it.
  Vector<T> earlier_value_;
  /// The right-hand side of each copy's equation.
  std::vector<Vector<T>> right_hand_sides_;
};

}  // namespace splitlab::additive
