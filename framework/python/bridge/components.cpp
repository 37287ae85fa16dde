
#include <splitlab/capabilities/grid.hpp>
#include <splitlab/capabilities/saddle.hpp>

#include "python/bridge/bridge.hpp"
#include "python/bridge/layouts.hpp"
#include "python/bridge/loans.hpp"

// The C++ problem, splitting, strategy and solver that stand for a Python plugin's. Each is built from an
// adapter of `_plugins/adapters.py`: it copies the adapter's fixed facts once, and forwards every later
// call to it.
namespace splitlab::python {
namespace {

/// A component as its decorator declared it, with the file and line of that decorator for error messages.
struct DeclaredComponent {
  SharedObject declaration;
  std::string location;

  /// Builds the plugin's component, lending it the host's objects, and returns its adapter.
  template <class... Arguments>
  py::object adapter(const Lender& lender, Context& context, Arguments&... arguments) const {
    return bridge_function("build")(*declaration, lender.lend(context), lender.lend(arguments)...);
  }
};

/// An adapter's function from a vector x to a vector y, such as `apply`. It converts to false if the plugin
/// does not define that function.
class PythonMap {
 public:
  PythonMap(py::handle adapter, const char* name, std::string location)
      : function_(adapter.attr(name)), location_(std::move(location)) {}
  explicit operator bool() const { return static_cast<bool>(function_); }

  template <class T>
  void operator()(const Vector<T>& x, Vector<T>& y) const {
    in_python(location_, [&] {
      const py::object image = (*function_)(bytes_of(x), y.n_elem);
      std::ranges::copy(entries_of<T>(image), y.begin());
    });
  }

 private:
  SharedObject function_;
  std::string location_;
};

std::optional<Bounds> bounds_of(py::handle adapter) {
  const auto ends = adapter.attr("bounds").cast<std::optional<std::pair<double, double>>>();
  return ends ? std::optional(Bounds{ends->first, ends->second}) : std::nullopt;
}

template <class T>
std::optional<Vector<T>> vector_of(py::handle adapter, const char* name) {
  const py::object array = adapter.attr(name);
  return array.is_none() ? std::nullopt : std::optional(copy_of<T>(array));
}

/// A problem whose matrix is a SciPy LinearOperator.
template <class T>
class MatrixFreeProblem : public Problem<T>, private Operator<T> {
 public:
  MatrixFreeProblem(py::handle adapter, const std::string& location)
      : shape_(adapter.attr("shape").cast<std::pair<std::size_t, std::size_t>>()),
        hermitian_(adapter.attr("hermitian").cast<bool>()),
        apply_(adapter, "apply", location),
        adjoint_(adapter, "apply_adjoint", location),
        rhs_(copy_of<T>(adapter.attr("rhs"))),
        solution_(vector_of<T>(adapter, "solution")) {}

  const Operator<T>& matrix() const override { return *this; }
  const Vector<T>& rhs() const override { return rhs_; }
  const Vector<T>* solution() const override { return solution_ ? &*solution_ : nullptr; }

 private:
  std::size_t rows() const override { return shape_.first; }
  std::size_t columns() const override { return shape_.second; }
  bool is_hermitian() const override { return hermitian_; }
  void apply(const Vector<T>& x, Vector<T>& y) const override { apply_(x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    adjoint_ && !hermitian_ ? adjoint_(x, y) : Operator<T>::apply_adjoint(x, y);
  }

  std::pair<std::size_t, std::size_t> shape_;
  bool hermitian_;
  PythonMap apply_;
  PythonMap adjoint_;
  Vector<T> rhs_;
  std::optional<Vector<T>> solution_;
};

/// Adds a Python problem's variables, bounds and layout to `System`, the class that holds its matrix and
/// right-hand side.
template <class T, class System>
class PythonProblem : private Lender, public System {
 public:
  template <class... Arguments>
  PythonProblem(Lender& lender, py::handle adapter, Context& context, Arguments&&... system)
      : Lender(std::move(lender)),
        System(std::forward<Arguments>(system)...),
        variables_(adapter.attr("variables").cast<Numbers>()),
        bounds_(bounds_of(adapter)) {
    const std::optional<Vector<T>> null_vector = vector_of<T>(adapter, "null_vector");
    adapter.attr("state_layout")(py::cpp_function([&](py::handle arrays) {
      Layout<T> layout = layout_from_python(arrays, System::matrix(), context);
      // Without a stated null space, keep what `System` has found, such as a free constant pressure.
      if (layout.null_space.empty())
        layout.null_space = null_vector ? NullSpace<T>(&*null_vector) : this->layout().null_space;
      this->set_layout(std::move(layout));
    }));
  }

  Numbers variables() const override { return variables_; }
  std::optional<Bounds> bounds() const override { return bounds_; }

 private:
  Numbers variables_;
  std::optional<Bounds> bounds_;
};

/// A problem that also offers the grid of its layout as the capability HasGrid.
template <class Base>
class OnGrid final : public Base, public HasGrid {
 public:
  using Base::Base;
  const Grid& grid() const override { return this->layout().grid->grid; }
  const Indices* active_nodes() const override { return this->layout().grid->active_nodes_or_null(); }
};

/// Builds the problem `Made`, with the capability HasGrid if the plugin has stated a grid.
template <class Made, class... Arguments>
std::unique_ptr<AnyProblem> make_problem(Lender& lender, py::handle adapter, Arguments&&... system) {
  if (adapter.attr("region").is_none())
    return std::make_unique<Made>(lender, adapter, std::forward<Arguments>(system)...);
  return std::make_unique<OnGrid<Made>>(lender, adapter, std::forward<Arguments>(system)...);
}

template <class T>
std::unique_ptr<AnyProblem> problem_from(Lender& lender, py::handle adapter, const std::string& location,
                                         Run& run) {
  // SaddleProblem gets a context in which `form` is not set. So the system stays as it is given, but offers
  // its saddle-point blocks if it has any.
  const Description forms = with_saddle_forms({}, "");
  Context as_given(forms, {}, run);
  if (adapter.attr("entries").is_none())
    return make_problem<PythonProblem<T, MatrixFreeProblem<T>>>(lender, adapter, as_given, adapter, location);
  GivenSystem<T> system{.matrix = sparse_from<T>(adapter.attr("entries")),
                        .rhs = copy_of<T>(adapter.attr("rhs")),
                        .solution = vector_of<T>(adapter, "solution"),
                        .split = adapter.attr("split").cast<std::optional<std::size_t>>()};
  return make_problem<PythonProblem<T, SaddleProblem<T>>>(lender, adapter, as_given, std::move(system),
                                                          as_given);
}

template <class T>
class PythonSplitting final : public Splitting<T> {
 public:
  PythonSplitting(const DeclaredComponent& declared, const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        adapter_(declared.adapter(lender_, context, problem)),
        location_(declared.location) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    apply_(x, y);
    // NumPy only warns of a division by a zero pivot, so the first result is checked for infinities.
    if (std::exchange(is_first_application_, false) && !y.is_finite() && x.is_finite())
      throw Breakdown("B^-1 x is not finite, as after a division by zero ({})", location_);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    adjoint_ ? adjoint_(x, y) : Splitting<T>::apply_adjoint(x, y);
  }
  void multiply(const Vector<T>& x, Vector<T>& y) const override {
    multiply_ ? multiply_(x, y) : Splitting<T>::multiply(x, y);
  }
  bool is_hermitian() const override { return hermitian_; }
  bool is_variable() const override { return variable_; }
  std::optional<Bounds> bounds() const override { return bounds_; }
  std::optional<double> natural_tau() const override { return natural_tau_; }

 private:
  Lender lender_;
  SharedObject adapter_;
  std::string location_;
  PythonMap apply_{*adapter_, "apply", location_};
  PythonMap adjoint_{*adapter_, "apply_adjoint", location_};
  PythonMap multiply_{*adapter_, "multiply", location_};
  bool hermitian_ = py::cast<bool>((*adapter_).attr("hermitian"));
  bool variable_ = py::cast<bool>((*adapter_).attr("variable"));
  std::optional<Bounds> bounds_ = bounds_of(*adapter_);
  std::optional<double> natural_tau_ = py::cast<std::optional<double>>((*adapter_).attr("natural_tau"));
  mutable bool is_first_application_ = true;
};

class PythonStrategy final : public Strategy {
 public:
  PythonStrategy(const DeclaredComponent& declared, SchemeTraits traits, Context& context)
      : traits_(std::move(traits)),
        adapter_(declared.adapter(lender_, context, traits_)),
        location_(declared.location) {}

  Step next(Products& products) override {
    return in_python(location_, [&] {
      const Lender for_this_step(call_is_over);
      const auto [tau, alpha, second, mid_set] =
          (*adapter_)
              .attr("next")(for_this_step.lend(products))
              .cast<std::tuple<double, double, std::optional<double>, bool>>();
      return Step{tau, alpha, second, mid_set};
    });
  }
  void restart() override {
    in_python(location_, [&] { (*adapter_).attr("restart")(); });
  }
  std::optional<double> predicted(std::int64_t steps) const override {
    return in_python(location_,
                     [&] { return (*adapter_).attr("predicted")(steps).cast<std::optional<double>>(); });
  }

 private:
  const SchemeTraits traits_;
  Lender lender_;
  SharedObject adapter_;
  std::string location_;
};

template <class T>
class PythonSolver final : public Solver<T> {
 public:
  PythonSolver(const DeclaredComponent& declared, Setup<T>& setup, Context& context)
      : adapter_(declared.adapter(lender_, context, setup)), location_(declared.location) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    in_python(location_, [&] {
      const Lender for_this_solve(call_is_over);
      const auto writable_y =
          py::memoryview::from_memory(y.memptr(), static_cast<py::ssize_t>(y.n_elem * sizeof(T)));
      (*adapter_).attr("solve")(bytes_of(f), writable_y, for_this_solve.lend(monitor));
    });
  }
  bool is_direct() const override { return direct_; }
  bool is_polynomial() const override { return polynomial_; }

 private:
  Lender lender_;
  SharedObject adapter_;
  std::string location_;
  bool direct_ = py::cast<bool>((*adapter_).attr("direct"));
  bool polynomial_ = py::cast<bool>((*adapter_).attr("polynomial"));
};

/// The registry's factory for a splitting, a strategy or a solver. Its first argument is the problem, the
/// scheme's traits or the Setup.
template <class Component>
auto factory_of(const DeclaredComponent& declared) {
  return [declared](auto& first, Context& context) {
    return in_python(declared.location,
                     [&] { return std::make_unique<Component>(declared, first, context); });
  };
}

template <class T>
Factories<T> factories_of(Kind kind, const DeclaredComponent& declared) {
  Factories<T> factories;
  if (kind == Kind::splitting) factories.splitting = factory_of<PythonSplitting<T>>(declared);
  if (kind == Kind::solver) factories.solver = factory_of<PythonSolver<T>>(declared);
  return factories;
}

}  // namespace

Registration registration_of(const py::object& declaration) {
  const DeclaredComponent declared{SharedObject(declaration), declaration.attr("place").cast<std::string>()};
  Registration entry{.kind = kind_named(declaration.attr("kind").cast<std::string>()),
                     .name = declaration.attr("name").cast<std::string>(),
                     .describe = [description = description_of(declaration)] { return description; },
                     .takes_complex = declaration.attr("complex").cast<bool>()};
  entry.real = factories_of<double>(entry.kind, declared);
  if (entry.takes_complex) entry.complex = factories_of<Complex>(entry.kind, declared);
  if (entry.kind == Kind::strategy) entry.strategy = factory_of<PythonStrategy>(declared);
  if (entry.kind == Kind::problem) {
    entry.problem = [declared](Context& context) {
      return in_python(declared.location, [&] {
        Lender lender;
        const py::object adapter = declared.adapter(lender, context);
        const auto make =
            adapter.attr("is_complex").cast<bool>() ? problem_from<Complex> : problem_from<double>;
        return make(lender, adapter, declared.location, context.run());
      });
    };
  }
  return entry;
}

}  // namespace splitlab::python
