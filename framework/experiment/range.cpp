#include "experiment/range.hpp"

#include <cmath>

#include "experiment/axes.hpp"

namespace splitlab {
namespace {

/// Rounds to 14 digits, so that 0.1 + 2 * 0.1 becomes the 0.3 that the user would type, and so gives the same
/// case.
double rounded_as_typed(double value) { return parse_number(fmt::format("{:.14g}", value)).value_or(value); }

struct Progression {
  bool geometric = false;
  /// The difference of neighbouring values or, in a geometric progression, their ratio.
  double stride = 1;
  double count = 0;
};

Progression progression_of(const Node& range, double from, double to) {
  const Node *step = range.find("step"), *times = range.find("times"), *count = range.find("count");
  const Node* scale = range.find("scale");
  if (int{step != nullptr} + int{times != nullptr} + int{count != nullptr} > 1) {
    throw range.error("a range takes one of step, times and count");
  }
  if (scale != nullptr && count == nullptr) throw scale->error("scale goes with count");
  Progression result{.geometric =
                         times != nullptr || (scale != nullptr && scale->choice({"linear", "log"}) == "log")};
  if (result.geometric && !(to / from > 0 && std::isfinite(to / from))) {
    throw range.error("the ends of a geometric range must have one sign, and neither can be 0");
  }
  if (count != nullptr) {
    result.count = static_cast<double>(count->integer(2));
    result.stride =
        result.geometric ? std::pow(to / from, 1 / (result.count - 1)) : (to - from) / (result.count - 1);
    return result;
  }
  if (const Node* given = result.geometric ? times : step) result.stride = given->number();
  const double strides =
      result.geometric ? std::log(to / from) / std::log(result.stride) : (to - from) / result.stride;
  if (!std::isfinite(strides) || strides < 0 || (result.geometric && result.stride <= 0)) {
    throw range.error(fmt::format("a range with {} = {} never gets from {} to {}",
                                  result.geometric ? "times" : "step", result.stride, from, to));
  }
  constexpr double rounding = 1e-9;
  result.count = std::floor(strides + rounding) + 1;
  return result;
}

}  // namespace

std::vector<double> range_values(const Node& range) {
  const double from = range.at("from").number(), to = range.at("to").number();
  const auto [geometric, stride, count] = progression_of(range, from, to);
  check_case_count(count, range);
  std::vector<double> values = {from};
  while (static_cast<double>(values.size()) < count) {
    const auto k = static_cast<double>(values.size());
    const double value = geometric ? from * std::pow(stride, k) : from + k * stride;
    const bool is_rounded_zero = !geometric && std::abs(value) < 1e-9 * std::abs(stride);
    values.push_back(is_rounded_zero ? 0 : rounded_as_typed(value));
  }
  if (range.find("count") != nullptr) values.back() = to;
  return values;
}

}  // namespace splitlab
