// MINRES of Paige and Saunders: Lanczos's process, with its tridiagonal matrix reduced by reflections.
#include "recurrence.hpp"

namespace splitlab {
namespace {

template <class T>
class Minres final : public Recurrence<T> {
 public:
  static Description describe() {
    return {.summary = "MINRES, for a Hermitian A that may be indefinite and a definite B",
            .needs_hermitian = true,
            .needs_fixed_splitting = true};
  }

  using Recurrence<T>::Recurrence;

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    f_ = &f;
    least_squares_.reset();
    Recurrence<T>::solve(f, y, monitor);
  }

 private:
  using Recurrence<T>::a, Recurrence<T>::b, Recurrence<T>::r;

  /// The state of the QR factorisation of the tridiagonal matrix: the last reflection, the two entries above
  /// the diagonal that the reflections have left in the next column, and the last entry phi of the
  /// transformed right-hand side.
  struct QrState {
    double cosine = -1;
    double sine = 0;
    double above = 0;
    double two_above = 0;
    double phi = 0;
  };

  struct Iterate {
    Vector<T> y;
    double residual;
  };

  void step(Vector<T>& y, bool first) override {
    if (first) start_lanczos();
    const Vector<T>& z = b.is_identity() ? u_ : z_;
    const double alpha = std::real(a.apply_dot(z, az_));
    const double delta = qr_.cosine * qr_.above + qr_.sine * alpha;
    const double pivot = qr_.sine * qr_.above - qr_.cosine * alpha;
    axpby<T>(1, z, -qr_.two_above, w_before_);
    axpy<T>(-delta, w_, w_before_);
    w_.swap(w_before_);

    axpby<T>(1, az_, -beta_, u_before_);
    axpy<T>(-alpha, u_, u_before_);
    u_.swap(u_before_);
    beta_ = normalise();

    const double gamma = std::hypot(pivot, beta_);
    largest_t_entry_ = std::max({largest_t_entry_, std::abs(alpha), beta_});
    if (gamma <= 4 * machine_epsilon * largest_t_entry_)
      throw Breakdown("A is singular, and f is not in its range");
    // The left side of this comparison is |A r|/|r|, which vanishes at a least-squares solution.
    if (least_squares_ || std::hypot(pivot, qr_.cosine * beta_) <= 1e-6 * largest_t_entry_)
      guard_least_squares(y);
    const double phi = qr_.phi;
    qr_ = {.cosine = pivot / gamma,
           .sine = beta_ / gamma,
           .above = -qr_.cosine * beta_,
           .two_above = qr_.sine * beta_,
           .phi = phi * beta_ / gamma};
    scale<T>(1 / gamma, w_, w_);
    axpy<T>(qr_.cosine * phi * this->r_scale, w_, y);
    update_residual_norm();
  }

  /// Past the least-squares solution of an inconsistent system, y grows along the null space until rounding
  /// ruins it. A system that is merely ill-conditioned looks the same at first. So this saves the first such
  /// iterate, and goes back to it, with a Breakdown, only if the true residual later grows a thousandfold.
  void guard_least_squares(Vector<T>& y) {
    constexpr double ruinous_growth = 1e3;
    const double residual = a.residual(*f_, y, az_);
    if (!least_squares_) least_squares_ = {y, residual};
    if (residual <= ruinous_growth * least_squares_->residual) return;
    y = least_squares_->y;
    throw Breakdown("A is singular or nearly so, and f is not in its range");
  }

  void start_lanczos() {
    u_ = r;
    qr_ = {.phi = normalise()};
    beta_ = 0;
    u_before_.zeros();
    w_.zeros();
    w_before_.zeros();
  }

  /// Scales u to 1 in the B^-1 norm and sets z = B^-1 u, with -B in place of a negative definite B. Returns
  /// the norm that u had.
  double normalise() {
    double length = norm(u_);
    if (length == 0) return 0;
    scale<T>(1 / length, u_, u_);
    if (b.is_identity()) return length;
    b.apply(u_, z_);
    const double form = b_form_.checked(std::real(dot(u_, z_)));
    const double root = std::sqrt(std::abs(form));
    scale<T>(1 / root, u_, u_);
    scale<T>(std::copysign(1 / root, form), z_, z_);
    return length * root;
  }

  /// Updates r_norm. The recurrence gives phi, the B^-1 norm of the residual. Unless B is the identity, the
  /// Euclidean norm needs the residual vector too.
  void update_residual_norm() {
    if (b.is_identity()) {
      this->r_norm = qr_.phi;
    } else {
      axpby<T>(-qr_.phi * qr_.cosine, u_, qr_.sine * qr_.sine, r);
      this->r_norm = norm(r);
    }
  }

  /// The last two Lanczos vectors, which are orthonormal in the B^-1 inner product.
  Vector<T> u_ = Vector<T>(a.rows());
  Vector<T> u_before_ = Vector<T>(a.rows());
  Vector<T> z_ = Vector<T>(this->workspace_size());
  Vector<T> az_ = Vector<T>(a.rows());
  /// The last two directions along which y has moved.
  Vector<T> w_ = Vector<T>(a.rows());
  Vector<T> w_before_ = Vector<T>(a.rows());
  double beta_ = 0;
  QrState qr_;
  const Vector<T>* f_ = nullptr;
  /// The first iterate whose residual A nearly annihilates.
  std::optional<Iterate> least_squares_;
  /// The largest entry of the tridiagonal matrix.
  double largest_t_entry_ = 0;
  DefinitenessCheck b_form_{
      "B is indefinite, and minres needs it definite: (u, B^-1 u) is zero or has changed sign"};
};

}  // namespace

SPLITLAB_REGISTER(Minres, "minres");

}  // namespace splitlab
