#pragma once

#include <stdexcept>
#include <string>

#include "report/plots/figure.hpp"

namespace splitlab::report {

enum class Picture { svg, pdf, png };

/// gnuplot is missing, or failed.
class DrawingError : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// The bytes of the picture's file.
std::string draw(const Figure& figure, Picture picture);

/// An `svg` element for a page that holds several, told apart by `serial`.
std::string draw_inline(Figure figure, int serial);

}  // namespace splitlab::report
