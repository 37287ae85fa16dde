#include <random>

#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/plugin.hpp>

// The problem `golub-greif`, which is Example 2 of Krukier and Martynova. Every entry comes from exactly
// rounded operations in a fixed order, so that a seed gives the same bits on every platform.
namespace splitlab {
namespace {

constexpr Index pentadiagonal_order = 50;

/// Draws uniform and normal random numbers. The standard library's distributions are not used, since they
/// differ between implementations.
class RandomEntries {
 public:
  explicit RandomEntries(std::uint64_t seed) : engine_(seed) {}

  /// A standard normal number, by the ratio-of-uniforms method.
  double normal() {
    constexpr double width = 1.7155277699214135;  // sqrt(8/e)
    while (true) {
      const double u = 1 - uniform();
      const double x = width * (uniform() - 0.5) / u;
      if (x * x <= -4 * std::log(u)) return x;
    }
  }

  double uniform() { return std::ldexp(static_cast<double>(engine_() >> 11U), -53); }

 private:
  std::mt19937_64 engine_;
};

/// A symmetric pentadiagonal block: [i][k] is the entry (i, i + k).
using Pentadiagonal = std::array<std::array<double, 3>, pentadiagonal_order>;

/// Whether the block minus `shift` times I is positive definite: elimination then meets only positive pivots.
bool is_definite_when_shifted(Pentadiagonal block, double shift) {
  for (Index i = 0; i < pentadiagonal_order; ++i) {
    const double pivot = block[i][0] - shift;
    if (pivot <= 0) return false;
    for (Index k = 1; k <= 2 && i + k < pentadiagonal_order; ++k) {
      for (Index j = k; j <= 2; ++j) {
        block[i + k][j - k] = std::fma(-block[i][k] / pivot, block[i][j], block[i + k][j - k]);
      }
    }
  }
  return true;
}

/// The least eigenvalue of the block, by bisection.
double least_eigenvalue(const Pentadiagonal& block) {
  double below = -64;
  double above = 64;
  for (int step = 0; step < 60; ++step) {
    const double middle = (below + above) / 2;
    (is_definite_when_shifted(block, middle) ? below : above) = middle;
  }
  return below;
}

/// The block-diagonal matrix M. Each pentadiagonal block is shifted to be semidefinite with one zero
/// eigenvalue.
Sparse<double> semidefinite_blocks(Index order, bool is_uniform, RandomEntries& random) {
  std::vector<Entry<double>> entries;
  for (Index offset = 0; offset < order; offset += pentadiagonal_order) {
    Pentadiagonal block{};
    for (Index i = 0; i < pentadiagonal_order; ++i) {
      for (Index k = 0; k <= 2 && i + k < pentadiagonal_order; ++k)
        block[i][k] = is_uniform ? random.uniform() : random.normal();
    }
    const double shift = least_eigenvalue(block);
    for (Index i = 0; i < pentadiagonal_order; ++i) {
      entries.push_back({offset + i, offset + i, block[i][0] - shift});
      for (Index k = 1; k <= 2 && i + k < pentadiagonal_order; ++k) {
        entries.push_back({offset + i, offset + i + k, block[i][k]});
        entries.push_back({offset + i + k, offset + i, block[i][k]});
      }
    }
  }
  return {static_cast<std::size_t>(order), static_cast<std::size_t>(order), entries};
}

/// The constraint matrix E, which consists of square tridiagonal blocks side by side.
Sparse<double> tridiagonal_blocks(Index rows, Index columns, bool is_repeated, RandomEntries& random) {
  std::vector<Entry<double>> entries;
  const RandomEntries first = random;
  for (Index offset = 0; offset < columns; offset += rows) {
    if (is_repeated) random = first;
    for (Index i = 0; i < rows; ++i) {
      for (Index j = std::max(i - 1, 0); j < std::min(i + 2, rows); ++j) {
        entries.push_back({i, offset + j, random.normal()});
      }
    }
  }
  return {static_cast<std::size_t>(rows), static_cast<std::size_t>(columns), entries};
}

GivenSystem<double> golub_greif_system(const Context& context) {
  const std::int64_t constraints = context.integer("constraints");
  if (constraints % pentadiagonal_order != 0) {
    throw InputError("constraints must be a multiple of {}, not {}", pentadiagonal_order, constraints);
  }
  const auto blocks = static_cast<double>(context.integer("blocks"));
  const double unknowns = (blocks + 1) * static_cast<double>(constraints);
  require_room("the matrix", unknowns, (1000 + 300 * blocks) * unknowns);

  const auto order = static_cast<Index>(context.integer("blocks") * constraints);
  RandomEntries random(static_cast<std::uint64_t>(context.integer("seed")));
  const Sparse<double> m = semidefinite_blocks(order, context.text("entries") == "uniform", random);
  const Sparse<double> e =
      tridiagonal_blocks(static_cast<Index>(constraints), order, context.flag("repeated"), random);
  GivenSystem<double> system{.matrix = saddle_matrix(m, e.adjoint(), zero_matrix<double>(e.rows())),
                             .split = order,
                             .independent = true};
  system.rhs.zeros(system.matrix.rows());
  system.matrix.for_each([&](Index row, Index, double value) { system.rhs[row] += value; });
  system.solution.emplace(system.matrix.rows(), arma::fill::ones);
  return system;
}

class GolubGreif final : public SaddleProblem<double> {
 public:
  static Description describe() {
    return with_saddle_forms(
        {.summary =
             "Golub and Greif's random saddle-point system with a singular (1,1) block; its solution is all "
             "ones",
         .parameters = {param::integer("blocks", "tridiagonal blocks in E, Krukier and Martynova's l")
                            .by_default(1)
                            .at_least(1),
                        param::integer("seed", "of the random entries").by_default(1).at_least(0),
                        param::integer("constraints", "rows of E, a multiple of 50")
                            .by_default(500)
                            .at_least(pentadiagonal_order),
                        param::flag("repeated", "the blocks of E are copies of the first").added_later(),
                        param::choice("entries", "of M: standard normal, or uniform in [0, 1)",
                                      {"normal", "uniform"})
                            .added_later()}},
        "augmented");
  }

  explicit GolubGreif(Context& context) : SaddleProblem(golub_greif_system(context), context) {}
};

SPLITLAB_REGISTER(GolubGreif, "golub-greif");

}  // namespace
}  // namespace splitlab
