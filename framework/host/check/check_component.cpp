#include "host/check/check_component.hpp"

#include <omp.h>

#include <splitlab/capabilities/saddle.hpp>

#include "host/case.hpp"
#include "host/check/promises.hpp"
#include "host/loading/loader.hpp"

namespace splitlab {
namespace checks {
namespace {

enum class Shape { hermitian, general, saddle, tall };

/// A small, well-conditioned system with a known solution. A complex one has entries of every phase, so that
/// a forgotten conjugation shows.
template <class T>
GivenSystem<T> sample_system(Shape shape) {
  constexpr Index order = 24, border = 6;
  const Vector<T> phases = random_vector<T>(order, 8);
  std::vector<Entry<T>> entries;
  const double skew = shape == Shape::general ? 0.4 : 0;
  for (Index i = 0; i < order; ++i) {
    const T phase = phases[i] / std::abs(phases[i]);
    entries.push_back({i, i, 2.5 + 0.05 * i + skew * phase});
    if (i == 0) continue;
    entries.push_back({i, i - 1, (1 + skew) * phase});
    entries.push_back({i - 1, i, (1 - skew) * conjugate(phase)});
  }
  const bool is_saddle = shape == Shape::saddle, is_bordered = is_saddle || shape == Shape::tall;
  for (Index j = 0; is_bordered && j < order; ++j) {
    entries.push_back({order + j % border, j, phases[j]});
    if (is_saddle) entries.push_back({j, order + j % border, conjugate(phases[j])});
  }
  GivenSystem<T> system{
      Sparse<T>(is_bordered ? order + border : order, is_saddle ? order + border : order, entries)};
  system.solution = random_vector<T>(system.matrix.columns(), 9);
  system.rhs = system.matrix(*system.solution);
  if (is_saddle) system.split = order;
  return system;
}

template <class T>
void check_on(const Problem<T>& sample, const CheckTask& task, Run run, Findings& findings) {
  if (task.kind == Kind::solver) {
    check_solver<T>(sample, task.request, run, findings);
  } else {
    check_splitting<T>(sample, task.request, run, findings);
  }
  check_declared(run, findings);
}

template <class T>
void check_on_matrices(const CheckTask& task, Run run, Findings& findings) {
  const std::pair<Shape, const char*> shapes[] = {{Shape::hermitian, "positive definite"},
                                                  {Shape::general, "nonsymmetric"},
                                                  {Shape::saddle, "saddle-point"},
                                                  {Shape::tall, "rectangular"}};
  const Description no_parameters;
  for (const auto& [shape, name] : shapes) {
    Context context(no_parameters, {}, run);
    const SaddleProblem<T> sample(sample_system<T>(shape), context);
    run.constants["unknowns"] = static_cast<double>(sample.matrix().columns());
    findings.set_sample(fmt::format("a {} {} matrix", is_complex<T> ? "complex" : "real", name));
    check_on<T>(sample, task, run, findings);
  }
}

void check_on_own_samples(const CheckTask& task, Findings& findings) {
  Registry registry;
  load_components(task.request, registry);
  Run run{.registry = &registry, .trusted = task.request.trusted};
  if (task.kind == Kind::strategy) {
    check_strategy(task.request, run, findings);
    return check_declared(run, findings);
  }
  check_on_matrices<double>(task, run, findings);
  check_on_matrices<Complex>(task, run, findings);
  // The complex sample is as easy as the real one, so a solver must not fail it. Passing on a bundled complex
  // problem instead proves little, since that may be nearly real.
  findings.fail_if_missed("solves a complex system", "solves a real system");
  // Nor may what a solver keeps from that easy system stop it from solving the next.
  findings.fail_if_missed(solves_later_systems, "solves a real system");
  findings.fail_if_missed(solves_after_update, "solves a real system");
}

void check_on_problem(const CheckTask& task, Findings& findings) {
  std::optional<BuiltProblem> built;
  try {
    built.emplace(task.request);
  } catch (const std::exception& error) {
    // If the sample problem cannot be built, that is no fault of the component.
    throw Unsupported("{}", error.what());
  }
  if (built->run().constants.at("unknowns") > static_cast<double>(task.most_unknowns))
    throw Unsupported("it has over {} unknowns", task.most_unknowns);
  // A parameter that the sample problem has not declared is no fault of the component.
  built->run().undeclared_parameters.clear();
  built->visit([&](const auto& sample) { check_on(sample, task, built->run(), findings); });
}

}  // namespace
}  // namespace checks

CheckReport check_component(const CheckTask& task) {
  omp_set_num_threads(1);
  checks::Findings findings, escaped;
  findings.set_sample(task.sample);
  escaped.set_sample(task.sample);
  // A component may also throw where it is merely asked what it offers.
  const bool finished = escaped.check(checks::builds, [&] {
    if (task.kind == Kind::problem) return checks::check_problem(task.request, findings);
    if (task.request.problem.name.empty()) return checks::check_on_own_samples(task, findings);
    checks::check_on_problem(task, findings);
  });
  CheckReport report = findings.report();
  if (!finished) report.findings.push_back(escaped.report().findings.front());
  return report;
}

}  // namespace splitlab
