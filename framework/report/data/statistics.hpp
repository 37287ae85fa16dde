#pragma once

#include <optional>
#include <string>
#include <vector>

namespace splitlab::report {

/// `values` must not be empty.
double median_of(std::vector<double> values);

/// The least-squares fit y ~ x^p.
class PowerFit {
 public:
  /// Points that a log-log plot cannot show are passed over.
  void add(double x, double y);
  /// Nothing until there are two different x.
  std::optional<double> exponent() const;

 private:
  double count_ = 0;
  double mean_x_ = 0;
  double mean_y_ = 0;
  double sum_xx_ = 0;
  double sum_xy_ = 0;
};

/// `number` to `digits` significant digits, but with all the digits of a count.
std::string rounded(double number, int digits);

}  // namespace splitlab::report
