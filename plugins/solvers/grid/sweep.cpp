#include "block_sweep.hpp"
#include "direct_solver.hpp"
#include "lane_sweep.hpp"
#include "scalar_sweeps.hpp"

namespace splitlab::grid_solvers {
namespace {

/// The first row that is not diagonally dominant, if there is one.
template <class T>
std::optional<std::size_t> first_non_dominant_row(const Diagonals<T>& band) {
  const auto count = [&band](std::size_t begin, std::size_t end) {
    return count_non_dominant_rows(band, begin, end);
  };
  if (sum_over_ranges(band.main.n_elem, count) == 0) return std::nullopt;
  std::size_t row = 0;
  while (count(row, row + 1) == 0) ++row;
  return row;
}

/// Direct solution of tridiagonal, periodic and block tridiagonal systems by the sweeps of "Methods for
/// solving grid equations", section 2. This class chooses the sweep; the sweeps themselves are in the headers
/// above.
template <class T>
class Sweep final : public DirectSolver<T> {
 public:
  static Description describe() {
    return {.summary = "Direct solve of a tridiagonal, periodic or block tridiagonal system",
            .parameters = {param::choice("variant", "auto picks by the matrix's shape and diagonal dominance",
                                         {"auto", "monotone", "cyclic", "pivoting", "block"}),
                           param::text("blocks",
                                       "block sizes, such as 3,2,4, the last repeating; by default the least "
                                       "that fit")},
            .default_splitting = ""};
  }

  Sweep(Setup<T>& setup, Context& context)
      : DirectSolver<T>(setup), context_(context), variant_(context.text("variant")) {
    if (context.has("blocks") && variant_ != "auto" && variant_ != "block") {
      throw InputError("blocks is for variant=block, not {}", variant_);
    }
    if (variant_ != "block" && !context.has("blocks")) band_ = diagonals_of(setup.problem());
    if (!band_) {
      prepare_blocks(setup.problem());
    } else if (variant_ == "auto" && !null_space.empty()) {
      use_sparse_factorisation();
    } else if (suits_simd()) {
      uses_simd_ = true;
      context.use("variant", std::string("monotone"));
    } else {
      choose_scalar_sweep();
    }
  }

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    DirectSolver<T>::solve(f, y, monitor);
    if (std::exchange(has_reported_, true)) return;  // a nested solver is called many times
    const Untimed assessment;
    Vector<T> r(y.n_elem, arma::fill::none);
    a.residual(f, y, r);
    const auto max_norm = [](const Vector<T>& x) { return arma::abs(x).max(); };
    context_.report("backward_error", max_norm(r) / (matrix_norm() * max_norm(y) + max_norm(f)));
  }

 private:
  using DirectSolver<T>::a, DirectSolver<T>::null_space;

  /// True if there are several real systems that the monotone sweep may solve side by side in SIMD lanes.
  bool suits_simd() const {
    return !is_complex<T> && !band_->periodic && band_->systems() > 1 &&
           (variant_ == "auto" || variant_ == "monotone");
  }

  /// The maximum norm of A, which is its greatest row sum of moduli.
  double matrix_norm() const {
    if (band_) return (arma::abs(band_->lower) + arma::abs(band_->main) + arma::abs(band_->upper)).max();
    std::vector<double> sums(a.rows());
    a.entries().for_each([&sums](Index row, Index, const T& value) { sums[row] += std::abs(value); });
    return std::ranges::max(sums);
  }

  void choose_scalar_sweep() {
    if (variant_ == "monotone" && band_->periodic) {
      throw Unsupported("the matrix has entries in its corners, so it needs variant=cyclic");
    }
    if (const auto weak = variant_ == "pivoting" ? std::nullopt : first_non_dominant_row(*band_)) {
      if (variant_ == "auto") {
        variant_ = "pivoting";
      } else {
        context_.warn(
            fmt::format("row {} is not diagonally dominant, so the sweep may be unstable", *weak + 1));
      }
    }
    if (variant_ == "auto") variant_ = band_->periodic ? "cyclic" : "monotone";
    // The cyclic sweep fails if the leading block is singular, and the notes give no form of it that pivots.
    if (variant_ == "pivoting" && band_->periodic) inverse_ = lu(a.entries());
    context_.use("variant", variant_);
  }

  void prepare_blocks(const Problem<T>& problem) {
    if (variant_ != "auto" && variant_ != "block") {
      throw Unsupported("the matrix is not tridiagonal, as variant={} needs", variant_);
    }
    const BlockPattern pattern(a.entries());
    const BlockStarts starts =
        context_.has("blocks") ? pattern.from_sizes(context_.text("blocks")) : pattern.finest();
    // Any matrix is block tridiagonal if the blocks are large enough, so `auto` accepts huge blocks only on a
    // grid.
    const bool trivial = starts.size() < 4 || 2 * static_cast<std::size_t>(largest_block(starts)) >= a.rows();
    if (trivial && !problem.layout().grid && variant_ == "auto" && !context_.has("blocks")) {
      throw Unsupported(
          "the matrix is neither tridiagonal nor block tridiagonal with small blocks; "
          "variant=block would use blocks of order up to {}",
          largest_block(starts));
    }
    std::unique_ptr<BlockSweep<T>> sweep;
    try {
      sweep = std::make_unique<BlockSweep<T>>(a.entries(), starts);
    } catch (const Breakdown&) {
      if (variant_ != "auto" || context_.has("blocks")) throw;
      // The matrix sweep pivots only within a block, so A may be regular though a pivot block is not.
      return use_sparse_factorisation();
    }
    context_.use("variant", std::string("block"));
    context_.report("blocks", static_cast<double>(starts.size() - 1));
    context_.report("largest_block", largest_block(starts));
    context_.report("largest_alpha", sweep->largest_alpha());
    inverse_ = std::move(sweep);
  }

  /// The last resort of variant=auto, for a matrix on which every sweep would meet a zero pivot.
  void use_sparse_factorisation() {
    context_.use("variant", std::string("pivoting"));
    inverse_ = null_space.empty() ? lu(a.entries()) : factorise(a.entries(), null_space);
  }

  void invert(const Vector<T>& f, Vector<T>& y) override {
    if (inverse_) return inverse_->apply(f, y);
    if constexpr (!is_complex<T>) {
      if (uses_simd_ && sweep_in_lanes(*band_, f.memptr(), y.memptr())) return;
    }
    // If the SIMD sweep has failed, the scalar sweeps take over. They pivot, or name the row at fault.
    if (std::exchange(uses_simd_, false)) choose_scalar_sweep();
    ScalarSweeps<T> sweeps;
    const auto sweep = variant_ == "pivoting"                     ? &ScalarSweeps<T>::pivoting
                       : variant_ == "cyclic" && band_->order > 1 ? &ScalarSweeps<T>::cyclic
                                                                  : &ScalarSweeps<T>::monotone;
    for (std::size_t first = 0; first < y.n_elem; first += band_->order) {
      const ThreePoint<T> rows{&band_->lower[first], &band_->main[first], &band_->upper[first], band_->order,
                               first};
      (sweeps.*sweep)(rows, &f[first], &y[first]);
    }
    context_.report("largest_alpha", sweeps.largest_alpha());
    if (variant_ == "pivoting") context_.report("interchanges", static_cast<double>(sweeps.interchanges()));
  }

  Context& context_;
  std::string variant_;
  bool uses_simd_ = false;
  bool has_reported_ = false;
  /// The diagonals, or null if the matrix is treated by blocks.
  std::shared_ptr<const Diagonals<T>> band_;
  /// The block sweep or a sparse factorisation. It is null if a scalar sweep does the work.
  OwnedOperator<T> inverse_;
};

SPLITLAB_REGISTER(Sweep, "sweep");

}  // namespace
}  // namespace splitlab::grid_solvers
