#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace splitlab {

/// The values of a stopping measure, or of a quantity of a plugin's own, step by step.
struct History {
  struct Point {
    std::int64_t step = 0;
    double value = 0;
    /// What theory says `value` cannot exceed, if it says anything of this step.
    std::optional<double> bound;
  };

  std::string measure;
  std::vector<Point> points;
};

/// Samples of a function on a rectangle, for plots.
struct Field {
  /// `solution`, `error`, or for a flow `u`, `v` and `pressure`.
  std::string name;
  std::vector<double> x;
  std::vector<double> y;
  /// The value at each point (x, y), with x running fastest.
  std::vector<double> values;
};

}  // namespace splitlab
