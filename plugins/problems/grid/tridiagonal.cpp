// The problem `tridiagonal`: one or several independent tridiagonal systems, whose entries are formulas.
#include <splitlab/capabilities/diagonals.hpp>
#include <splitlab/core/stopwatch.hpp>
#include <splitlab/linalg/kernel.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab::grid_problems {
namespace {

/// The matrix of the systems, applied from its three diagonals. It is assembled only on demand.
class BandOperator final : public Operator<double> {
 public:
  explicit BandOperator(const Diagonals<double>& band) : band_(band) {}

  std::size_t rows() const override { return band_.main.n_elem; }

  void apply(const Vector<double>& x, Vector<double>& y) const override {
    const auto apply_systems = [&](std::size_t begin, std::size_t end) {
      for (std::size_t system = begin; system < end; ++system) {
        apply_system(system * band_.order, x.memptr(), y.memptr());
      }
    };
    for_ranges(band_.systems(), apply_systems, band_.order);
  }

  void apply_adjoint(const Vector<double>& x, Vector<double>& y) const override {
    entries().apply_adjoint(x, y);
  }
  Vector<double> diagonal() const override { return band_.main; }

  bool is_hermitian() const override {
    for (std::size_t i = 0; i < rows(); ++i) {
      const double here = band_.upper[i];
      const double mirrored = band_.lower[neighbour(i, 1)];
      if (std::abs(here - mirrored) > 16 * std::numeric_limits<double>::epsilon() * std::abs(here))
        return false;
    }
    return true;
  }

  const Sparse<double>& entries() const override {
    if (entries_) return *entries_;
    const Untimed assembly;
    std::vector<Entry<double>> list;
    for (Index i = 0; i < static_cast<Index>(rows()); ++i) {
      if (band_.lower[i] != 0) list.push_back({i, neighbour(i, band_.order - 1), band_.lower[i]});
      list.push_back({i, i, band_.main[i]});
      if (band_.upper[i] != 0) list.push_back({i, neighbour(i, 1), band_.upper[i]});
    }
    return entries_.emplace(rows(), rows(), list);
  }

 private:
  /// The row that lies `ahead` rows after row i in the same system, counting cyclically.
  Index neighbour(std::size_t i, std::size_t ahead) const {
    return static_cast<Index>(i - i % band_.order + (i + ahead) % band_.order);
  }

  void apply_system(std::size_t first, const double* x, double* y) const {
    const double* lower = band_.lower.memptr();
    const double* main = band_.main.memptr();
    const double* upper = band_.upper.memptr();
    const std::size_t last = first + band_.order - 1;
#pragma omp simd
    for (std::size_t i = first + 1; i < last; ++i)
      y[i] = lower[i] * x[i - 1] + main[i] * x[i] + upper[i] * x[i + 1];
    for (const std::size_t i : {first, last}) {
      y[i] =
          lower[i] * x[i == first ? last : i - 1] + main[i] * x[i] + upper[i] * x[i == last ? first : i + 1];
    }
  }

  const Diagonals<double>& band_;
  mutable std::optional<Sparse<double>> entries_;
};

class Tridiagonal final : public Problem<double>, public HasDiagonals<double> {
 public:
  static Description describe() {
    const auto formula = [](const std::string& name, const std::string& help) {
      return param::formula(name, help, {"i", "s"});
    };
    return {.summary = "lower y[i-1] + diagonal y[i] + upper y[i+1] = f for i = 1..size",
            .parameters = {
                param::integer("size", "order of a system").by_default(100).at_least(1),
                formula("lower", "coefficient of y[i-1]").by_default("-1"),
                formula("diagonal", "coefficient of y[i]").by_default("2"),
                formula("upper", "coefficient of y[i+1]").by_default("-1"),
                formula("f", "right-hand side").by_default("1"),
                param::flag("periodic", "y[0] is y[size], and y[size+1] is y[1]; otherwise both are 0"),
                param::integer("systems", "independent systems, end to end, numbered s = 1..systems")
                    .by_default(1)
                    .at_least(1)}};
  }

  explicit Tridiagonal(Context& context) : matrix_(band_) {
    const double unknowns = context.real("size") * context.real("systems");
    require_room("the tridiagonal problem", unknowns, 6 * sizeof(double) * unknowns);
    const auto order = static_cast<std::size_t>(context.integer("size"));
    const bool periodic = context.flag("periodic");
    const std::size_t corners_omitted = periodic ? 0 : 1;
    band_ = {.lower = sample(context, "lower", corners_omitted, order),
             .main = sample(context, "diagonal", 0, order),
             .upper = sample(context, "upper", 0, order - corners_omitted),
             .order = order,
             .periodic = periodic && order > 2};
    rhs_ = sample(context, "f", 0, order);
    if (periodic && order <= 2) fold_corners();
  }

  const Operator<double>& matrix() const override { return matrix_; }
  const Vector<double>& rhs() const override { return rhs_; }
  const Diagonals<double>& diagonals() const override { return band_; }

 private:
  /// The formula's values in the rows [begin, end) of each system, and zero in the other rows.
  static Vector<double> sample(const Context& context, std::string_view name, std::size_t begin,
                               std::size_t end) {
    const Formula formula = context.formula(name);
    const auto order = static_cast<std::size_t>(context.integer("size"));
    const auto systems = static_cast<std::size_t>(context.integer("systems"));
    const auto constant = formula.is_constant() ? std::optional(formula()) : std::nullopt;
    Vector<double> values(order * systems);
    for (std::size_t s = 0; s < systems; ++s) {
      for (std::size_t i = begin; i < end; ++i) {
        values[s * order + i] =
            constant ? *constant : formula({static_cast<double>(i + 1), static_cast<double>(s + 1)});
      }
    }
    return values;
  }

  /// In a periodic system of order 1 or 2, the corner entries lie on the three diagonals, and are added to
  /// them.
  void fold_corners() {
    const bool is_scalar = band_.order == 1;
    for (std::size_t first = 0; first < rhs_.n_elem; first += band_.order) {
      const std::size_t last = first + band_.order - 1;
      (is_scalar ? band_.main : band_.upper)[first] += std::exchange(band_.lower[first], 0);
      (is_scalar ? band_.main : band_.lower)[last] += std::exchange(band_.upper[last], 0);
    }
  }

  Diagonals<double> band_;
  BandOperator matrix_;
  Vector<double> rhs_;
};

SPLITLAB_REGISTER(Tridiagonal, "tridiagonal");

}  // namespace
}  // namespace splitlab::grid_problems
