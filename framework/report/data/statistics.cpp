#include "report/data/statistics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace splitlab::report {

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values[(values.size() - 1) / 2] / 2 + values[values.size() / 2] / 2;
}

void PowerFit::add(double x, double y) {
  x = std::log(x);
  y = std::log(y);
  if (!std::isfinite(x) || !std::isfinite(y)) return;
  // Welford's update leaves sum_xx exactly zero while every x is the same.
  const double offset = x - mean_x_;
  count_ += 1;
  mean_x_ += offset / count_;
  mean_y_ += (y - mean_y_) / count_;
  sum_xx_ += offset * (x - mean_x_);
  sum_xy_ += offset * (y - mean_y_);
}

std::optional<double> PowerFit::exponent() const {
  if (sum_xx_ == 0) return std::nullopt;
  return sum_xy_ / sum_xx_;
}

std::string rounded(double number, int digits) {
  constexpr double largest_count = 1e9;
  const double size = std::abs(number);
  if (size < largest_count && (number == std::round(number) || size >= std::pow(10.0, digits - 1))) {
    return std::to_string(static_cast<std::int64_t>(std::round(number)));
  }
  std::string text = size < 1e-4 || size >= largest_count ? fmt::format("{:.{}e}", number, digits - 1)
                                                          : fmt::format("{:#.{}g}", number, digits);
  // A number such as 99.96 has been rounded up to "100.", whose point is not wanted.
  if (text.ends_with('.')) text.pop_back();
  return text;
}

}  // namespace splitlab::report
