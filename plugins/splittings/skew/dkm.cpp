#include "red_black.hpp"
#include "skew_splitting.hpp"

namespace splitlab {
namespace {

/// The splitting `dkm`, equation (6) of Krukier and Martynova: the product form of `ptkm` with the factors KL
/// + H0 and KU - H0, for a Hermitian H0. See skew_splitting.hpp for the notation.
template <class T>
class Dkm final : public SkewSplitting<T> {
 public:
  static Description describe() {
    return {.summary = "The two-step skew-Hermitian splitting: PTKM with KL + H0 and KU - H0",
            .parameters =
                product_parameters({param::file("h0",
                                                "`unitary` makes KL + H0 unitary, and B a multiple of shift "
                                                "Bc + A1; or `zero`, or a Hermitian matrix",
                                                {"unitary", "zero"})
                                        .by_default("unitary"),
                                    param::real("shift",
                                                "with a unitary H0, in place of omega: 2/omega - omega/2; by "
                                                "default the mean diagonal of A0 over that of Bc")
                                        .above(0)})};
  }

  Dkm(const Problem<T>& problem, Context& context) : SkewSplitting<T>(problem, context) {
    const std::string h0 = context.text("h0");
    if (h0 == "unitary") {
      const auto& region = problem.layout().grid;
      set_unitary(context, region && region->fills_box() ? &region->grid : nullptr);
    } else if (context.has("shift")) {
      throw InputError("dkm: shift needs h0=unitary; with another H0 give omega");
    } else {
      this->set_product(h0 == "zero" ? this->lower() : combine<T>(1, this->lower(), 1, read_h0(h0)), context);
    }
  }

 private:
  Sparse<T> read_h0(const std::string& file) const {
    Sparse<T> h0 = read_matrix_as<T>(file);
    if (h0.rows() != this->rows() || !h0.is_hermitian())
      throw InputError("{}: H0 must be Hermitian and of order {}", file, this->rows());
    return h0;
  }

  /// The mean diagonal entry of A0 divided by that of Bc.
  double default_shift() const {
    const auto trace = [](const Sparse<T>& matrix) { return std::real(arma::accu(matrix.diagonal())); };
    const double shift = trace(this->a_) / trace(this->bc_);
    if (!(shift > 0))
      throw Unsupported("dkm needs a positive definite A, and the mean of its diagonal is not positive");
    return shift;
  }

  /// Sets up B for h0=unitary. Every H0 that makes KL + H0 unitary turns (6) into (1 - omega^2/4) Bc +
  /// (omega/2) A1, so H0 itself is never formed.
  void set_unitary(Context& context, const Grid* grid) {
    if (context.has("omega1") || context.has("omega2"))
      throw Unsupported("dkm with a unitary H0 has one parameter, omega or shift");
    if (context.has("omega") && context.has("shift")) throw InputError("dkm: give omega or shift, not both");
    if (context.has("omega")) context.use("shift", 2 / context.real("omega") - context.real("omega") / 2);
    if (!context.has("shift")) context.use("shift", default_shift());
    const double shift = context.real("shift");
    const double omega = context.real_or("omega", 4 / (shift + std::hypot(shift, 2.0)));
    this->set_operators(omega, shifted_skew_inverse(omega / 2, scaled<T>(shift, this->bc_), this->a1_, grid),
                        [this, omega, shift](const Vector<T>& x, Vector<T>& y) {
                          this->a1_.apply(x, y);
                          axpby<T>(omega / 2 * shift, this->bc_(x), omega / 2, y);
                        });
  }
};
SPLITLAB_REGISTER(Dkm, "dkm");

}  // namespace
}  // namespace splitlab
