#pragma once

#include <stdexcept>
#include <string>

#include "report/plots/figure.hpp"

// Draws a Figure by running gnuplot.
namespace splitlab::report {

enum class ImageFormat { svg, pdf, png };

/// Thrown if gnuplot is not installed, or fails.
class DrawingError : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// Draws the figure, and returns the content of the SVG, PDF or PNG file.
std::string draw(const Figure& figure, ImageFormat image_format);

/// Draws the figure, without its title, as an `svg` element for an HTML page. `serial` must differ among the
/// figures of a page: it makes their ids unique.
std::string draw_inline(Figure figure, int serial);

}  // namespace splitlab::report
