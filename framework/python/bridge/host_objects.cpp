#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/core/stopwatch.hpp>
#include <splitlab/nested.hpp>

#include "python/bridge/bridge.hpp"
#include "python/bridge/layouts.hpp"
#include "python/bridge/loans.hpp"

// The Python bindings of the host's objects, each held as a Loan. Plugins never see these directly:
// `_plugins/host.py` and `_plugins/steps.py` wrap them, and check the arrays that are passed in.
namespace splitlab::python {
namespace {

using Interval = std::pair<double, double>;
using Number = std::optional<double>;
using Unlocked = py::call_guard<py::gil_scoped_release>;

/// The function that calls `method` on a loaned object, once the loan has been checked.
template <class Object, class Result, class... Arguments>
auto on_loan(Result (Object::*method)(Arguments...)) {
  return [=](const Loan<Object>& self, Arguments... arguments) { return (self.get().*method)(arguments...); };
}

/// A matrix or a B^-1 as Python applies it. The interpreter's lock is released during each application.
template <class T>
struct OperatorHandle {
  Loan<const Operator<T>> map;
  bool is_variable = false;
  /// True for a problem's A if it does not count its own products, so that they must be counted here.
  bool needs_counting = false;

  template <auto Apply>
  void apply(py::handle x, py::handle y) const {
    const Operator<T>& a = map.get();
    const Vector<T> operand = vector_in<T>(x);
    Vector<T> image = vector_in<T>(y);
    const py::gil_scoped_release unlocked;
    if (needs_counting) count_products();
    (a.*Apply)(operand, image);
  }
};

/// Builds a nested component that Python will own. The component refers to the problem and the context, so it
/// is destroyed as soon as the loan of either ends.
template <class T, class Build>
OperatorHandle<T> nested_handle(const Loan<const Problem<T>>& problem, const Loan<Context>& context,
                                Build build) {
  std::shared_ptr<Splitting<T>> component;
  bool is_variable = false;
  {
    const py::gil_scoped_release unlocked;
    component = build(context.get(), problem.get());
    is_variable = component->is_variable();
  }
  const auto lease = std::make_shared<Lease>(component_is_gone, component);
  problem.lease->add_dependent(lease);
  context.lease->add_dependent(lease);
  return {.map = {component.get(), lease}, .is_variable = is_variable};
}

/// Gives a problem to Python to own. A component that is built on it keeps a copy, which shares the matrix.
template <class T>
Loan<const Problem<T>> owned_by_python(MatrixProblem<T> problem) {
  const auto owned = std::make_shared<MatrixProblem<T>>(std::move(problem));
  return {owned.get(), std::make_shared<Lease>(component_is_gone, owned)};
}

/// The problem for a nested component's matrix. If `layout` is None, it may inherit the holder's layout.
template <class T>
Loan<const Problem<T>> problem_of(const Loan<Context>& holder, const py::tuple& arrays, py::handle layout) {
  MatrixProblem<T> problem(sparse_from<T>(arrays));
  const Untimed verification;
  if (!layout.is_none()) problem.set_layout(layout_from_python(layout, problem.matrix(), holder.get()));
  return owned_by_python(std::move(problem));
}

template <class T>
void bind_operator(py::handle module, const char* name) {
  using Self = OperatorHandle<T>;
  py::class_<Self>(module, name)
      .def("shape", [](const Self& a) { return std::pair(a.map.get().rows(), a.map.get().columns()); })
      .def("is_hermitian",
           [](const Self& a) {
             const Untimed verification;
             return a.map.get().is_hermitian();
           })
      .def("is_variable", [](const Self& a) { return a.is_variable; })
      .def("apply", &Self::template apply<&Operator<T>::apply>)
      .def("apply_adjoint", &Self::template apply<&Operator<T>::apply_adjoint>)
      .def("diagonal", [](const Self& a, py::handle y) { vector_in<T>(y) = a.map.get().diagonal(); })
      .attr("is_complex") = is_complex<T>;
}

template <class T>
void bind_problem(py::handle module, const char* name) {
  using Self = Loan<const Problem<T>>;
  py::class_<Self>(module, name)
      .def("matrix",
           [](const Self& self) {
             const Operator<T>& a = self.get().matrix();
             return OperatorHandle<T>{.map = self.with(a), .needs_counting = !a.count_own_products()};
           })
      .def("with_entries",
           [](const Self& self, const py::object& copy) {
             const Sparse<T>& a = self.get().matrix().entries();
             // The copy is not timed, because a C++ component would need none.
             const Untimed copying;
             return copy(view_of(a.starts()), view_of(a.indices()), view_of(a.values()));
           })
      .def_static("count_products", &count_products)
      .def("rhs", [](const Self& self) { return bytes_of(self.get().rhs()); })
      .def("region", [](const Self& self) { return region_to_python(self.get().layout().grid); })
      .def("block_size", [](const Self& self) { return self.get().layout().block_size; })
      .def("coordinates", [](const Self& self) { return columns_to_python(self.get().layout().coordinates); })
      .def("null_space",
           [](const Self& self) { return columns_to_python(self.get().layout().null_space.basis()); })
      .def("near_null_space",
           [](const Self& self) { return columns_to_python(self.get().layout().near_null_space); })
      .def("restricted",
           [](const Self& self, const Indices& unknowns) {
             return owned_by_python(
                 MatrixProblem<T>(self.get().matrix().entries().submatrix(unknowns, unknowns),
                                  self.get().layout().restricted(unknowns)));
           })
      .def("split", [](const Self& self) { return saddle_of(self.get()).velocities(); })
      .def("bounds",
           [](const Self& self) {
             const auto bounds = self.get().bounds();
             return bounds ? std::optional(Interval(bounds->lower, bounds->upper)) : std::nullopt;
           })
      .def("nested_splitting",
           [](const Self& self, const Loan<Context>& holder, const std::string& parameter) {
             return nested_handle<T>(self, holder, [&](Context& context, const Problem<T>& problem) {
               return nested_splitting(context, parameter, problem);
             });
           })
      .def("nested_solver", [](const Self& self, const Loan<Context>& holder, const std::string& solver,
                               const std::string& splitting, const std::string& strategy, double tolerance,
                               std::optional<std::int64_t> steps) {
        return nested_handle<T>(self, holder, [&](Context& context, const Problem<T>& problem) {
          return nested_solver(context, NestedMethod{solver, splitting, strategy, tolerance, steps}, problem);
        });
      });
}

template <class T>
void bind_setup(py::handle module, const char* name) {
  using Self = Loan<Setup<T>>;
  py::class_<Self>(module, name)
      .def("problem", [](const Self& self) { return self.with(self.get().problem()); })
      .def("matrix", [](const Self& self) { return OperatorHandle<T>{self.with(self.get().matrix())}; })
      .def("splitting",
           [](const Self& self) {
             const Splitting<T>& b = self.get().splitting();
             return OperatorHandle<T>{self.template with<const Operator<T>>(b), b.is_variable()};
           })
      .def("tolerance", [](const Self& self) { return self.get().stopping().tolerance; })
      .def("max_iterations", [](const Self& self) { return self.get().stopping().max_iterations; })
      .def(
          "strategy",
          [](const Self& self, bool three_level) {
            SchemeTraits traits = self.get().scheme_traits();
            traits.three_level = three_level;
            return self.with(self.get().strategy(traits));
          },
          Unlocked());
}

/// Monitor::proceed for Python. `iterate` is a Python function, which is called only if the monitor needs
/// the iterate.
template <class T>
bool proceed(const Loan<Monitor<T>>& monitor, py::handle iterate, Number residual, Number preconditioned,
             Number tau, bool mid_set) {
  SharedObject array;
  std::optional<Vector<T>> y;
  const auto formed = [&]() -> const Vector<T>& {
    in_python("", [&] {
      array = SharedObject(iterate());
      const std::span<T> entries = entries_of<T>(*array);
      y.emplace(entries.data(), entries.size(), /*copy_aux_mem=*/false, /*strict=*/true);
    });
    return *y;
  };
  const py::gil_scoped_release unlocked;
  return monitor.get().proceed_lazily(
      formed,
      {.residual = residual, .preconditioned_residual = preconditioned, .tau = tau, .mid_set = mid_set});
}

template <class T>
void bind_monitor(py::handle module, const char* name) {
  using Self = Loan<Monitor<T>>;
  py::class_<Self>(module, name)
      .def("proceed", &proceed<T>)
      .def("steps", [](const Self& self) { return self.get().steps(); })
      .def("begin_cycle", on_loan(&Monitor<T>::begin_cycle))
      .def("record", on_loan(&Monitor<T>::record));
}

/// The inner products that a Python solver offers to its strategy, as a dict with a function for each.
class PythonProducts final : public Products {
 public:
  explicit PythonProducts(py::handle source) : source_(source) {}
  double r_v() override { return ask("r_v"); }
  double av_v() override { return ask("av_v"); }
  double least_residual_tau() override { return ask("least_residual_tau"); }

 private:
  double ask(const char* name) const {
    return in_python("", [&] { return source_[name]().cast<double>(); });
  }

  py::handle source_;
};

/// Binds what passes between a solver and its strategy.
void bind_steps(py::handle module) {
  py::class_<Loan<Products>>(module, "Products")
      .def("r_v", on_loan(&Products::r_v), Unlocked())
      .def("av_v", on_loan(&Products::av_v), Unlocked())
      .def("least_residual_tau", on_loan(&Products::least_residual_tau), Unlocked());
  py::class_<Loan<Strategy>>(module, "Strategy")
      .def("restart", on_loan(&Strategy::restart))
      .def("next", [](const Loan<Strategy>& self, py::handle source) {
        PythonProducts products(source);
        const Step step = self.get().next(products);
        return std::tuple(step.tau, step.alpha, step.second, step.mid_set);
      });
  using Scheme = Loan<const SchemeTraits>;
  py::class_<Scheme>(module, "Scheme")
      .def("hermitian", [](const Scheme& self) { return self.get().hermitian; })
      .def("three_level", [](const Scheme& self) { return self.get().three_level; })
      .def("tolerance", [](const Scheme& self) { return self.get().tolerance; })
      .def("steps", [](const Scheme& self) { return self.get().steps; })
      .def(
          "bounds",
          [](const Scheme& self) {
            if (!self.get().bounds)
              throw Unsupported("the strategy needs bounds, which this solver does not give");
            const Bounds bounds = self.get().bounds();
            return Interval(bounds.lower, bounds.upper);
          },
          Unlocked());
}

void bind_context(py::handle module) {
  using Self = Loan<Context>;
  py::class_<Self>(module, "Context")
      .def("values", [](const Self& self) { return self.get().values(); })
      .def("report", on_loan(&Context::report))
      .def("warn", on_loan(&Context::warn))
      .def("use",
           [](const Self& self, const std::string& name, const Value& value) {
             Context& context = self.get();
             context.use(context.description().parameter(name).name, value);
           })
      .def_static("count_products", &count_products)
      .def_static("count_solves", &count_solves)
      .def("real_problem", &problem_of<double>)
      .def("complex_problem", &problem_of<Complex>);
}

}  // namespace

void bind_host_objects() {
  py::register_local_exception_translator(raise_in_python);
  const py::handle module = PyImport_AddModule("_splitlab_host");
  bind_context(module);
  bind_steps(module);
  bind_operator<double>(module, "RealOperator");
  bind_operator<Complex>(module, "ComplexOperator");
  bind_problem<double>(module, "RealProblem");
  bind_problem<Complex>(module, "ComplexProblem");
  bind_setup<double>(module, "RealSetup");
  bind_setup<Complex>(module, "ComplexSetup");
  bind_monitor<double>(module, "RealMonitor");
  bind_monitor<Complex>(module, "ComplexMonitor");
}

}  // namespace splitlab::python
