#include <splitlab/nested.hpp>

#include "sdk/fit.hpp"
#include "sdk/inner_solve.hpp"
#include "sdk/real_splitting.hpp"
#include "sdk/stand_ins.hpp"

namespace splitlab {
namespace {

/// A nested component and the objects that it refers to, in the order in which they must be built.
template <class T>
struct NestedParts {
  /// The component's problem, or null if it is built on a problem that the caller keeps.
  std::unique_ptr<Problem<T>> problem;
  std::shared_ptr<Context> context;
  std::unique_ptr<Splitting<T>> component;
};

/// What the holder of a nested component gets: it owns the component, and counts its applications.
template <class T>
class OwningStandIn final : private NestedParts<T>, public CountedSplitting<T> {
 public:
  OwningStandIn(const Problem<T>& solved, NestedParts<T> parts)
      : NestedParts<T>(std::move(parts)), CountedSplitting<T>(solved, *this->component) {}

  void analyse(Context& outer) const override {
    this->component->analyse(this->context ? *this->context : outer);
  }
};

/// The layout of the holder's own problem, if `matrix` acts on as many unknowns; otherwise an empty layout.
template <class T>
Layout<T> inherited_layout(const Operator<T>& matrix, const Context& holder) {
  const auto from = [&matrix](const auto& problem) {
    const bool fits = problem.matrix().columns() == matrix.columns() && matrix.rows() == matrix.columns();
    return fits ? problem.layout().for_matrix(matrix) : Layout<T>();
  };
  if (const auto* real = dynamic_cast<const Problem<double>*>(holder.problem())) return from(*real);
  if (const auto* complex = dynamic_cast<const Problem<Complex>*>(holder.problem())) return from(*complex);
  return {};
}

/// The problem on which the component is built: a copy in `parts` of a MatrixProblem, or else `given` itself.
template <class T>
const Problem<T>& adopt_problem(const Problem<T>& given, const Context& holder, NestedParts<T>& parts) {
  if (typeid(given) != typeid(MatrixProblem<T>)) return given;
  MatrixProblem<T> copy = static_cast<const MatrixProblem<T>&>(given);
  if (!copy.has_layout()) copy.set_layout(inherited_layout(copy.matrix(), holder));
  return *(parts.problem = with_grid_capabilities(std::move(copy)));
}

/// Runs `build`, and begins the message of its failure with the parameter, which locates it in the method.
template <class Build>
auto prefixing_failures(std::string_view parameter, Build build) {
  try {
    return build();
  } catch (const Unsupported& failure) {
    throw Unsupported(failure.reason(), "{}: {}", parameter, failure.what());
  } catch (const Breakdown& failure) {
    throw Breakdown(failure.reason(), "{}: {}", parameter, failure.what());
  }
}

/// The component that `parameter` names, or else `fallback`. See NestedMethod for `records_plain_name`.
MethodChoice::Component chosen(Context& context, const std::string& parameter, const std::string& fallback,
                               bool records_plain_name) {
  if (parameter.empty() || !context.has(parameter)) {
    if (parameter.empty() || fallback.empty() || records_plain_name) return {fallback};
    context.use(parameter, fallback);
  }
  if (records_plain_name && !context.has_nested_values(parameter)) return {context.text(parameter)};
  return {.name = context.text(parameter), .context = context.nested(parameter)};
}

bool takes_complex(const Context& context, Kind kind, const std::string& name) {
  return context.run().registry->find(kind, name).registration.takes_complex;
}

}  // namespace

template <class T>
std::unique_ptr<Splitting<T>> nested_splitting(Context& context, std::string_view parameter,
                                               const Problem<T>& problem) {
  NestedParts<T> parts;
  const Problem<T>& solved = adopt_problem(problem, context, parts);
  const auto& item = context.run().registry->find(Kind::splitting, context.text(parameter));
  if constexpr (is_complex<T>) {
    if (const auto real = item.registration.takes_complex ? std::nullopt : real_problem(solved))
      return std::make_unique<RealSplitting>(solved, nested_splitting<double>(context, parameter, *real));
  }
  parts.context = context.nested(parameter);
  parts.context->set_problem(solved);
  watch_products(solved.matrix());
  parts.component = prefixing_failures(parameter, [&] {
    check_fit(item, solved);
    return item.registration.template factories<T>().splitting(solved, *parts.context);
  });
  return std::make_unique<OwningStandIn<T>>(solved, std::move(parts));
}

template <class T>
std::unique_ptr<Splitting<T>> counted_inner_solve(MethodChoice choice, bool limits_steps,
                                                  const Context& holder, const Problem<T>& problem) {
  NestedParts<T> parts;
  const Problem<T>& solved = adopt_problem(problem, holder, parts);
  if (choice.splitting.name.empty()) choice.splitting.name = "identity";
  if constexpr (is_complex<T>) {
    const bool is_real_only = !takes_complex(holder, Kind::solver, choice.solver.name) ||
                              !takes_complex(holder, Kind::splitting, choice.splitting.name);
    if (const auto real = is_real_only ? real_problem(solved) : std::nullopt)
      return std::make_unique<RealSplitting>(solved,
                                             counted_inner_solve(choice, limits_steps, holder, *real));
  }
  parts.component = std::make_unique<InnerSolve<T>>(solved, std::move(choice), limits_steps, holder.run());
  return std::make_unique<OwningStandIn<T>>(solved, std::move(parts));
}

template <class T>
std::unique_ptr<Splitting<T>> nested_solver(Context& context, const NestedMethod& method,
                                            const Problem<T>& problem) {
  const Description& solver =
      context.run().registry->find(Kind::solver, context.text(method.solver)).description;
  const bool plain = method.records_plain_names;
  MethodChoice choice{.splitting = chosen(context, method.splitting, solver.default_splitting, plain),
                      .strategy = chosen(context, method.strategy, solver.default_strategy, plain),
                      .solver = chosen(context, method.solver, "", plain),
                      .stop = {.tolerance = method.tolerance}};
  if (method.steps) choice.stop.max_iterations = *method.steps;
  return prefixing_failures(method.solver, [&] {
    return counted_inner_solve(std::move(choice), method.steps.has_value(), context, problem);
  });
}

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type
#define SPLITLAB_INSTANTIATE(T)                                                                           \
  template std::unique_ptr<Splitting<T>> nested_splitting(Context&, std::string_view, const Problem<T>&); \
  template std::unique_ptr<Splitting<T>> nested_solver(Context&, const NestedMethod&, const Problem<T>&); \
  template std::unique_ptr<Splitting<T>> counted_inner_solve(MethodChoice, bool, const Context&,          \
                                                             const Problem<T>&)
// NOLINTEND(bugprone-macro-parentheses)
SPLITLAB_INSTANTIATE(double);
SPLITLAB_INSTANTIATE(Complex);
#undef SPLITLAB_INSTANTIATE

}  // namespace splitlab
