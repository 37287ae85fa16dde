// The splitting `ilu`: ILU(k) of Meijerink and van der Vorst, with Gustafsson's modification and Manteuffel's
// shift.
#include <splitlab/capabilities/series.hpp>
#include <splitlab/plugin.hpp>

#include "level_elimination.hpp"

namespace splitlab {
namespace {

/// A pivot that is below this fraction of its diagonal entry is zero but for rounding errors.
constexpr double zero_pivot_ratio = 1e-14;

/// Factorises with the given shift. Throws Breakdown at a zero pivot, and warns of one that nearly vanishes
/// or changes sign.
template <class Elimination, class T>
void factorise_with_shift(Elimination& elimination, double shift, const Operator<T>& a, Context& context) {
  std::optional<Index> vanished, reversed;
  elimination.factorise(shift, [&](Index row, T pivot, T diagonal) {
    if (pivot == T(0)) {
      throw Breakdown(
          "ilu met a zero pivot on the diagonal in row {}: A is singular, or its rows need reordering; try "
          "gmres with the splitting ilut, or ilu shift=auto",
          row + 1);
    }
    const T ratio = pivot / diagonal;
    if (!vanished && squared_modulus(ratio) < zero_pivot_ratio * zero_pivot_ratio) vanished = row;
    if (!reversed && std::real(ratio) < 0) reversed = row;
    return true;
  });
  if (vanished) {
    context.warn(fmt::format(
        "ilu's pivot in row {} is zero but for rounding, so A may be singular; try ilu shift=auto",
        *vanished + 1));
  } else if (reversed && may_be_definite(a)) {
    context.warn(fmt::format(
        "ilu's pivot in row {} has changed sign, so B is indefinite; ilu shift=auto keeps it definite",
        *reversed + 1));
  }
}

/// Factorises with the first shift of 0, 0.001, 0.002, 0.004, ... that gives acceptable pivots, and returns
/// that shift. Complete Cholesky factors would have pivots of at least `shift` times the diagonal, so a pivot
/// far below that is taken as a failure.
template <class Elimination, class T>
double factorise_with_least_shift(Elimination& elimination, const Operator<T>& a) {
  const bool definite = may_be_definite(a);
  constexpr double first_shift = 1e-3, last_shift = 1e30;
  for (double shift = 0; shift < last_shift; shift = std::max(first_shift, 2 * shift)) {
    const auto is_acceptable = [&](Index, T pivot, T diagonal) {
      const T ratio = pivot / diagonal;
      return (definite ? std::real(ratio) : std::abs(ratio)) > std::max(zero_pivot_ratio, shift / 2);
    };
    if (elimination.factorise(shift, is_acceptable)) return shift;
  }
  throw Breakdown("no shift gives ilu sound pivots; try gmres with the splitting ilut");
}

/// The value of the parameter `shift`, or nothing if it is `auto`.
std::optional<double> given_shift(const Context& context) {
  const std::string text = context.text("shift");
  if (lower_case(text) == "auto") return std::nullopt;
  try {
    if (const double shift = Formula(text, {}, context.run().constants)(); shift >= 0) return shift;
  } catch (const InputError& error) {
    throw InputError("shift must be a number or auto: {}", error.what());
  }
  throw InputError("shift must be at least 0, not {}", text);
}

/// Runs an elimination with the user's shift, reports its metrics, and returns B.
template <class Elimination, class T>
TriangularProduct<T> run_elimination(Elimination elimination, const Operator<T>& a, Context& context) {
  std::optional<double> shift = given_shift(context);
  if (shift) {
    factorise_with_shift(elimination, *shift, a, context);
  } else {
    shift = factorise_with_least_shift(elimination, a);
    context.report("shift", *shift);
  }
  // One pivot collapses on any problem that is nearly a pure Neumann one, and does no harm.
  if (const Index collapsed = elimination.modification.collapsed_pivots; collapsed > 1 && *shift < 0.01) {
    context.warn(fmt::format(
        "modified=true has cut {} of ilu's pivots to less than a tenth, as it does where coefficients jump, "
        "and this may slow or stall the solver; add shift=0.01, or leave modified out",
        collapsed));
  }
  context.report(
      "fill", static_cast<double>(elimination.entries()) / static_cast<double>(a.entries().values().size()));
  return elimination.finish();
}

/// Above level 0, a row that is coupled both ways to m later unknowns fills a block of m x m, which takes m^3
/// operations to factorise. Throws Unsupported if that would take many minutes.
template <class T>
void refuse_dense_fill(const Sparse<T>& a) {
  constexpr Index largest_block = 10'000;
  for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
    if (a.starts()[row + 1] - a.starts()[row] <= largest_block) continue;
    const RowView<T> right = row_of(a, row, row + 1);
    const auto block = std::count_if(right.columns, right.columns + right.size,
                                     [&](Index later) { return a.at(later, row) != T(0); });
    if (block <= largest_block) continue;
    throw Unsupported(
        "row and column {} are dense, so above level 0 ilu would fill a block of {} x {}, a fill of at least "
        "{}; use level=0, or ilut, which eliminates dense rows last",
        row + 1, block, block, block * block / a.starts().back());
  }
}

/// Computes B. Its pattern is found unless it is `known`: see Ilu::pattern_for.
template <class T>
TriangularProduct<T> ilu_factors(const Operator<T>& a, Context& context, std::optional<Graph> known = {}) {
  // No entry's level can exceed the order of A.
  const auto level = static_cast<Index>(std::min<std::int64_t>(context.integer("level"), a.rows()));
  const bool modified = context.flag("modified");
  const Sparse<T>& entries = a.entries();
  if (level > 0 && !known) refuse_dense_fill(entries);
  if (level > 0 && a.is_hermitian())
    return run_elimination(HermitianElimination<T>(entries, level, modified, std::move(known)), a, context);
  Graph pattern = known ? *std::move(known) : pattern_of_level(entries.starts(), entries.indices(), level);
  return run_elimination(
      PatternElimination<T>(entries, level, std::move(pattern), modified, a.is_hermitian()), a, context);
}

template <class T>
bool stores_whole_diagonal(const Sparse<T>& a) {
  Index stored = 0;
  a.for_each([&stored](Index row, Index column, T /*value*/) { stored += row == column ? 1 : 0; });
  return stored == static_cast<Index>(a.rows());
}

template <class T>
class Ilu final : public TriangularSplitting<T>, public Updatable<T> {
 public:
  static Description describe() {
    return {
        .summary = "Incomplete LU factors on a fixed pattern, ILU(k); incomplete Cholesky if A is Hermitian",
        .parameters = {
            param::integer("level", "the level of fill; 0 keeps the pattern of A and the diagonal")
                .at_least(0)
                .by_default(0)
                .added_later(),
            param::flag("modified",
                        "add what is dropped to the diagonal, so that B has the row sums of A. It suits "
                        "diffusion with smooth coefficients; where they jump, it needs shift=0.01")
                .added_later(),
            param::text("shift",
                        "factorise A + shift diag(A); `auto` raises it from 0 until no pivot vanishes or, "
                        "if A may be definite, changes sign")
                .by_default(std::string("0"))
                .added_later()}};
  }

  Ilu(const Problem<T>& problem, Context& context)
      : TriangularSplitting<T>(problem, ilu_factors(problem.matrix(), context),
                               problem.matrix().is_hermitian()),
        context_(context) {}

  std::optional<double> natural_tau() const override { return 1; }

  bool update(const Problem<T>& problem, bool has_same_pattern) override {
    if (!has_same_pattern) return false;
    Graph pattern = pattern_for(problem.matrix().entries());
    // The old factors are freed first, so that an update takes no more memory than a set-up.
    this->triangular_product() = TriangularProduct<T>::from_unit_factors(std::nullopt, {}, {});
    this->triangular_product() = ilu_factors(problem.matrix(), context_, std::move(pattern));
    return true;
  }

 private:
  /// The pattern that the elimination of A needs: that of U for HermitianElimination, and otherwise that of
  /// L + U. It is read from A or from the old factors, so that a single system stores nothing for updates.
  Graph pattern_for(const Sparse<T>& a) {
    if (context_.integer("level") == 0) {
      if (!has_whole_diagonal_) has_whole_diagonal_ = stores_whole_diagonal(a);
      return *has_whole_diagonal_ ? Graph{a.starts(), a.indices()} : with_diagonal(a.starts(), a.indices());
    }
    const Sparse<T>* lower = this->triangular_product().given_lower();
    const Sparse<T>& upper = this->triangular_product().given_upper();
    return lower != nullptr ? pattern_of_factors(*lower, upper) : Graph{upper.starts(), upper.indices()};
  }

  Context& context_;
  std::optional<bool> has_whole_diagonal_;
};
SPLITLAB_REGISTER(Ilu, "ilu");

}  // namespace
}  // namespace splitlab
