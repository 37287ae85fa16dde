#include "sdk/inner_solve.hpp"

namespace splitlab {
namespace {

/// The component `name`, with the parameters that the user gave it inside whichever parameter names it.
MethodChoice::Component found_by_value(Context& context, Kind kind, const std::string& name) {
  for (const Parameter& parameter : context.description().parameters) {
    if (parameter.nested_kind() == kind && context.has_nested_values(parameter.name) &&
        context.text(parameter.name) == name)
      return {.name = name, .context = context.nested(parameter.name)};
  }
  return {name};
}

}  // namespace

template <class T>
OwnedOperator<T> inner_inverse(const Problem<T>& problem, const InnerMethod& method, Context& context) {
  const Description& solver = context.run().registry->find(Kind::solver, method.solver).description;
  const std::string& splitting = method.splitting.empty() ? solver.default_splitting : method.splitting;
  auto inverse =
      counted_inner_solve({.splitting = found_by_value(context, Kind::splitting, splitting),
                           .strategy = found_by_value(context, Kind::strategy, solver.default_strategy),
                           .solver = found_by_value(context, Kind::solver, method.solver),
                           .stop = {.tolerance = method.tolerance}},
                          false, context, problem);
  if (inverse->is_variable())
    context.run().inexactness = std::max(context.run().inexactness, method.tolerance);
  return inverse;
}

template OwnedOperator<double> inner_inverse(const Problem<double>&, const InnerMethod&, Context&);
template OwnedOperator<Complex> inner_inverse(const Problem<Complex>&, const InnerMethod&, Context&);

}  // namespace splitlab
