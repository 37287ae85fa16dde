#pragma once

#include <array>

#include <splitlab/grid/diffusion.hpp>

namespace splitlab {

/// The capability of a problem that discretises -sum D_i (k_ij D_j u) + shift u with Dirichlet data. Such a
/// problem also offers HasGrid. Splittings ask for it during their set-up.
class HasCoefficients {
 public:
  virtual ~HasCoefficients() = default;

  /// k_ij at a point, with the axes counted from 0.
  virtual double coefficient(int i, int j, const std::array<double, 3>& point) const = 0;
  /// True if some k_ij with i != j is not zero.
  virtual bool has_mixed_terms() const = 0;
  /// The terms with i = j and the shift, as the matrix has them. Without mixed terms they are the whole
  /// matrix.
  virtual const Diffusion& diffusion() const = 0;
  /// The part of the matrix that discretises -D_i (k_ij D_j u), assembled. These parts sum to A: those with i
  /// = j carry the skew-symmetric part of k, and term(0, 0) carries the shift.
  virtual Sparse<double> term(int i, int j) const = 0;
  /// The constants c1 and c2 with c1 L <= A - shift E <= c2 L, where L is the Laplacian on the same nodes and
  /// E the identity. If A is not symmetric, they are those of its symmetric part.
  virtual Bounds ellipticity() const = 0;
};

}  // namespace splitlab
