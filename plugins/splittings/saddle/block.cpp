#include <splitlab/nested.hpp>
#include <splitlab/plugin.hpp>

#include "common/saddle_blocks.hpp"
#include "common/schur_estimate.hpp"

// The splitting `block`: block diagonal and block triangular preconditioners for a saddle-point system.
namespace splitlab {
namespace {

/// The default splitting of the (1,1) block: an exact solve with A, by a sparse factorisation.
template <class T>
class FactoredBlock final : public Splitting<T> {
 public:
  FactoredBlock(const Problem<T>& block, const SaddleSystem<T>& system)
      : Splitting<T>(block), a_(system.a), inverse_(system.inverse_a()) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    count_solves();
    inverse_->apply(x, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    count_solves();
    inverse_->apply_adjoint(x, y);
  }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { a_.apply(x, y); }
  bool is_hermitian() const override { return a_.is_hermitian(); }

 private:
  const Sparse<T>& a_;
  OwnedOperator<T> inverse_;
};

/// The approximate Schur complement B* V^-1 B + D, where V is the splitting of the (1,1) block. It can be
/// applied, but has no entries.
template <class T>
class ImplicitSchur final : public Operator<T> {
 public:
  ImplicitSchur(const SaddleSystem<T>& system, const Splitting<T>& velocity)
      : system_(system),
        velocity_(velocity),
        b_x_(system.velocities()),
        solved_(system.velocities()),
        d_x_(system.pressures()) {}

  std::size_t rows() const override { return system_.pressures(); }
  bool is_hermitian() const override {
    return !system_.lower && velocity_.is_hermitian() && system_.d.is_hermitian();
  }
  const Sparse<T>& entries() const override {
    throw Unsupported("schur=implicit has no entries; solve with it by `inner` and a Krylov solver");
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    system_.b.apply(x, b_x_);
    velocity_.apply(b_x_, solved_);
    system_.lower_block().apply(solved_, y);
    system_.d.apply(x, d_x_);
    axpy<T>(1, d_x_, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    system_.lower ? system_.lower->apply_adjoint(x, b_x_) : system_.b.apply(x, b_x_);
    velocity_.apply_adjoint(b_x_, solved_);
    system_.e.apply(solved_, y);
    system_.d.apply_adjoint(x, d_x_);
    axpy<T>(1, d_x_, y);
  }

 private:
  const SaddleSystem<T>& system_;
  const Splitting<T>& velocity_;
  mutable Vector<T> b_x_, solved_, d_x_;
};

/// The blocks of `problem`. Unlike saddle_of, this takes off-diagonal blocks that are not adjoint.
template <class T>
const SaddleSystem<T>& general_saddle_of(const Problem<T>& problem) {
  const auto& system = require<HasSaddle<T>>(problem, "the method needs a saddle-point problem").saddle();
  system.require_full_rank();
  return system;
}

/// The system with the rows of [A, B] multiplied by `signs`, which makes the diagonal of A positive. It is
/// empty if no row changes.
template <class T>
std::optional<SaddleSystem<T>> with_positive_diagonal(const SaddleSystem<T>& given, const Vector<T>& signs) {
  if (std::ranges::count(signs, T{-1}) == 0) return std::nullopt;
  SaddleSystem<T> system = given;
  const double sign = given.first_block_sign();
  system.a = product(Sparse<T>::diagonal_matrix(signs), given.a);
  // B is zero in the Dirichlet rows, so the sign of the other rows applies to all of it. B* and D change sign
  // with it, and so does `sign`, which leaves the second block row as it was.
  for (Sparse<T>* block : {&system.b, &system.e, &system.d}) *block = scaled<T>(sign, *block);
  if (system.lower) system.lower = scaled<T>(sign, *system.lower);
  system.sign *= sign;
  return system;
}

/// The preconditioner [V, 0; 0, P] or [V, B; 0, -s P] for the matrix [A, B; s B*, -s D], where s is 1 or -1.
/// V approximates A, and P the Schur complement B* A^-1 B + D. If both are exact and D = 0, a Krylov method
/// ends in three steps or in two (Murphy, Golub and Wathen, "A note on preconditioning for indefinite linear
/// systems").
///
/// If A is negative, V and P are built on the negated blocks, since most splittings need a positive matrix.
/// The triangular shape then puts the signs back. The diagonal one stays positive, as MINRES needs.
template <class T>
class Block final : public Splitting<T> {
 public:
  static Description describe() {
    return {
        .summary =
            "A block diagonal or triangular B for a saddle-point system, from a splitting for each block",
        .parameters = {
            param::splitting("velocity", "the splitting of the (1,1) block A; by default A is factored once"),
            param::splitting("pressure", "the splitting of the matrix `schur`").by_default("jacobi"),
            param::choice("shape", "`diagonal` suits minres; `triangular` keeps the (1,2) block",
                          {"diagonal", "triangular"}),
            param::file(
                "schur",
                "the matrix that stands in for the Schur complement: `sparse` is B* diag(A)^-1 B + D; "
                "`implicit` has the velocity's splitting for diag(A), and no entries; or a file with a "
                "matrix or a diagonal, such as the pressure's mass matrix",
                {"sparse", "implicit"})
                .by_default("sparse")}};
  }

  Block(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        given_(general_saddle_of(problem)),
        signs_(given_.first_row_signs()),
        positive_(with_positive_diagonal(given_, signs_)),
        system_(positive_ ? *positive_ : given_),
        is_triangular_(context.text("shape") == "triangular"),
        first_block_(velocity_problem(problem, system_)),
        velocity_(context.has("velocity") ? nested_splitting(context, "velocity", *first_block_)
                                          : std::make_unique<FactoredBlock<T>>(*first_block_, system_)),
        schur_(schur_matrix(context.text("schur"))),
        second_block_(pressure_problem(problem, *schur_, null_vector_of(*schur_))),
        pressure_(nested_splitting(context, "pressure", *second_block_)),
        x1_(system_.velocities()),
        y1_(system_.velocities()),
        x2_(system_.pressures()),
        y2_(system_.pressures()) {
    // Unless A is Hermitian, the diagonal shape keeps the sign of each Dirichlet row relative to the others.
    if (!is_triangular_) signs_ *= given_.first_block_sign();
    if (!positive_ || (!is_triangular_ && system_.a.is_hermitian())) signs_.reset();
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    system_.split(x, x1_, x2_);
    restore_signs(x1_);
    pressure_->apply(x2_, y2_);
    if (is_triangular_) {
      scale<T>(-system_.sign, y2_, y2_);
      system_.b.apply(y2_, y1_);
      axpy<T>(-1, y1_, x1_);
    }
    velocity_->apply(x1_, y1_);
    system_.join(y1_, y2_, y);
  }

  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    system_.split(x, x1_, x2_);
    velocity_->apply_adjoint(x1_, y1_);
    if (is_triangular_) {
      system_.e.apply(y1_, y2_);
      axpby<T>(system_.sign, y2_, -system_.sign, x2_);
    }
    pressure_->apply_adjoint(x2_, y2_);
    restore_signs(y1_);
    system_.join(y1_, y2_, y);
  }

  void multiply(const Vector<T>& x, Vector<T>& y) const override {
    system_.split(x, x1_, x2_);
    velocity_->multiply(x1_, y1_);
    pressure_->multiply(x2_, y2_);
    if (is_triangular_) {
      scale<T>(-system_.sign, y2_, y2_);
      axpy<T>(1, system_.b(x2_), y1_);
    }
    restore_signs(y1_);
    system_.join(y1_, y2_, y);
  }

  bool is_hermitian() const override {
    return !is_triangular_ && signs_.is_empty() && velocity_->is_hermitian() && pressure_->is_hermitian();
  }
  bool is_variable() const override { return velocity_->is_variable() || pressure_->is_variable(); }
  /// With the triangular shape and tau = 1, the stationary iteration is an inexact Uzawa method.
  std::optional<double> natural_tau() const override {
    return is_triangular_ ? std::optional(1.0) : std::nullopt;
  }

 private:
  void restore_signs(Vector<T>& first_rows) const {
    if (!signs_.is_empty()) first_rows %= signs_;
  }

  /// The approximation of the Schur complement that the parameter `schur` names.
  OwnedOperator<T> schur_matrix(const std::string& choice) const {
    if (choice == "sparse") return std::make_unique<SchurEstimate<T>>(system_);
    if (choice == "implicit") return std::make_unique<ImplicitSchur<T>>(system_, *velocity_);
    Sparse<T> matrix = read_pressure_matrix<T>(choice, "schur", system_.pressures());
    // For a negated system the file may have either sign.
    if (given_.first_block_sign() < 0 && std::real(matrix.at(0, 0)) < 0) matrix = scaled<T>(-1, matrix);
    return std::make_unique<Sparse<T>>(std::move(matrix));
  }

  /// The null vector of `schur`, which is the pressure that the system leaves undetermined. It is a null
  /// pointer if there is none, or if `schur` is a file's matrix that does not annihilate it.
  const Vector<T>* null_vector_of(const Operator<T>& schur) const {
    const Vector<T>* null = system_.null_pressure();
    if (null == nullptr || capability<Sparse<T>>(schur) == nullptr) return null;
    const Vector<T> sizes = schur.diagonal() % *null;
    return norm(schur(*null)) <= 1e-12 * norm(sizes) ? null : nullptr;
  }

  const SaddleSystem<T>& given_;
  /// The factors by which the rows of [V, B] are multiplied, or empty if they are all 1.
  Vector<T> signs_;
  std::optional<SaddleSystem<T>> positive_;
  /// The system on which V and P are built: `positive_` if there is one, and else `given_`.
  const SaddleSystem<T>& system_;
  bool is_triangular_;
  std::unique_ptr<Problem<T>> first_block_;
  std::unique_ptr<Splitting<T>> velocity_;
  OwnedOperator<T> schur_;
  std::unique_ptr<Problem<T>> second_block_;
  std::unique_ptr<Splitting<T>> pressure_;
  /// Workspace for the two blocks of the input x and of the output y.
  mutable Vector<T> x1_, y1_, x2_, y2_;
};

SPLITLAB_REGISTER(Block, "block");

}  // namespace
}  // namespace splitlab
