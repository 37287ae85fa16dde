#include <splitlab/capabilities/saddle.hpp>

#include <splitlab/linalg/backward_error.hpp>

// SaddleProblem: the forms of a saddle-point system, its null space, and its two error measures.
namespace splitlab {
namespace {

/// The norm of x in a Hermitian matrix M >= 0, where `image` is M x.
template <class T>
double energy_norm(const Vector<T>& x, const Vector<T>& image) {
  return std::sqrt(std::abs(dot(x, image)));
}

/// The blocks that the user has given by `split`, or else those that the diagonal shows.
template <class T>
SaddleLayout blocks_of(const GivenSystem<T>& given) {
  if (given.split) return SaddleLayout::contiguous(*given.split, given.matrix.rows());
  if (auto layout = find_saddle_layout(given.matrix)) return *std::move(layout);
  throw Unsupported(
      "no saddle-point blocks were found: the matrix must be square, with a zero or negative diagonal block; "
      "otherwise give the order of the first block as `split`");
}

/// False if the system is sure to determine its pressure. Unlike the search for the blocks, this test makes
/// no copy of the matrix.
template <class T>
bool may_have_null_pressure(const GivenSystem<T>& given) {
  const Sparse<T>& matrix = given.matrix;
  const Vector<T> diagonal = matrix.diagonal();
  if (matrix.rows() != matrix.columns() || arma::all(arma::real(diagonal) > 0)) return false;
  if (given.split || std::ranges::count(diagonal, T{}) > 0) return true;
  // The pressures of a stabilised system are the unknowns whose diagonal entries have one sign, Dirichlet
  // rows aside. The matrix must annihilate the constant on them.
  return std::ranges::any_of(std::array{false, true}, [&](bool is_positive) {
    Vector<T> constant(matrix.rows());
    matrix.for_each([&](Index row, Index column, T value) {
      if (row != column && value != T{} && (std::real(diagonal[row]) > 0) == is_positive) constant[row] = 1;
    });
    return !constant.is_zero() && backward_error(matrix, Vector<T>(matrix.rows()), constant).error <= 1e-12;
  });
}

/// The default weight of the augmented Lagrangian: Golub and Greif's choice, |M|/|E|^2.
template <class T>
double default_gamma(const SaddleSystem<T>& system) {
  const double size = spectral_norm(system.a);
  const double coupling = spectral_norm(system.e);
  if (coupling == 0) throw Breakdown("the constraint block is zero, so it is rank-deficient");
  return (size > 0 ? size / coupling : 1) / coupling;
}

}  // namespace

Description with_saddle_forms(Description description, const std::string& default_form) {
  Parameter form = param::choice(
      "form",
      std::string(
          "the system iterated on: [M, E*; E, -D], the same with its second row negated, or that with M + "
          "gamma E* E for M") +
          (default_form.empty() ? "; by default the matrix as it is given" : ""),
      {"symmetric", "negated", "augmented"});
  form.default_value.reset();
  description.parameters.push_back(default_form.empty() ? form : form.by_default(default_form));
  description.parameters.push_back(
      param::real("gamma", "weight of the augmented Lagrangian; by default |M|/|E|^2").at_least(0));
  description.measures.insert(description.measures.end(), {"pressure-error", "velocity-error"});
  return description;
}

template <class T>
SaddleProblem<T>::SaddleProblem(GivenSystem<T> given, Context& context) : given_(std::move(given)) {
  const std::string form = context.has("form") ? context.text("form") : "";
  if (context.has("gamma") && form != "augmented") context.warn("gamma has no effect unless form=augmented");
  if (!form.empty()) take_form(form, context);
  // Another form keeps the null space of A, though perhaps not that of A*.
  constexpr double null_vector_tolerance = 1e-5;
  Layout<T> layout =
      formed_ ? given_.layout.for_matrix(formed_->matrix, null_vector_tolerance) : std::move(given_.layout);
  if (may_have_null_pressure(given_)) seek_blocks();
  const Vector<T>* pressure = system_ ? system_->null_pressure() : nullptr;
  if (pressure != nullptr && !null_vector_ && layout.null_space.empty()) {
    layout.null_space = NullSpace<T>(system_->joined(Vector<T>(system_->velocities()), *pressure));
    layout.null_space.is_shared_with_adjoint = false;
  }
  this->set_layout(std::move(layout));
  // Most matrices whose blocks are not adjoint are no saddle-point systems, and need no second copy.
  if (!formed_ && system_ && system_->lower) system_.reset();
}

template <class T>
void SaddleProblem<T>::take_form(const std::string& form, Context& context) {
  const SaddleSystem<T>& blocks = SaddleProblem::saddle();
  const double sign = form == "symmetric" ? 1 : -1;
  if (form != "augmented" && sign == blocks.sign) return;

  Formed formed{.given_sign = blocks.sign};
  if (form == "augmented") {
    const double gamma = context.has("gamma") ? context.real("gamma") : default_gamma(blocks);
    context.use("gamma", gamma);
    context.report("gamma", gamma);
    formed.weight = gamma * blocks.first_block_sign();
    *system_ = blocks.augmented(formed.weight);
  }
  system_->sign = sign;
  formed.matrix = system_->matrix();
  formed_ = std::move(formed);
  form_rhs();
}

template <class T>
void SaddleProblem<T>::form_rhs() {
  Vector<T> f(system_->velocities());
  Vector<T> g(system_->pressures());
  system_->split(given_.rhs, f, g);
  scale(formed_->given_sign, g, g);
  if (formed_->weight != 0) axpy(formed_->weight, system_->b(g % system_->exact_constraints()), f);
  scale(system_->sign, g, g);
  formed_->rhs = system_->joined(f, g);
}

template <class T>
void SaddleProblem<T>::set_rhs(Vector<T> rhs, std::optional<Vector<T>> solution) {
  given_.rhs = std::move(rhs);
  given_.solution = std::move(solution);
  if (formed_) form_rhs();
}

template <class T>
void SaddleProblem<T>::seek_blocks() const {
  if (system_ || refusal_) return;
  try {
    system_ = SaddleSystem<T>::from_any_matrix(given_.matrix, blocks_of(given_));
  } catch (const Unsupported& reason) {
    refusal_ = reason.what();
    return;
  }
  system_->independent = given_.independent;
  const Vector<T>* pressure = system_->null_pressure();
  // null_vector_ must be a null vector of the adjoint too.
  if (pressure == nullptr || system_->lower || !system_->d.is_hermitian()) return;
  Vector<T> null = system_->joined(Vector<T>(system_->velocities()), *pressure);
  // The constant pressure is a null vector only if the system is consistent: g must sum to zero, to within
  // the rounding of a file. Otherwise the constraints contradict one another.
  if (std::abs(dot(null, given_.rhs)) <= 1e-6 * norm(given_.rhs)) {
    null_vector_ = std::move(null);
  } else {
    system_->constant_pressure.reset();
  }
}

template <class T>
const SaddleSystem<T>& SaddleProblem<T>::saddle() const {
  seek_blocks();
  if (refusal_) throw Unsupported("{}", *refusal_);
  return *system_;
}

template <class T>
const Vector<T>* SaddleProblem<T>::null_vector() const {
  if (const Vector<T>* stated = Problem<T>::null_vector()) return stated;
  return null_vector_ ? &*null_vector_ : nullptr;
}

template <class T>
Measure<T> SaddleProblem<T>::measure(const std::string& name, const Vector<T>& start,
                                     const std::function<const Vector<T>&()>& exact) const {
  if (name != "pressure-error" && name != "velocity-error") return Problem<T>::measure(name, start, exact);
  const SaddleSystem<T>& system = saddle();
  system.require_adjoint_blocks();
  if (!system.a.is_hermitian()) throw Unsupported("the measure {} needs a Hermitian (1,1) block", name);
  const auto error_blocks = [&system, solution = exact()](const Vector<T>& y) {
    std::pair<Vector<T>, Vector<T>> error(system.velocities(), system.pressures());
    system.split(y - solution, error.first, error.second);
    return error;
  };
  const std::shared_ptr<Operator<T>> inverse_a = system.inverse_a();
  // These are the norms of Chizhonkov's (4) and (21): that of the Schur complement for the pressure, and that
  // of A for the velocity.
  const Measure<T> pressure_error = [&system, error_blocks, inverse_a](const Vector<T>& y) {
    const Vector<T> p = error_blocks(y).second, b_p = system.b(p);
    return std::hypot(energy_norm(b_p, (*inverse_a)(b_p)), energy_norm(p, system.d(p)));
  };
  const Measure<T> velocity_error = [&system, error_blocks](const Vector<T>& y) {
    const Vector<T> u = error_blocks(y).first;
    return energy_norm(u, system.a(u));
  };
  // Both are relative to the initial pressure error. If D = 0, that is also the error of the first velocity
  // (19).
  double initial = pressure_error(start);
  if (initial == 0) initial = velocity_error(start);
  if (initial == 0) initial = 1;
  const Measure<T>& error = name == "pressure-error" ? pressure_error : velocity_error;
  return [error, initial](const Vector<T>& y) { return error(y) / initial; };
}

template class SaddleProblem<double>;
template class SaddleProblem<Complex>;

}  // namespace splitlab
