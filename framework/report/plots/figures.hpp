#pragma once

#include <map>
#include <string>

#include "report/data/presentation.hpp"
#include "report/data/results.hpp"
#include "report/plots/figure.hpp"

namespace splitlab::report {

/// Each method's place in the palette.
using Styles = std::map<std::string, std::size_t>;

/// A label has one style throughout the database, and shares it with no label that it meets in an experiment.
Styles method_styles(Database& database);

/// If the results hold nothing to draw, the figure has no series and a note says why.
Figure figure_of(const Results& results, const Plot& plot, const Styles& styles);

}  // namespace splitlab::report
