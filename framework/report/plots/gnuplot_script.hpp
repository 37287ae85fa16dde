#pragma once

#include <string>

#include "report/plots/figure.hpp"
#include "report/plots/gnuplot.hpp"

namespace splitlab::report {

/// Returns the gnuplot script, data included, that draws `figure` on standard output.
std::string gnuplot_script(Figure figure, Picture picture);

/// gnuplot's SVG driver does not escape all the text that it prints. So in the script, each character that is
/// special in XML is replaced by a private-use character. This function turns those into entities in the
/// finished SVG.
std::string restore_markup(std::string svg);

}  // namespace splitlab::report
