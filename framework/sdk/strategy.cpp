#include <splitlab/strategy.hpp>

#include <splitlab/core/metrics.hpp>

namespace splitlab {

std::vector<Parameter> bounds_parameters(const std::vector<Parameter>& others) {
  std::vector<Parameter> list = {
      param::real("lower", "the spectrum's lower bound; by default from theory, or else estimated").above(0),
      param::real("upper", "the spectrum's upper bound; by default from theory, or else estimated").above(0)};
  list.insert(list.end(), others.begin(), others.end());
  return list;
}

Bounds bounds_for(const SchemeTraits& traits, Context& context) {
  Bounds bounds;
  if (!context.has("lower") || !context.has("upper")) {
    if (!traits.bounds)
      throw Unsupported("the strategy needs spectral bounds, which this solver does not give");
    bounds = traits.bounds();
  }
  bounds.attained = bounds.attained && !context.has("lower") && !context.has("upper");
  for (const auto& [name, end] : {std::pair{"lower", &bounds.lower}, {"upper", &bounds.upper}}) {
    if (context.has(name)) *end = context.real(name);
    context.use(name, *end);
  }
  context.report(spectrum_metrics::lower_bound, bounds.lower);
  context.report(spectrum_metrics::upper_bound, bounds.upper);
  context.report(spectrum_metrics::bounds_estimated, bounds.estimated ? 1 : 0);
  if (!(bounds.lower > 0)) {
    throw Unsupported("the operator is indefinite or singular: its spectrum reaches {:.3g}", bounds.lower);
  }
  // Bounds that meet may cross by rounding.
  if (bounds.lower > bounds.upper * (1 + 1e-12)) {
    throw InputError("the lower bound {} is above the upper bound {}", bounds.lower, bounds.upper);
  }
  bounds.upper = std::max(bounds.lower, bounds.upper);
  return bounds;
}

}  // namespace splitlab
