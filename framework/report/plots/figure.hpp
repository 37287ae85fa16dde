#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <splitlab/core/names.hpp>

namespace splitlab::report {

struct Series {
  enum class Mark {
    /// A line through many points, with a few markers.
    curve,
    /// A line with a marker at each point.
    joined,
    points,
    stairs,
    /// What theory predicts: a thin dashed line.
    bound,
    /// A predicted interval of the real axis.
    interval,
    failed,
    /// Trials stopped once they could no longer win. Their counts are lower bounds.
    pruned,
    /// x, y and a value, on a rectangular grid with x fastest.
    image,
    /// x, y, dx, dy.
    arrows,
  };

  std::string label;
  Mark mark = Mark::curve;
  /// The method's place in the palette.
  std::size_t style = 0;
  /// Tells apart the curves of one method.
  std::size_t variant = 0;
  std::vector<std::vector<double>> points;
  /// If not, it is in the CSV alone.
  bool is_drawn = true;
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  /// Where to put the ticks, if not at round numbers.
  std::vector<double> ticks;
};

/// A plot as numbers and words, before anything is drawn.
struct Figure {
  std::string name;
  std::string title;
  Axis x;
  Axis y;
  /// What an image's colour shows.
  std::string colour_label;
  bool equal_scales = false;
  std::vector<Series> series;
  Names notes;
};

/// The figure's numbers for pgfplots: a pair of columns (or more) for each series, padded with `nan`.
std::string csv_of(const Figure& figure);

}  // namespace splitlab::report
