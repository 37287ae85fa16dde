#pragma once

// The metrics that the spectrum plot reads. A component may report any other name by Context::report, but
// only these are drawn. docs/plots.md lists them too.
namespace splitlab::spectrum_metrics {

/// The ends of an interval that holds the spectrum of B^-1 A. `bounds_for` reports them for a strategy.
inline constexpr const char* lower_bound = "lower_bound";
inline constexpr const char* upper_bound = "upper_bound";
/// 1 if Lanczos's method gave that interval. It is then not a prediction, and is not drawn.
inline constexpr const char* bounds_estimated = "bounds_estimated";

/// A disc, centred on the real axis, that holds the spectrum by theory. A splitting reports it from
/// Splitting::analyse, and it is drawn in preference to the interval.
inline constexpr const char* disc_centre = "disc_centre";
inline constexpr const char* disc_radius = "disc_radius";

}  // namespace splitlab::spectrum_metrics
