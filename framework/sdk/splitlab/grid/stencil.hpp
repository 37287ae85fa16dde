#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <splitlab/grid/diffusion.hpp>

namespace splitlab {

/// A run of unknowns that follow each other along x, and to which the stencil applies in one way: each
/// neighbouring line holds either only unknowns or none.
struct StencilRun {
  std::size_t line = 0;
  std::size_t x = 0;
  std::size_t first = 0;
  std::size_t length = 0;
  /// For each axis and side, the offset from an unknown's number to its neighbour's; 0 if there is no
  /// neighbour. Along x this refers to the two ends of the run.
  std::array<std::array<std::ptrdiff_t, 2>, 3> beside{};
};

/// The three-, five- or seven-point operator of a Diffusion, applied without assembling a matrix.
class Stencil final : public Operator<double> {
 public:
  /// Makes the whole of A, or only its term along `axis`.
  explicit Stencil(std::shared_ptr<const Diffusion> diffusion, std::optional<int> axis = std::nullopt);

  std::size_t rows() const override { return diffusion_->unknowns(); }
  void apply(const Vector<double>& x, Vector<double>& y) const override { apply_dot(x, y); }
  double apply_dot(const Vector<double>& x, Vector<double>& y) const override;
  double residual(const Vector<double>& f, const Vector<double>& x, Vector<double>& r) const override;
  bool is_hermitian() const override { return true; }
  const Sparse<double>& entries() const override;
  Vector<double> diagonal() const override;
  bool count_own_products() const override;
  /// Computes r = f - A x on the lines along x that are numbered [begin, end), and returns (r, r) over those
  /// lines. It runs on the calling thread, and needs a whole box.
  double residual_on_lines(std::size_t begin, std::size_t end, const double* f, const double* x,
                           double* r) const;

 private:
  bool acts_along(int axis) const { return axis < diffusion_->grid.dim && axis_.value_or(axis) == axis; }
  double shift() const { return acts_along(0) ? diffusion_->shift : 0; }
  /// Works on the runs [begin, end), which on a whole box are its lines. Without f it sets y = A x and
  /// returns (x, y); with f it sets y = f - A x and returns (y, y).
  double apply_on_runs(std::size_t begin, std::size_t end, const double* f, const double* x, double* y) const;
  /// The same on all runs and all threads.
  double apply_on_all(const double* f, const double* x, double* y) const;

  std::shared_ptr<const Diffusion> diffusion_;
  std::optional<int> axis_;
  /// Zeros that stand in for the neighbours beyond the boundary, and for the weights of the axes that are
  /// left out.
  std::vector<double> zero_line_;
  /// The runs of a domain that does not fill its box. The first product finds them.
  mutable std::vector<StencilRun> runs_;
  mutable std::optional<Sparse<double>> entries_;
  mutable RunMembership membership_;
};

/// For a domain that does not fill its box, these copy the unknowns to their nodes of the box, and back. The
/// other nodes stay as they are, or are zero if `box` was empty.
void spread_over_box(const Diffusion& diffusion, const Vector<double>& x, Vector<double>& box);
void gather_from_box(const Diffusion& diffusion, const Vector<double>& box, Vector<double>& x);

/// The number of the unknown at each node of the box; -1 outside the domain.
Indices unknown_numbers(const Diffusion& diffusion);

}  // namespace splitlab
