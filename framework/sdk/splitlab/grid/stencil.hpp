#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <splitlab/grid/diffusion.hpp>

namespace splitlab {

/// Unknowns that follow each other along x, with either unknowns only or none in each line beside them.
struct StencilRun {
  std::size_t line = 0;
  std::size_t x = 0;
  std::size_t first = 0;
  std::size_t length = 0;
  /// For each axis and side, how far the neighbours' numbers are from their own; 0 if there are none. Along x
  /// that is of the two ends.
  std::array<std::array<std::ptrdiff_t, 2>, 3> beside{};
};

/// The three-, five- or seven-point operator of a Diffusion, applied on the grid's arrays.
class Stencil final : public Operator<double> {
 public:
  /// The whole of A, or only its term along `axis`.
  explicit Stencil(std::shared_ptr<const Diffusion> diffusion, std::optional<int> axis = std::nullopt);

  std::size_t rows() const override { return diffusion_->unknowns(); }
  void apply(const Vector<double>& x, Vector<double>& y) const override { apply_dot(x, y); }
  double apply_dot(const Vector<double>& x, Vector<double>& y) const override;
  double residual(const Vector<double>& f, const Vector<double>& x, Vector<double>& r) const override;
  bool is_hermitian() const override { return true; }
  const Sparse<double>& entries() const override;
  Vector<double> diagonal() const override;
  bool count_own_products() const override;
  /// On a whole box and this thread: r = f - A x on the lines along x numbered [begin, end). Returns their
  /// (r, r).
  double residual_on_lines(std::size_t begin, std::size_t end, const double* f, const double* x,
                           double* r) const;

 private:
  bool acts_along(int axis) const { return axis < diffusion_->grid.dim && axis_.value_or(axis) == axis; }
  double shift() const { return acts_along(0) ? diffusion_->shift : 0; }
  /// On those runs, which on a whole box are its lines: y = A x, returning (x, y); or, given f, y = f - A x,
  /// returning (y, y).
  double apply_on_runs(std::size_t begin, std::size_t end, const double* f, const double* x, double* y) const;
  /// The same on all runs and all threads.
  double apply_on_all(const double* f, const double* x, double* y) const;

  std::shared_ptr<const Diffusion> diffusion_;
  std::optional<int> axis_;
  /// Stands in for the neighbours beyond the boundary and for the weights of the other axes.
  std::vector<double> zero_line_;
  /// Of a domain that does not fill its box; found by the first product.
  mutable std::vector<StencilRun> runs_;
  mutable std::optional<Sparse<double>> entries_;
  mutable RunMembership membership_;
};

/// For a domain that does not fill its box: copies the unknowns to their nodes, leaving the others as they
/// are (zero if `box` is empty), and back.
void spread_over_box(const Diffusion& diffusion, const Vector<double>& x, Vector<double>& box);
void gather_from_box(const Diffusion& diffusion, const Vector<double>& box, Vector<double>& x);

/// The number of the unknown at each node of the box; -1 outside the domain.
Indices unknown_numbers(const Diffusion& diffusion);

}  // namespace splitlab
