#pragma once

#include "stencil.hpp"

// A coarser box is reached by halving one axis after another, each time with operator-dependent interpolation
// (Dendy, "Black box multigrid") and the Galerkin operator P* A P.
namespace splitlab::multigrid {

/// What a sample of the nodes says of the operator; each number is a mean over the sample.
struct Survey {
  /// Each axis's share of the conductance.
  std::array<double, 3> strength{};
  /// The share of nodes whose strong direction lies askew to the axes.
  double askew = 0;
  double short_waves = 0;
};

Survey survey(const BoxStencil& a, const Domain& domain);

/// The interpolation along one axis. The odd nodes are kept, and an even one lies between two parents.
struct Halving {
  int axis;
  Shape fine;
  /// At the even nodes only: the weights of the lower parent and the upper one, and the node's detachment.
  Lines<float> weights;
  /// No node is much more detached than in a Laplacian.
  bool is_regular = true;

  Shape coarse() const { return {fine.nodes.with(axis, fine.nodes[axis] / 2)}; }
  /// Where `weights` has what belongs to an even node.
  Place among_even(const Place& place) const {
    return axis == 0 ? place : place.with(axis, place[axis] >> 1);
  }
  const float* to_lower(const Place& place) const { return weights.at(among_even(place), 0); }
  const float* to_upper(const Place& place) const { return weights.at(among_even(place), 1); }
};

/// The halving along `axis`, or nothing if it would miss errors that point relaxation leaves. `halved` tells
/// which axes have been halved since the last relaxation.
std::optional<Halving> halve(const BoxStencil& a, int axis, const std::array<bool, 3>& halved,
                             std::size_t unknowns);

BoxStencil galerkin(const BoxStencil& a, const Halving& p);

/// By axis; they are made in the order z, y, x.
using Halvings = std::array<std::optional<Halving>, 3>;

struct BoxCoarsening {
  Halvings halvings;
  BoxStencil coarse;
  /// The coefficients are so tame that the level surely works well.
  bool is_regular;
};

/// Halves the axes along which the coupling is strong. Nothing if no coarser box suits the operator.
std::optional<BoxCoarsening> coarsen_box(const BoxStencil& a, const Domain& domain, double axis_threshold);

/// P as a matrix between the unknowns of the two boxes.
Sparse<double> assembled(const Halvings& halvings, const Domain& fine, const Domain& coarse);

}  // namespace splitlab::multigrid
