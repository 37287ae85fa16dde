#include <splitlab/capabilities/parts.hpp>
#include <splitlab/core/stopwatch.hpp>
#include <splitlab/linalg/kernel.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// Reports, as metrics, the GB/s at which each kernel moves the bytes that it cannot do without.
class KernelRates final : public Solver<double> {
 public:
  static Description describe() {
    return {.summary = "times the kernels on a 2D grid problem, and solves nothing",
            .default_splitting = "ilu"};
  }

  KernelRates(Setup<double>& setup, Context& context) : setup_(setup), context_(context) {}

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    Vector<double> u = random_vector<double>(f.n_elem), v = u;
    time_plain_loops(u, v);
    rate("dot", 16, [&] { dot(u, v); });
    rate("axpy", 24, [&] { axpy<double>(1e-3, u, v); });
    rate("axpy with norm", 24, [&] { axpy_norm<double>(1e-3, u, v); });
    rate("stencil residual", 24, [&] { setup_.matrix().residual(f, u, v); });
    const Sparse<double>& rows = setup_.matrix().entries();
    rate("compressed rows, product", 5 * 12 + 4 + 16, [&] { rows.apply(u, v); });
    rate("ILU, both triangles", 2 * (12 + 4 + 8 + 16) + 8, [&] { setup_.splitting().apply(u, v); });
    const auto& grid = require<HasDirections<double>>(setup_.problem(), "the problem must have directions");
    const Parts<double> parts = grid.directions();
    const auto swept_residual = grid.swept_residual();
    if (parts.size() != 2 || !swept_residual) throw Unsupported("the problem must fill a rectangle");
    rate("sweeps along x", 16, [&] { parts[0]->solve_shifted(1e-9, v); });
    rate("ADI, residual with sweeps along x", 24, [&] { swept_residual(1e-9, f, u, v); });
    rate("ADI, sweeps along y with the update", 24, [&] { parts[1]->add_solved(1e-9, v, 1e-9, u); });
    monitor.proceed(y);
  }

 private:
  /// The best of nine runs.
  template <class Kernel>
  void rate(const std::string& name, double bytes_per_unknown, Kernel kernel) {
    double least = INFINITY;
    for (int run = 0; run < 9; ++run) {
      const Stopwatch stopwatch;
      kernel();
      least = std::min(least, stopwatch.seconds());
    }
    context_.report(name, bytes_per_unknown * static_cast<double>(setup_.matrix().rows()) / least / 1e9);
  }

  /// The faster of these stands for the memory's bandwidth.
  void time_plain_loops(Vector<double>& u, Vector<double>& v) {
    rate("plain loop, copy", 16, [&] { std::copy(u.begin(), u.end(), v.begin()); });
    rate("plain loop, swap", 32, [&] {
      vectorised([x = u.memptr(), z = v.memptr(), size = u.n_elem] {
#pragma omp simd
        for (std::size_t i = 0; i < size; ++i) z[i] = std::exchange(x[i], z[i]);
      });
    });
  }

  Setup<double>& setup_;
  Context& context_;
};
SPLITLAB_REGISTER(KernelRates, "kernel-rates");

}  // namespace
}  // namespace splitlab
