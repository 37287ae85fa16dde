#include <splitlab/nested.hpp>

#include "sdk/fit.hpp"
#include "sdk/inner_solve.hpp"
#include "sdk/stand_ins.hpp"

namespace splitlab {
namespace {

/// A nested component with what it refers to, in the order in which they must be built.
template <class T>
struct Nest {
  std::unique_ptr<MatrixProblem<T>> problem;
  std::shared_ptr<Context> context;
  std::unique_ptr<Splitting<T>> component;
};

template <class T>
class OwningStandIn final : private Nest<T>, public CountedSplitting<T> {
 public:
  OwningStandIn(const Problem<T>& solved, Nest<T> nest)
      : Nest<T>(std::move(nest)), CountedSplitting<T>(solved, *this->component) {}

  void analyse(Context& outer) const override {
    this->component->analyse(this->context ? *this->context : outer);
  }
};

/// Says where in the tree a component could not be built.
template <class Build>
auto naming_failures(std::string_view parameter, Build build) {
  try {
    return build();
  } catch (const Failure& failure) {
    const std::string reason = fmt::format("{}: {}", parameter, failure.what());
    if (failure.status() == Status::unsupported) throw Unsupported("{}", reason);
    if (failure.status() == Status::breakdown) throw Breakdown("{}", reason);
    throw;
  }
}

template <class T>
std::unique_ptr<Splitting<T>> build_splitting(Context& context, std::string_view parameter,
                                              const Problem<T>& problem, Nest<T> nest) {
  nest.context = context.nested(parameter);
  const auto& item = context.run().registry->find(Kind::splitting, context.text(parameter));
  watch_products(problem.matrix());
  nest.component = naming_failures(parameter, [&] {
    check_fit(item, problem);
    return item.registration.template factories<T>().splitting(problem, *nest.context);
  });
  return std::make_unique<OwningStandIn<T>>(problem, std::move(nest));
}

/// The component that `parameter` names, or else `fallback`.
MethodChoice::Component chosen(Context& context, const std::string& parameter, const std::string& fallback) {
  if (parameter.empty() || (fallback.empty() && !context.has(parameter))) return {fallback};
  if (!context.has(parameter)) context.use(parameter, fallback);
  return {.name = context.text(parameter), .context = context.nested(parameter)};
}

template <class T>
std::unique_ptr<Splitting<T>> build_solve(MethodChoice choice, bool limits_steps, const Run& run,
                                          const Problem<T>& problem, Nest<T> nest) {
  if (choice.splitting.name.empty()) choice.splitting.name = "identity";
  nest.component = std::make_unique<InnerSolve<T>>(problem, std::move(choice), limits_steps, run);
  return std::make_unique<OwningStandIn<T>>(problem, std::move(nest));
}

template <class T>
std::unique_ptr<Splitting<T>> build_solver(Context& context, const NestedMethod& method,
                                           const Problem<T>& problem, Nest<T> nest) {
  const Description& solver =
      context.run().registry->find(Kind::solver, context.text(method.solver)).description;
  MethodChoice choice{.splitting = chosen(context, method.splitting, solver.default_splitting),
                      .strategy = chosen(context, method.strategy, solver.default_strategy),
                      .solver = chosen(context, method.solver, ""),
                      .stop = {.tolerance = method.tolerance}};
  if (method.steps) choice.stop.max_iterations = *method.steps;
  return naming_failures(method.solver, [&] {
    return build_solve(std::move(choice), method.steps.has_value(), context.run(), problem, std::move(nest));
  });
}

/// The component `name`, with the parameters that the user gave it inside the parameter that names it.
MethodChoice::Component found_by_value(Context& context, Kind kind, const std::string& name) {
  for (const Parameter& parameter : context.description().parameters) {
    if (parameter.nested_kind() != kind || !context.has(parameter.name)) continue;
    const auto inside = context.values().lower_bound(parameter.name + '.');
    const bool has_parameters =
        inside != context.values().end() && inside->first.starts_with(parameter.name + '.');
    if (has_parameters && context.text(parameter.name) == name) return chosen(context, parameter.name, "");
  }
  return {name};
}

}  // namespace

template <class T>
std::unique_ptr<Splitting<T>> nested_splitting(Context& context, std::string_view parameter,
                                               const Problem<T>& problem) {
  return build_splitting<T>(context, parameter, problem, {});
}

template <class T>
std::unique_ptr<Splitting<T>> nested_splitting(Context& context, std::string_view parameter,
                                               const Operator<T>& matrix) {
  auto owned = std::make_unique<MatrixProblem<T>>(matrix);
  const Problem<T>& problem = *owned;
  return build_splitting<T>(context, parameter, problem, {std::move(owned)});
}

template <class T>
std::unique_ptr<Splitting<T>> nested_solver(Context& context, const NestedMethod& method,
                                            const Problem<T>& problem) {
  return build_solver<T>(context, method, problem, {});
}

template <class T>
std::unique_ptr<Splitting<T>> nested_solver(Context& context, const NestedMethod& method,
                                            const Operator<T>& matrix) {
  auto owned = std::make_unique<MatrixProblem<T>>(matrix);
  const Problem<T>& problem = *owned;
  return build_solver<T>(context, method, problem, {std::move(owned)});
}

template <class T>
OwnedOperator<T> inner_inverse(const Problem<T>& problem, const InnerMethod& method, Context& context) {
  const Description& solver = context.run().registry->find(Kind::solver, method.solver).description;
  const std::string& splitting = method.splitting.empty() ? solver.default_splitting : method.splitting;
  auto inverse = build_solve<T>({.splitting = found_by_value(context, Kind::splitting, splitting),
                                 .strategy = found_by_value(context, Kind::strategy, solver.default_strategy),
                                 .solver = found_by_value(context, Kind::solver, method.solver),
                                 .stop = {.tolerance = method.tolerance}},
                                false, context.run(), problem, {});
  if (inverse->is_variable())
    context.run().inexactness = std::max(context.run().inexactness, method.tolerance);
  return inverse;
}

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type
#define SPLITLAB_INSTANTIATE(T)                                                                            \
  template std::unique_ptr<Splitting<T>> nested_splitting(Context&, std::string_view, const Problem<T>&);  \
  template std::unique_ptr<Splitting<T>> nested_splitting(Context&, std::string_view, const Operator<T>&); \
  template std::unique_ptr<Splitting<T>> nested_solver(Context&, const NestedMethod&, const Problem<T>&);  \
  template std::unique_ptr<Splitting<T>> nested_solver(Context&, const NestedMethod&, const Operator<T>&); \
  template OwnedOperator<T> inner_inverse(const Problem<T>&, const InnerMethod&, Context&)
// NOLINTEND(bugprone-macro-parentheses)
SPLITLAB_INSTANTIATE(double);
SPLITLAB_INSTANTIATE(Complex);
#undef SPLITLAB_INSTANTIATE

}  // namespace splitlab
