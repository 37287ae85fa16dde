#include "host/check/operator_promises.hpp"
#include "host/check/promises.hpp"
#include "sdk/fit.hpp"

namespace splitlab::checks {

template <class T>
void check_splitting(const Problem<T>& sample, const Request& request, Run& run, Findings& findings) {
  const Registry::Item& item = run.registry->find(Kind::splitting, request.splitting.name);
  std::deque<Context> contexts;
  const auto build = [&] {
    check_fit(item, sample);
    if (sample.matrix().rows() != sample.matrix().columns()) throw Unsupported("the sample is rectangular");
    Context& context = contexts.emplace_back(item.description, request.splitting.values, run);
    context.set_problem(sample);
    return item.registration.factories<T>().splitting(sample, context);
  };
  const Operator<T>& a = sample.matrix();
  const Vector<T> x = random_vector<T>(a.rows());
  std::unique_ptr<Splitting<T>> b;
  Vector<T> solved;
  if (!findings.check(builds, [&] { solved = (*(b = build()))(x); })) return;

  const auto check_repeats = [&] {
    findings.check(repeats, [&] { demand_close((*build())(x), solved, "the results of two builds", 0); });
  };
  if (b->is_variable()) {
    findings.check("is linear", [] { throw Unsupported("it declares itself variable"); });
    return check_repeats();
  }
  check_operator(*b, "B^-1", findings);
  findings.check("its rough product is near the exact one", [&] {
    // The promise is a thousandth in the energy norm. The Euclidean norm is used here, so the tolerance is
    // wider.
    constexpr double roughness = 1e-2;
    Vector<T> rough(x.n_elem);
    const T product = b->apply_dot_roughly(x, rough);
    demand_close(rough, solved, "the results of apply_dot_roughly() and apply()", roughness);
    demand(std::abs(product - dot(x, rough)) <= roughness * norm(x) * norm(rough),
           "apply_dot_roughly() does not return (x, y)");
  });
  findings.check("multiply() undoes apply()", [&] {
    Vector<T> back(x.n_elem);
    b->multiply(x, back);
    const double condition = norm(back) / norm(x) * norm(solved) / norm(x);
    if (condition > 1e6) throw Unsupported("B is too ill-conditioned to tell");
    b->multiply(solved, back);
    demand_close(back, x, "B (B^-1 x) and x");
  });
  if (b->is_identity()) {
    findings.check("is the identity, as it says", [&] { demand_close(solved, x, "B^-1 x and x"); });
  }
  if (const auto bounds = b->bounds()) {
    findings.check("its bounds enclose the spectrum", [&] {
      const FunctionOperator<T> both(a.rows(), [&](const Vector<T>& z, Vector<T>& y) { b->apply(a(z), y); });
      demand_enclosed(*bounds, both, "B^-1 A", sample.layout().null_space.dimension());
    });
  }
  if (const auto* sum = capability<HasParts<T>>(*b)) {
    check_parts<T>([sum]() -> const Parts<T>& { return sum->parts(); }, a, findings);
  }
  check_repeats();
}

template void check_splitting(const Problem<double>&, const Request&, Run&, Findings&);
template void check_splitting(const Problem<Complex>&, const Request&, Run&, Findings&);

}  // namespace splitlab::checks
