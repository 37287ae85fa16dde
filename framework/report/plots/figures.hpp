#pragma once

#include <map>
#include <string>

#include "report/data/presentation.hpp"
#include "report/data/results.hpp"
#include "report/plots/figure.hpp"

// Makes the Figure of a [[plot]] section from an experiment's results.
namespace splitlab::report {

/// The index of each method's colour, dash pattern and marker, by the method's label.
using Styles = std::map<std::string, std::size_t>;

/// Gives each method label one style for the whole database. Two labels that occur in the same experiment get
/// different styles.
Styles method_styles(Database& database);

/// Makes the figure of one plot. If the results hold nothing to draw, it has no series, and a note says why.
Figure figure_of(const Results& results, const Plot& plot, const Styles& styles);

}  // namespace splitlab::report
