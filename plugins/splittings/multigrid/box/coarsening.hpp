#pragma once

#include "stencil.hpp"

// The stages of box coarsening: the strength of the axes, the interpolation along one axis, and the Galerkin
// product. A coarser box is reached by halving one strongly coupled axis after another, each with
// operator-dependent interpolation (Dendy, "Black box multigrid").
namespace splitlab::multigrid {

/// How strongly a stencil couples each axis, and whether a box suits it. Each number is a mean over a sample
/// of the nodes.
struct AxisStrength {
  /// Each axis's share of the conductance.
  std::array<double, 3> strength{};
  /// The share of nodes whose strong direction is oblique to the axes.
  double oblique = 0;
  /// The share of nodes at which the grid barely resolves a wave: see waves.hpp.
  double short_waves = 0;
};

AxisStrength axis_strength(const BoxStencil& a, const Domain& domain);

/// The interpolation that halving one axis needs. The odd nodes along it are kept, and each even node is
/// interpolated from the two beside it, its parents.
struct Halving {
  int axis;
  Shape fine;
  /// Three arrays, at the even nodes only: the weight of the lower parent, that of the upper one, and the
  /// ratio of the node's transverse conductance to its conductance to the parents.
  Lines weights;
  /// True if that ratio is nowhere much larger than in a Laplacian.
  bool is_regular = true;

  Shape coarse() const { return {fine.nodes.with(axis, fine.nodes[axis] / 2)}; }
  /// The place in `weights` of an even node.
  Place among_even(const Place& place) const {
    return axis == 0 ? place : place.with(axis, place[axis] >> 1);
  }
  const float* to_lower(const Place& place) const { return weights.at(among_even(place), 0); }
  const float* to_upper(const Place& place) const { return weights.at(among_even(place), 1); }
};

/// The halving of each axis, if it has one. They are made in the order z, y, x.
using Halvings = std::array<std::optional<Halving>, 3>;

/// Returns the interpolation along `axis`, or nothing if it would miss errors that point relaxation leaves.
/// `halved` tells which axes have already been halved on the way to the same coarse level.
std::optional<Halving> axis_interpolation(const BoxStencil& a, int axis, const Halvings& halved,
                                          std::size_t unknowns);

/// The stencil of P* A P.
BoxStencil galerkin(const BoxStencil& a, const Halving& p);

struct BoxCoarsening {
  Halvings halvings;
  BoxStencil coarse;
  /// True if the coefficients vary so mildly that the level is sure to work well.
  bool is_regular;
};

/// Halves the axes whose strength exceeds `axis_threshold` times the greatest. Returns nothing if no coarser
/// box suits the operator.
std::optional<BoxCoarsening> coarsen_box(const BoxStencil& a, const Domain& domain, double axis_threshold);

/// P as a matrix between the unknowns of the two boxes.
Sparse<double> assembled(const Halvings& halvings, const Domain& fine, const Domain& coarse);

}  // namespace splitlab::multigrid
