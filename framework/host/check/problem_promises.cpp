#include "host/case.hpp"
#include "host/check/operator_promises.hpp"
#include "host/check/promises.hpp"

namespace splitlab::checks {
namespace {

template <class T>
void check_stated_facts(const Problem<T>& problem, Findings& findings) {
  const Operator<T>& a = problem.matrix();
  findings.check("its entries are those of A", [&] {
    const Vector<T> x = random_vector<T>(a.columns());
    demand_close(a.entries()(x), a(x), "the products by entries() and by apply()");
    demand_close(a.diagonal(), a.entries().diagonal(), "diagonal() and the diagonal of entries()");
  });
  if (const Vector<T>* u = problem.solution()) {
    findings.check("its exact solution solves it", [&] {
      demand(u->n_elem == a.columns(), "the solution has {} entries, not {}", u->n_elem, a.columns());
      Vector<T> r(a.rows());
      const double residual = problem.true_residual(*u, r), size = norm(problem.rhs());
      demand(residual <= check_tolerance * size,
             "|f - A u| is {:.2g}, with |f| = {:.2g}; a differential equation's solution belongs in "
             "sampled_solution()",
             residual, size);
      if (problem.is_linear()) demand_close(a(*u), problem.rhs(), "matrix() times u and rhs()");
    });
  }
  const NullSpace<T>& null_space = problem.layout().null_space;
  if (!null_space.empty()) {
    findings.check("A annihilates its null vector", [&] {
      const Vector<T> x = random_vector<T>(a.columns());
      const Vector<T> null = null_space.random_member();
      const double share = norm(a(null)) / norm(null) / (norm(a(x)) / norm(x));
      demand(share <= check_tolerance, "its image is {:.2g} of a random vector's", share);
    });
  }
  if (const auto bounds = problem.bounds()) {
    findings.check("its bounds enclose the spectrum",
                   [&] { demand_enclosed(*bounds, a, "A", null_space.dimension()); });
  }
  if (const auto* directed = dynamic_cast<const HasDirections<T>*>(&problem)) {
    Parts<T> parts;
    check_parts<T>(
        [&]() -> const Parts<T>& { return parts.empty() ? parts = directed->directions() : parts; }, a,
        findings);
  }
}

template <class T>
void check_declarations(const Problem<T>& problem, const Description& description, Findings& findings) {
  for (const auto& name : description.variables) {
    findings.check("gives the variables that it declares",
                   [&] { demand(problem.variables().contains(name), "variables() lacks {}", name); });
  }
  for (const auto& name : description.measures) {
    findings.check("its measures vanish at the solution", [&] {
      const Vector<T> u = problem.solution() != nullptr ? *problem.solution() : problem.compute_solution();
      const Vector<T> start = random_vector<T>(u.n_elem);
      const auto measure = problem.measure(name, start, [&]() -> const Vector<T>& { return u; });
      const double first = measure(start), last = measure(u);
      demand(first > 0 && last <= check_tolerance * first,
             "{} is {:.2g} at a random start and {:.2g} at the solution", name, first, last);
    });
  }
}

template <class T>
void check_built(const Problem<T>& problem, BuiltProblem& built, Findings& findings) {
  check_operator(problem.matrix(), "A", findings);
  check_stated_facts(problem, findings);
  check_declarations(problem, built.context().description(), findings);
  findings.check(repeats, [&] {
    const BuiltProblem rebuilt(built.request());
    const auto& again = dynamic_cast<const Problem<T>&>(rebuilt.problem());
    const Vector<T> x = random_vector<T>(problem.matrix().columns());
    demand_close(problem.rhs(), again.rhs(), "the right-hand sides of two builds", 0);
    demand_close(problem.matrix()(x), again.matrix()(x), "the products A x of two builds", 0);
  });
}

}  // namespace

void check_problem(const Request& request, Findings& findings) {
  std::optional<BuiltProblem> built;
  if (!findings.check(builds, [&] { built.emplace(request); })) return;
  built->visit([&](const auto& problem) { check_built(problem, *built, findings); });
  check_declared(built->run(), findings);
}

}  // namespace splitlab::checks
