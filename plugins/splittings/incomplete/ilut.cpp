// The splitting `ilut`: incomplete factors by threshold, of a matrix that is first matched, scaled and
// ordered, as in Benzi, Haws and Tuma, Preconditioning highly indefinite and nonsymmetric matrices.
#include <splitlab/plugin.hpp>

#include "scaled_permutation.hpp"
#include "threshold_cholesky.hpp"
#include "threshold_lu.hpp"

namespace splitlab {
namespace {

/// The incomplete factors of permutation.applied_to(A).
template <class T>
struct PermutedFactors {
  ScaledPermutation permutation;
  Factors<T> factors;
};

/// Reads `drop` and `fill`. The limit on the fill is there to save memory and time, so its default is higher
/// for a small matrix.
Thresholds thresholds_for(std::size_t entries, Context& context) {
  constexpr double usual_fill = 10, cheap_entries = 1e6;
  const double cheap_fill = std::floor(cheap_entries / static_cast<double>(entries + 1));
  return {context.real("drop"), context.real_or("fill", std::max(usual_fill, cheap_fill))};
}

/// Hermitian factors, or nothing if A proves indefinite. No matching is needed, because the diagonal of a
/// definite matrix already has the largest product.
template <class T>
std::optional<PermutedFactors<T>> definite_factors(const Sparse<T>& a, Context& context) {
  ScaledPermutation permutation(a.rows());
  permutation.normalise_diagonal(a.diagonal());
  if (context.text("ordering") == "amd") permutation.order_by_minimum_degree(a);
  const Sparse<T> permuted = permutation.applied_to(a);
  for (const bool compensated : {false, true}) {
    if (auto factors = threshold_cholesky(permuted, thresholds_for(a.values().size(), context), compensated))
      return PermutedFactors<T>{std::move(permutation), *std::move(factors)};
  }
  return std::nullopt;
}

template <class T>
Indices zero_columns(const Sparse<T>& a) {
  Indices columns(a.columns());
  std::iota(columns.begin(), columns.end(), 0);
  a.for_each([&](Index, Index column, T value) {
    if (value != T(0)) columns[column] = -1;
  });
  std::erase(columns, -1);
  return columns;
}

/// LU factors with pivoting, for any square matrix.
template <class T>
PermutedFactors<T> general_factors(const Sparse<T>& a, Context& context) {
  ScaledPermutation permutation(a.rows());
  const bool matches = context.flag("matching");
  const Indices pivotless = matches ? permutation.match(a) : zero_columns(a);
  if (matches && !pivotless.empty()) {
    context.warn(
        fmt::format("A is singular whatever its values: its pattern allows a rank of at most {} of {}",
                    a.rows() - pivotless.size(), a.rows()));
  }
  permutation.normalise_rows(a);
  if (context.text("ordering") == "amd") permutation.order_by_minimum_degree(a);
  // A row without a pivot of its own would take that of a later row, which would do the same, and along such
  // a chain the inverse of the factors can grow exponentially.
  if (!pivotless.empty()) permutation.move_to_end(pivotless);
  const Sparse<T> permuted = permutation.applied_to(a);
  const Thresholds thresholds = thresholds_for(a.values().size(), context);
  ThresholdLu<T> elimination(permuted, thresholds, context.real("pivoting"));
  if (elimination.greatest_drop() > thresholds.drop) {
    context.warn(
        fmt::format("rows fill in far beyond what ilut keeps at fill={}, so to save time it raised drop from "
                    "{} to as much as {:.1g}; a larger fill{} gives better factors",
                    thresholds.fill, thresholds.drop, elimination.greatest_drop(),
                    context.text("ordering") == "amd" ? "" : ", or ordering=amd,"));
  }
  permutation.columns.reorder(elimination.column_order());
  return {std::move(permutation), elimination.take_factors()};
}

/// Hermitian factors if A has them, and general ones otherwise. It reports their metrics.
template <class T>
PermutedFactors<T> permuted_factors(const Operator<T>& a, Context& context) {
  auto found = may_be_definite(a) ? definite_factors(a.entries(), context) : std::nullopt;
  if (!found) found = general_factors(a.entries(), context);
  context.report("fill", static_cast<double>(found->factors.entries()) / a.entries().starts().back());
  context.report("replaced_pivots", found->factors.replaced_pivots);
  return *std::move(found);
}

/// The base class solves with the factors; this class permutes and scales the vectors on the way in and out.
template <class T>
class Ilut final : public TriangularSplitting<T> {
 public:
  static Description describe() {
    return {
        .summary =
            "Incomplete LU factors by threshold, after matching, scaling and ordering: the first to try "
            "on a hard matrix. Hermitian if A is definite",
        .parameters = {
            param::real("drop", "entries below this share of their pivot are dropped")
                .at_least(0)
                .by_default(1e-4),
            param::real("fill",
                        "the factors hold at most this many times the entries of A; by default 10, or what "
                        "makes a million entries if that is more")
                .at_least(1),
            param::flag("matching", "bring large entries to the diagonal, and scale them to 1")
                .by_default(true),
            param::choice("ordering", "`amd` is approximate minimum degree", {"amd", "natural"}),
            param::real("pivoting", "a pivot below this share of its row's largest entry gives way to that")
                .at_least(0)
                .at_most(1)
                .by_default(0.1)}};
  }

  Ilut(const Problem<T>& problem, Context& context)
      : Ilut(problem, permuted_factors(problem.matrix(), context)) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    permutation_.rows.gather(x, in_);
    TriangularSplitting<T>::apply(in_, out_);
    permutation_.columns.scatter(out_, y);
  }

  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    permutation_.columns.gather(x, in_);
    TriangularSplitting<T>::apply_adjoint(in_, out_);
    permutation_.rows.scatter(out_, y);
  }

  void multiply(const Vector<T>& x, Vector<T>& y) const override {
    permutation_.columns.with_inverse_scales().gather(x, in_);
    TriangularSplitting<T>::multiply(in_, out_);
    permutation_.rows.with_inverse_scales().scatter(out_, y);
  }

  std::optional<double> natural_tau() const override { return 1; }

 private:
  Ilut(const Problem<T>& problem, PermutedFactors<T> found)
      : TriangularSplitting<T>(problem, found.factors.finish(), found.factors.is_hermitian),
        permutation_(std::move(found.permutation)) {}

  ScaledPermutation permutation_;
  mutable Vector<T> in_ = Vector<T>(this->rows());
  mutable Vector<T> out_ = Vector<T>(this->rows());
};
SPLITLAB_REGISTER(Ilut, "ilut");

}  // namespace
}  // namespace splitlab
