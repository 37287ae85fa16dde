#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "report/data/results.hpp"

// A plot as plain data, and how it is made from an experiment's results. gnuplot.hpp draws it.
namespace splitlab::report {

/// One set of points in a plot.
struct Series {
  /// How the points are drawn.
  enum class Mark {
    /// A line through many points, with a few markers.
    curve,
    /// A line with a marker at each point.
    line_with_markers,
    points,
    stairs,
    /// A bound or a disc that theory predicts, drawn as a thin dashed line.
    bound,
    /// A predicted interval of the real axis.
    interval,
    /// Tuning trials that failed, drawn as crosses.
    failed,
    /// Tuning trials that were stopped once they could no longer win. Their counts are lower bounds.
    pruned,
    /// A colour map. Each point is (x, y, value), on a rectangular grid with x running fastest.
    image,
    /// Each point is (x, y, dx, dy): the tail of an arrow, and its direction.
    arrows,
  };

  std::string label;
  Mark mark = Mark::curve;
  /// The index of the method's colour, dash pattern and marker.
  std::size_t style = 0;
  /// The number of this curve among those of its method. They share a colour, and differ in dashes and
  /// markers.
  std::size_t variant = 0;
  std::vector<std::vector<double>> points;
  /// False for a series that is written to the CSV but not drawn.
  bool is_drawn = true;
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  /// The positions of the ticks. If there are none, round numbers are chosen.
  std::vector<double> ticks;
};

/// The numbers and texts of a plot, before anything is drawn.
struct Figure {
  std::string name;
  std::string title;
  Axis x;
  Axis y;
  /// The label of the colour bar, if a series is a colour map.
  std::string colour_label;
  /// True if a unit must have the same length on both axes.
  bool equal_scales = false;
  std::vector<Series> series;
  Names notes;
};

/// The figure's numbers as CSV for pgfplots. Each series has a column for each coordinate, padded with `nan`.
std::string csv_of(const Figure& figure);

/// The index of each method's colour, dash pattern and marker, by the method's label.
using Styles = std::map<std::string, std::size_t>;

/// Gives each method label one style for the whole database. Two labels that occur in the same experiment get
/// different styles.
Styles method_styles(Database& database);

/// Makes the figure of one plot. If the results hold nothing to draw, it has no series, and a note says why.
Figure figure_of(const Results& results, const Plot& plot, const Styles& styles);

}  // namespace splitlab::report
