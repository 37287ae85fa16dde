#pragma once

#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {

/// The base class of the splittings GSTS and GSOR, from section 3 of Krukier and Martynova (2016). It
/// provides the solves with their two diagonal blocks: B1, which is the system's (1,1) block, and B2 = E
/// Mh^-1 E* + D, where Mh approximates B1. B2 is dense, so it is never formed; the sparse bordered matrix
/// [Mh, E*; E, -D] is factored instead.
///
/// The constructor factors both. In each step apply() splits the residual into its blocks, calls
/// solve_blocks() of the derived class, and joins the results.
template <class T>
class BorderedSplitting : public Splitting<T> {
 public:
  void apply(const Vector<T>& x, Vector<T>& y) const final {
    // The paper's formulas are for the form of the system whose second row is negated.
    system_.split_rhs(x, r1_, r2_);
    scale<T>(-1, r2_, r2_);
    solve_blocks(r1_, r2_, z1_, z2_, /*adjoint=*/false);
    system_.join(z1_, z2_, y);
  }

  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const final {
    system_.split(x, r1_, r2_);
    solve_blocks(r1_, r2_, z1_, z2_, /*adjoint=*/true);
    scale<T>(-system_.sign, z2_, z2_);
    system_.join(z1_, z2_, y);
  }

  std::optional<double> natural_tau() const final { return 1; }

 protected:
  /// Declares `schur`, `omega`, and `omega1` and `omega2` with the help texts `first` and `second`.
  static std::vector<Parameter> parameters(const Parameter& omega, const std::string& first,
                                           const std::string& second) {
    const auto weight = [&](const std::string& name, const std::string& help) {
      Parameter parameter = omega;
      parameter.name = name;
      parameter.help = help + "; by default omega";
      parameter.default_value.reset();
      return parameter;
    };
    return {param::choice(
                "schur",
                "B2 = E Mh^-1 E* with Mh = tridiag(M + gamma E* E), tridiag(M) + gamma diag(E* E), or M + "
                "gamma E* E; or B2 = I",
                {"tridiagonal", "split", "exact", "identity"}),
            omega, weight("omega1", first), weight("omega2", second)};
  }

  BorderedSplitting(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        omega1_(context.real_or("omega1", context.real("omega"))),
        omega2_(context.real_or("omega2", context.real("omega"))),
        system_(saddle_of(problem)),
        inverse_b1_(system_.inverse_a()),
        schur_(context.text("schur")),
        inverse_bordered_(schur_ == "identity" ? nullptr : factor(bordered())),
        r1_(system_.velocities()),
        r2_(system_.pressures()),
        z1_(r1_.size()),
        z2_(r2_.size()),
        bordered_rhs_(r1_.size() + r2_.size()),
        bordered_solution_(bordered_rhs_.size()) {}

  /// Computes (z1, z2) = B^-1 (r1, r2), or the same with the adjoint of B. It may overwrite r1 and r2.
  virtual void solve_blocks(Vector<T>& r1, Vector<T>& r2, Vector<T>& z1, Vector<T>& z2,
                            bool adjoint) const = 0;

  /// Solves B1 z = r, or B1* z = r.
  void solve_b1(const Vector<T>& r, Vector<T>& z, bool adjoint = false) const {
    adjoint ? inverse_b1_->apply_adjoint(r, z) : inverse_b1_->apply(r, z);
  }

  /// Solves B2 z = r, or B2* z = r, as the second block of the bordered system with the right-hand side (0,
  /// -r).
  void solve_b2(const Vector<T>& r, Vector<T>& z, bool adjoint = false) const {
    if (!inverse_bordered_) {
      z = r;
      return;
    }
    const bool needs_adjoint = adjoint && !inverse_bordered_->is_hermitian();
    if (needs_adjoint && !inverse_adjoint_) inverse_adjoint_ = factor(bordered().adjoint());
    bordered_rhs_.tail(r.size()) = -r;
    (needs_adjoint ? inverse_adjoint_ : inverse_bordered_)->apply(bordered_rhs_, bordered_solution_);
    z = bordered_solution_.tail(r.size());
  }

  double omega1_;
  double omega2_;
  const SaddleSystem<T>& system_;

 private:
  /// Mh, the approximation of the (1,1) block that `schur` chooses from the paper's Table 2.
  Sparse<T> approximate_a() const {
    if (schur_ == "exact") return system_.a;
    if (schur_ == "tridiagonal" || system_.gamma == 0) return system_.a.band(-1, 1);
    // tridiag(M) + gamma diag(E* E) is tridiag(A) less the off-diagonal part of gamma E* E.
    const Sparse<T> penalty = system_.penalty();
    const Sparse<T> off_diagonal = combine(1, penalty.band(-1, -1), 1, penalty.band(1, 1));
    return combine(1, system_.a.band(-1, 1), -system_.gamma, off_diagonal);
  }

  Sparse<T> bordered() const { return saddle_matrix(approximate_a(), system_.b, system_.d); }

  OwnedOperator<T> factor(const Sparse<T>& matrix) const {
    try {
      const Vector<T>* pressure = system_.null_pressure();
      if (pressure == nullptr) return lu(matrix);
      Vector<T> null(matrix.rows());
      null.tail(pressure->size()) = *pressure;
      return factorise(matrix, &null);
    } catch (const Breakdown&) {
      throw Breakdown(
          "B2 is singular with schur={}: the constraint block is rank-deficient, or Mh indefinite", schur_);
    }
  }

  OwnedOperator<T> inverse_b1_;
  std::string schur_;
  /// It is null if B2 = I.
  OwnedOperator<T> inverse_bordered_;
  /// The adjoint of the bordered matrix is factored only when a solver first asks for it.
  mutable OwnedOperator<T> inverse_adjoint_;
  mutable Vector<T> r1_;
  mutable Vector<T> r2_;
  mutable Vector<T> z1_;
  mutable Vector<T> z2_;
  mutable Vector<T> bordered_rhs_;
  mutable Vector<T> bordered_solution_;
};

}  // namespace splitlab
