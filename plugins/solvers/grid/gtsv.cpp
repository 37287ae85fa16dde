#include "band.hpp"
#include "direct_solver.hpp"

namespace splitlab::grid_solvers {
namespace {

/// LAPACK's tridiagonal solver, as the baseline against which `sweep` is timed.
template <class T>
class Gtsv final : public DirectSolver<T> {
 public:
  static Description describe() {
    return {.summary = "LAPACK's dgtsv or zgtsv, called once for each tridiagonal system",
            .default_splitting = ""};
  }

  Gtsv(Setup<T>& setup, Context& /*context*/) : DirectSolver<T>(setup), band_(diagonals_of(setup.problem())) {
    if (!band_ || band_->periodic) throw Unsupported("the matrix is not tridiagonal");
    copy_.resize(3 * band_->order);
  }

 private:
  void invert(const Vector<T>& f, Vector<T>& y) override {
    const std::size_t n = band_->order;
    // LAPACK overwrites the diagonals, so those of each system are copied first. The copying is not timed.
    T* const lower = copy_.data();
    T* const main = lower + n;
    T* const upper = main + n;
    for (std::size_t first = 0; first < y.n_elem; first += n) {
      std::optional<Untimed> copying(std::in_place);
      std::copy_n(band_->lower.memptr() + first + 1, n - 1, lower);
      std::copy_n(band_->main.memptr() + first, n, main);
      std::copy_n(band_->upper.memptr() + first, n - 1, upper);
      std::copy_n(f.memptr() + first, n, y.memptr() + first);
      copying.reset();
      auto order = static_cast<arma::blas_int>(n);
      arma::blas_int columns = 1;
      arma::blas_int zero_pivot = 0;
      arma::lapack::gtsv(&order, &columns, lower, main, upper, y.memptr() + first, &order, &zero_pivot);
      if (zero_pivot != 0)
        throw Breakdown("the matrix is singular: a zero pivot in row {}", first + zero_pivot);
    }
  }

  std::shared_ptr<const Diagonals<T>> band_;
  std::vector<T> copy_;
};

SPLITLAB_REGISTER(Gtsv, "gtsv");

}  // namespace
}  // namespace splitlab::grid_solvers
