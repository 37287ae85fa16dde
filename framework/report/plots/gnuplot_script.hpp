#pragma once

#include <string>

#include "report/plots/figure.hpp"
#include "report/plots/gnuplot.hpp"

namespace splitlab::report {

/// The commands, data included, that draw `figure` on standard output.
std::string gnuplot_script(Figure figure, Picture picture);

/// gnuplot's SVG driver does not escape all that it prints, so the script holds private-use characters in
/// place of those that mean something in XML. This turns them into entities.
std::string restore_markup(std::string svg);

}  // namespace splitlab::report
