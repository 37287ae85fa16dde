#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <vector>

// Dense real algebra and difference operators, in which tests write a method out as its text prints it. No
// code is shared with the product.
namespace splitlab::test::textbook {

using Vec = std::vector<double>;
using Mat = std::vector<Vec>;

template <class T>
std::vector<T> operator*(double factor, std::vector<T> x) {
  for (T& entry : x) entry = factor * entry;
  return x;
}

template <class T>
std::vector<T> operator+(std::vector<T> x, const std::vector<T>& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = x[i] + y[i];
  return x;
}

inline Vec operator-(const Vec& x, const Vec& y) { return x + -1.0 * y; }
inline double inner(const Vec& x, const Vec& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}
inline double length(const Vec& x) { return std::sqrt(inner(x, x)); }
inline double gap(const Vec& x, const Vec& truth) { return length(x - truth) / length(truth); }

inline Vec operator*(const Mat& a, const Vec& x) {
  Vec y;
  for (const Vec& row : a) y.push_back(inner(row, x));
  return y;
}

inline Mat matrix_of(std::size_t rows, std::size_t columns, const std::function<double(int, int)>& entry) {
  Mat a(rows, Vec(columns));
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) a[i][j] = entry(static_cast<int>(i), static_cast<int>(j));
  }
  return a;
}

inline Mat transposed(const Mat& a) {
  return matrix_of(a[0].size(), a.size(), [&](int i, int j) { return a[j][i]; });
}

/// E + factor A
inline Mat shifted(double factor, Mat a) {
  a = factor * std::move(a);
  for (std::size_t i = 0; i < a.size(); ++i) a[i][i] += 1;
  return a;
}

/// Gaussian elimination with row interchanges.
inline Vec solved(Mat a, Vec f) {
  const std::size_t n = f.size();
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = k + 1; i < n; ++i) {
      if (a[i][k] == 0) continue;
      if (std::abs(a[i][k]) > std::abs(a[k][k])) {
        std::swap(a[i], a[k]);
        std::swap(f[i], f[k]);
      }
      const double multiplier = a[i][k] / a[k][k];
      for (std::size_t j = k; j < n; ++j) a[i][j] -= multiplier * a[k][j];
      f[i] -= multiplier * f[k];
    }
  }
  for (std::size_t k = n; k-- > 0;) {
    for (std::size_t j = k + 1; j < n; ++j) f[k] -= a[k][j] * f[j];
    f[k] /= a[k][k];
  }
  return f;
}

using Point = std::array<double, 3>;

/// -div(k grad u) on a grid with zero Dirichlet data, k taken at the midpoints of edges; x runs fastest.
struct Box {
  std::vector<int> cells;
  Point sides = {1, 1, 1};
  std::function<double(int axis, const Point&)> k = [](int, const Point&) { return 1; };
  std::function<bool(const Point&)> inside = [](const Point&) { return true; };

  int dim() const { return static_cast<int>(cells.size()); }
  double h(int axis) const { return axis < dim() ? sides[axis] / cells[axis] : 0; }
  /// The ends of the spectrum of a direction with k = 1.
  double least(int axis) const {
    return std::pow(2 * std::sin(std::numbers::pi / 2 / cells[axis]) / h(axis), 2);
  }
  double greatest(int axis) const { return std::pow(2 / h(axis), 2) - least(axis); }

  Mat direction(int axis) const {
    const std::vector<Node> all = nodes();
    Mat a(all.size(), Vec(all.size()));
    for (std::size_t row = 0; row < all.size(); ++row) {
      for (const int side : {-1, 1}) {
        Node neighbour = all[row];
        neighbour[axis] += side;
        Point middle = place(all[row]);
        middle[axis] += side * h(axis) / 2;
        const double weight = k(axis, middle) / (h(axis) * h(axis));
        a[row][row] += weight;
        if (const auto at = std::ranges::find(all, neighbour); at != all.end())
          a[row][at - all.begin()] = -weight;
      }
    }
    return a;
  }

  Mat matrix() const {
    Mat a = direction(0);
    for (int axis = 1; axis < dim(); ++axis) a = a + direction(axis);
    return a;
  }

 private:
  using Node = std::array<int, 3>;

  Point place(const Node& node) const { return {node[0] * h(0), node[1] * h(1), node[2] * h(2)}; }

  std::vector<Node> nodes() const {
    const auto end = [this](int axis) { return axis < dim() ? cells[axis] : 2; };
    std::vector<Node> all;
    for (int z = 1; z < end(2); ++z) {
      for (int y = 1; y < end(1); ++y) {
        for (int x = 1; x < end(0); ++x) {
          if (inside(place({x, y, z}))) all.push_back({x, y, z});
        }
      }
    }
    return all;
  }
};

}  // namespace splitlab::test::textbook
