#pragma once

#include <array>

#include <splitlab/grid/diffusion.hpp>

namespace splitlab {

/// A problem that discretises -sum D_i (k_ij D_j u) + shift u with Dirichlet data. It has a grid too.
class HasCoefficients {
 public:
  virtual ~HasCoefficients() = default;

  /// k_ij at a point, with the axes counted from 0.
  virtual double coefficient(int i, int j, const std::array<double, 3>& point) const = 0;
  /// Some k_ij with i != j is not zero.
  virtual bool has_mixed_terms() const = 0;
  /// The terms with i = j and the shift, as the matrix has them: without mixed terms, the whole of it.
  virtual const Diffusion& diffusion() const = 0;
  /// The matrix's share of -D_i (k_ij D_j u), assembled. These sum to A: the terms with i = j carry the
  /// skew-symmetric part of k, and term(0, 0) the shift.
  virtual Sparse<double> term(int i, int j) const = 0;
  /// c1 and c2 with c1 L <= A - shift E <= c2 L, where L is the Laplacian on the same nodes. If A is not
  /// symmetric, they are those of its symmetric part.
  virtual Bounds ellipticity() const = 0;
};

}  // namespace splitlab
