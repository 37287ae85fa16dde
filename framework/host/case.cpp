#include "host/case.hpp"

#include "host/loading/loader.hpp"

namespace splitlab {

BuiltProblem::BuiltProblem(Request request)
    : request_(std::move(request)),
      run_{.registry = &registry_,
           .constants = numbers_among(request_.problem.values),
           .trusted = request_.trusted} {
  load_components(request_, registry_);
  const auto& [registration, description] = registry_.find(Kind::problem, request_.problem.name);
  problem_ = registration.problem(context_.emplace(description, request_.problem.values, run_));

  run_.constants = numbers_among(context_->values());
  run_.constants.merge(problem_->variables());
  visit([&](const auto& problem) {
    if (problem.matrix().columns() == 0) throw InputError("the problem has no unknowns");
    if (problem.rhs().n_elem != problem.matrix().rows()) {
      throw InputError("the right-hand side has {} entries, but the matrix has {} rows", problem.rhs().n_elem,
                       problem.matrix().rows());
    }
    if (!problem.rhs().is_finite()) throw InputError("the right-hand side is not finite");
    run_.constants["unknowns"] = static_cast<double>(problem.matrix().columns());
  });
  if (request_.tolerance_formula.empty()) return;
  const double tolerance = Formula(request_.tolerance_formula, {}, run_.constants)();
  request_.stop.tolerance = std::get<double>(param::real("tolerance", "").at_least(0).checked(tolerance));
}

MethodChoice method_choice(const Request& request, const Numbers& tuned) {
  const auto component = [&](Kind kind) {
    const Choice& choice = request.choice(kind);
    MethodChoice::Component result{choice.name, choice.values};
    for (const auto& [name, range] : choice.tuned) {
      result.values[name] = tuned.at(fmt::format("{}.{}", name_of(kind), name));
    }
    return result;
  };
  return {component(Kind::splitting), component(Kind::strategy), component(Kind::solver), request.stop};
}

}  // namespace splitlab
