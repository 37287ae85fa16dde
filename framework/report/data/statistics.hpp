#pragma once

#include <optional>
#include <string>
#include <vector>

// The arithmetic behind tables and plots: medians, fitted orders of growth and rounding.
namespace splitlab::report {

/// The median of `values`, which must not be empty.
double median_of(std::vector<double> values);

/// Fits y ~ x^p to a set of points, by least squares on their logarithms.
class PowerFit {
 public:
  /// Adds a point. It is ignored unless x and y are positive and finite.
  void add(double x, double y);
  /// The exponent p; empty unless there are points at two different x.
  std::optional<double> exponent() const;

 private:
  double count_ = 0;
  double mean_x_ = 0;
  double mean_y_ = 0;
  double sum_xx_ = 0;
  double sum_xy_ = 0;
};

/// Writes `number` with `digits` significant digits. Below 1e9, all the digits before the decimal point are
/// kept, so a count is never rounded.
std::string rounded(double number, int digits);

}  // namespace splitlab::report
