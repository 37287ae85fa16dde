#pragma once

#include <algorithm>
#include <utility>

#include "support/dense.hpp"

// The paper's schemes, written out on dense matrices. This shares no code with the product.
namespace splitlab::test::reference {

inline Column operator+(Column x, const Column& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += y[i];
  return x;
}
inline Column operator*(double factor, const Column& x) { return times(factor, x); }
inline Column operator-(const Column& x, const Column& y) { return x + -1.0 * y; }

inline Rows operator+(Rows a, const Rows& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] = a[i] + b[i];
  return a;
}
inline Rows operator*(double factor, const Rows& a) { return times(factor, a); }

inline Column operator*(const Rows& a, const Column& x) {
  Column y(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < x.size(); ++j) y[i] += a[i][j] * x[j];
  }
  return y;
}

inline Rows adjoint(const Rows& a) {
  return rows_of(a[0].size(), a.size(), [&](auto i, auto j) { return std::conj(a[j][i]); });
}

inline Rows operator*(const Rows& a, const Rows& b) {
  return rows_of(a.size(), b[0].size(), [&](auto i, auto j) {
    Number sum;
    for (std::size_t k = 0; k < b.size(); ++k) sum += a[i][k] * b[k][j];
    return sum;
  });
}

inline Rows unit(std::size_t order) { return diagonal_rows(Column(order, 1)); }

/// `along_x` acts on the index that runs fastest.
inline Rows tensor(const Rows& along_x, const Rows& along_y) {
  const std::size_t m = along_x.size(), n = along_x[0].size();
  return rows_of(m * along_y.size(), n * along_y[0].size(),
                 [&](auto i, auto j) { return along_x[i % m][j % n] * along_y[i / m][j / n]; });
}

/// By Gaussian elimination.
inline Column solved(Rows a, Column x) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k; i < a.size(); ++i) pivot = std::abs(a[i][k]) > std::abs(a[pivot][k]) ? i : pivot;
    std::swap(a[k], a[pivot]);
    std::swap(x[k], x[pivot]);
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (i == k) continue;
      const Number factor = a[i][k] / a[k][k];
      for (std::size_t j = k; j < a.size(); ++j) a[i][j] -= factor * a[k][j];
      x[i] -= factor * x[k];
    }
  }
  for (std::size_t k = 0; k < a.size(); ++k) x[k] /= a[k][k];
  return x;
}

/// (E + tau A)^-1 x
inline Column shifted_solve(double tau, const Rows& a, const Column& x) {
  return solved(unit(a.size()) + tau * a, x);
}

/// F_1 + ... + F_p = f, where F_a = parts[a] y_a, plus couplings[a] y_(a-1) if there are couplings.
struct Scheme {
  std::vector<Rows> parts;
  Column f;
  double tau;
  std::vector<Rows> couplings = {};
  /// holds[a][i] is 1 if copy a lives on the unknown i.
  std::vector<Column> holds = std::vector<Column>(parts.size(), Column(f.size(), 1));
  std::vector<Column> y = std::vector<Column>(parts.size(), Column(f.size()));

  Column coupled(std::size_t a) const {
    return couplings.empty() || a == 0 ? Column(f.size()) : couplings[a] * y[a - 1];
  }
  Column term(std::size_t a) const { return parts[a] * y[a] + coupled(a); }

  Column mean() const {
    Column sum(f.size()), count(f.size());
    for (std::size_t a = 0; a < y.size(); ++a) {
      sum = sum + diagonal_rows(holds[a]) * y[a];
      count = count + holds[a];
    }
    return solved(diagonal_rows(count), sum);
  }

  /// (1.6), or without `averaged` (1.3).
  void sequential(bool averaged) {
    const Scheme old = *this;
    for (std::size_t a = 0; a < y.size(); ++a) {
      Column star = old.y[a];
      for (std::size_t b = 0; averaged && b < a; ++b) {
        for (std::size_t i = 0; i < f.size(); ++i) {
          if (holds[b][i] == 1.0) star[i] = (old.y[a][i] + old.y[b][i]) / 2.0;
        }
      }
      Column rest = f - coupled(a);
      for (std::size_t b = 0; b < y.size(); ++b) {
        if (b != a) rest = rest - (b < a ? term(b) : old.term(b));
      }
      y[a] = shifted_solve(tau, parts[a], star + tau * rest);
    }
  }

  /// (2.1)
  void parallel(double sigma) {
    const Scheme old = *this;
    Column rest = f;
    for (std::size_t a = 0; a < y.size(); ++a) rest = rest - term(a);
    for (std::size_t a = 0; a < y.size(); ++a)
      y[a] = shifted_solve(sigma * tau, parts[a],
                           old.mean() + tau * rest + sigma * tau * (old.term(a) - coupled(a)));
  }
};

}  // namespace splitlab::test::reference
