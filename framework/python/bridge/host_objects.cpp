#include "python/bridge/host_objects.hpp"

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/core/stopwatch.hpp>
#include <splitlab/nested.hpp>

namespace splitlab::python {
namespace {

using Interval = std::pair<double, double>;
using Number = std::optional<double>;
using Unlocked = py::call_guard<py::gil_scoped_release>;

template <class T>
struct OperatorHandle {
  const Operator<T>* map;
  bool is_variable = false;
  /// A problem's own A, whose products the host would not otherwise see.
  bool needs_counting = false;
  /// A nested component, after the problem that it refers to.
  std::shared_ptr<const void> problem;
  std::shared_ptr<const void> owner;

  template <auto Apply>
  void apply(py::handle x, py::handle y) const {
    const Vector<T> operand = vector_in<T>(x);
    Vector<T> image = vector_in<T>(y);
    const py::gil_scoped_release unlocked;
    if (needs_counting) count_products();
    (map->*Apply)(operand, image);
  }
};

template <class T>
OperatorHandle<T> nested_handle(const ProblemHandle<T>& target, std::shared_ptr<Splitting<T>> built) {
  return {.map = built.get(),
          .is_variable = built->is_variable(),
          .problem = target.owner,
          .owner = std::move(built)};
}

template <class T>
ProblemHandle<T> problem_of(const py::tuple& arrays) {
  struct Bare {
    explicit Bare(Sparse<T> entries) : matrix(std::move(entries)), problem(matrix) {}
    Sparse<T> matrix;
    MatrixProblem<T> problem;
  };
  const auto bare = std::make_shared<Bare>(sparse_from<T>(arrays));
  return {&bare->problem, bare};
}

template <class T>
void bind_operator(py::handle module, const char* name) {
  using Self = OperatorHandle<T>;
  py::class_<Self>(module, name)
      .def("shape", [](const Self& a) { return std::pair(a.map->rows(), a.map->columns()); })
      .def("is_hermitian",
           [](const Self& a) {
             const Untimed verification;
             return a.map->is_hermitian();
           })
      .def("is_variable", [](const Self& a) { return a.is_variable; })
      .def("apply", &Self::template apply<&Operator<T>::apply>)
      .def("apply_adjoint", &Self::template apply<&Operator<T>::apply_adjoint>)
      .def("diagonal", [](const Self& a, py::handle y) { vector_in<T>(y) = a.map->diagonal(); })
      .attr("is_complex") = is_complex<T>;
}

py::object grid_of(const HasGrid* capable) {
  if (capable == nullptr || capable->active_nodes() != nullptr) return py::none();
  const Grid& grid = capable->grid();
  return py::make_tuple(std::vector(grid.cells.begin(), grid.cells.begin() + grid.dim),
                        std::vector(grid.length.begin(), grid.length.begin() + grid.dim));
}

template <class T>
void bind_problem(py::handle module, const char* name) {
  using Self = ProblemHandle<T>;
  py::class_<Self>(module, name)
      .def("matrix",
           [](const Self& self) {
             const Operator<T>& a = self.problem->matrix();
             return OperatorHandle<T>{.map = &a, .needs_counting = !a.count_own_products()};
           })
      .def("with_entries",
           [](const Self& self, const py::object& copy) {
             const Sparse<T>& a = self.problem->matrix().entries();
             // A C++ component would need no copy.
             const Untimed copying;
             return copy(view_of(a.starts()), view_of(a.indices()), view_of(a.values()));
           })
      .def_static("count_products", &count_products)
      .def("rhs", [](const Self& self) { return view_of(self.problem->rhs()); })
      .def("grid", [](const Self& self) { return grid_of(capability<HasGrid>(*self.problem)); })
      .def("split", [](const Self& self) { return saddle_of(*self.problem).velocities(); })
      .def("bounds",
           [](const Self& self) {
             const auto bounds = self.problem->bounds();
             return bounds ? std::optional(Interval(bounds->lower, bounds->upper)) : std::nullopt;
           })
      .def(
          "nested_splitting",
          [](const Self& self, Context& context, const std::string& parameter) {
            return nested_handle<T>(self, nested_splitting(context, parameter, *self.problem));
          },
          Unlocked())
      .def(
          "nested_solver",
          [](const Self& self, Context& context, const std::string& solver, const std::string& splitting,
             const std::string& strategy, double tolerance, std::optional<std::int64_t> steps) {
            const NestedMethod method{solver, splitting, strategy, tolerance, steps};
            return nested_handle<T>(self, nested_solver(context, method, *self.problem));
          },
          Unlocked());
}

template <class T>
void bind_setup(py::handle module, const char* name) {
  using Self = SetupHandle<T>;
  py::class_<Self>(module, name)
      .def("problem", [](const Self& self) { return ProblemHandle<T>{&self.setup->problem()}; })
      .def("matrix", [](const Self& self) { return OperatorHandle<T>{&self.setup->matrix()}; })
      .def("splitting",
           [](const Self& self) {
             return OperatorHandle<T>{&self.setup->splitting(), self.setup->splitting().is_variable()};
           })
      .def("tolerance", [](const Self& self) { return self.setup->stopping().tolerance; })
      .def("max_iterations", [](const Self& self) { return self.setup->stopping().max_iterations; })
      .def(
          "strategy",
          [](const Self& self, bool three_level) {
            SchemeTraits traits = self.setup->scheme_traits();
            traits.three_level = three_level;
            return Loan<Strategy>{&self.setup->strategy(traits)};
          },
          Unlocked());
}

template <class T>
bool proceed(const Loan<Monitor<T>>& monitor, py::handle iterate, Number residual, Number preconditioned,
             Number tau, bool mid_set) {
  Held array;
  std::optional<Vector<T>> y;
  const auto formed = [&]() -> const Vector<T>& {
    in_python("", [&] {
      array = Held(iterate());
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
      .def("begin_cycle", [](const Self& self) { self.get().begin_cycle(); })
      .def("record", [](const Self& self, const std::string& series, double value, Number bound) {
        self.get().record(series, value, bound);
      });
}

/// Those that a Python solver offers to its strategy.
class PythonProducts final : public Products {
 public:
  explicit PythonProducts(py::handle source) : source_(source) {}
  double r_v() override { return ask("r_v"); }
  double av_v() override { return ask("av_v"); }
  double least_residual_tau() override { return ask("least_residual_tau"); }

 private:
  double ask(const char* name) const {
    return in_python("", [&] { return source_.attr(name)().cast<double>(); });
  }

  py::handle source_;
};

void bind_steps(py::handle module) {
  py::class_<Loan<Products>>(module, "Products")
      .def(
          "r_v", [](const Loan<Products>& self) { return self.get().r_v(); }, Unlocked())
      .def(
          "av_v", [](const Loan<Products>& self) { return self.get().av_v(); }, Unlocked())
      .def(
          "least_residual_tau", [](const Loan<Products>& self) { return self.get().least_residual_tau(); },
          Unlocked());
  py::class_<Loan<Strategy>>(module, "Strategy")
      .def("restart", [](const Loan<Strategy>& self) { self.get().restart(); })
      .def("next", [](const Loan<Strategy>& self, py::handle source) {
        PythonProducts products(source);
        const Step step = self.get().next(products);
        return std::tuple(step.tau, step.alpha, step.second, step.mid_set);
      });
  py::class_<SchemeTraits>(module, "Scheme")
      .def_readonly("hermitian", &SchemeTraits::hermitian)
      .def_readonly("three_level", &SchemeTraits::three_level)
      .def_readonly("tolerance", &SchemeTraits::tolerance)
      .def_readonly("steps", &SchemeTraits::steps)
      .def(
          "bounds",
          [](const SchemeTraits& traits) {
            if (!traits.bounds)
              throw Unsupported("the strategy needs bounds, which this solver does not give");
            const Bounds bounds = traits.bounds();
            return Interval(bounds.lower, bounds.upper);
          },
          Unlocked());
}

void bind_context(py::handle module) {
  py::class_<Context>(module, "Context")
      .def("values", [](const Context& context) { return context.values(); })
      .def("report", &Context::report)
      .def("warn", &Context::warn)
      .def("use", [](Context& context, const std::string& name,
                     const Value& value) { context.use(context.description().parameter(name).name, value); })
      .def_static("count",
                  [](std::int64_t products, std::int64_t solves) {
                    count_products(products);
                    count_solves(solves);
                  })
      .def_static("problem_of", [](const py::tuple& arrays, bool complex) {
        return complex ? py::cast(problem_of<Complex>(arrays)) : py::cast(problem_of<double>(arrays));
      });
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
