// Chooses the axes to halve, runs the stages of box coarsening for each, and assembles P.
#include "coarsening.hpp"

#include <splitlab/linalg/row_builder.hpp>

#include "../waves.hpp"

namespace splitlab::multigrid {
namespace {

/// The anisotropy at a node is oblique if k12^2 exceeds `oblique_correlation` times k11 k22. A box tolerates
/// the share `most_oblique` of such nodes.
constexpr double oblique_correlation = 0.65, most_oblique = 0.03;

/// The interpolation along one axis as a matrix on all the nodes of the two boxes, unknowns or not.
Sparse<double> assembled_over_box(const Halving& p) {
  const Shape coarse = p.coarse();
  RowBuilder<double> matrix;
  const auto add = [&](const Place& node, int parent, double weight) {
    if (weight != 0) matrix.add(coarse.node_number(node.with(p.axis, parent)), weight);
  };
  for (int line = 0; line < p.fine.lines(); ++line) {
    for (Place node = p.fine.line(line); node.x < p.fine.nodes.x; ++node.x) {
      const int index = node[p.axis];
      if (index % 2 == 0) add(node, index / 2 - 1, *p.to_lower(node));
      add(node, index / 2, index % 2 == 0 ? *p.to_upper(node) : 1);
      matrix.end_row();
    }
  }
  return matrix.finish(coarse.size());
}

}  // namespace

AxisStrength axis_strength(const BoxStencil& a, const Domain& domain) {
  const std::size_t samples = std::min<std::size_t>(domain.unknowns(), 256);
  const double share = 1 / static_cast<double>(samples);
  AxisStrength found;
  for (std::size_t k = 0; k < samples; ++k) {
    // Multiples of the golden ratio spread the sample evenly, and follow no periodic pattern of the
    // coefficients.
    const double fraction = std::fmod(0.6180339887498949 * static_cast<double>(k), 1);
    const Place node =
        domain.place_of(static_cast<std::size_t>(fraction * static_cast<double>(domain.unknowns())));
    // The second moments of the stencil are the diffusion tensor in units of the grid's steps.
    std::array<double, 3> pure{}, mixed{};
    for (const Place& step : a.steps()) {
      const double c = *a.conductance(node, step);
      for (int axis = 0; axis < 3; ++axis) {
        pure[axis] += c * step[axis] * step[axis];
        mixed[axis] += c * step[axis] * step[(axis + 1) % 3];
      }
    }
    const double trace = std::abs(pure[0]) + std::abs(pure[1]) + std::abs(pure[2]);
    double correlation = 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (pure[axis] <= 0) continue;
      found.strength[axis] += share * pure[axis] / trace;
      if (const double other = pure[(axis + 1) % 3]; other > 0)
        correlation = std::max(correlation, mixed[axis] * mixed[axis] / (pure[axis] * other));
    }
    if (correlation > oblique_correlation) found.oblique += share;
    if (is_short_wave(*a.row_sum(node) / *a.diagonal(node))) found.short_waves += share;
  }
  return found;
}

std::optional<BoxCoarsening> coarsen_box(const BoxStencil& a, const Domain& domain, double axis_threshold) {
  const AxisStrength found = axis_strength(a, domain);
  if (found.oblique > most_oblique || found.short_waves > most_short_waves) return std::nullopt;
  const double strong = axis_threshold * std::ranges::max(found.strength);

  Halvings halvings;
  std::optional<BoxStencil> coarse;
  std::size_t unknowns = domain.unknowns();
  bool is_regular = found.oblique < most_oblique / 2;
  for (int axis = 2; axis >= 0; --axis) {
    if (found.strength[axis] <= strong) continue;
    const BoxStencil& fine = coarse ? *coarse : a;
    halvings[axis] = axis_interpolation(fine, axis, halvings, unknowns);
    if (!halvings[axis]) continue;
    is_regular = is_regular && halvings[axis]->is_regular;
    coarse = galerkin(fine, *halvings[axis]);
    unknowns /= 2;
  }
  if (!coarse) return std::nullopt;
  return BoxCoarsening{std::move(halvings), std::move(*coarse), is_regular};
}

Sparse<double> assembled(const Halvings& halvings, const Domain& fine, const Domain& coarse) {
  Sparse<double> p;
  for (const auto& halving : halvings)
    if (halving) p = p.rows() == 0 ? assembled_over_box(*halving) : product(assembled_over_box(*halving), p);
  const bool masked = fine.unknowns() < p.rows() || coarse.unknowns() < p.columns();
  return masked ? p.submatrix(fine.nodes(), coarse.nodes()) : p;
}

}  // namespace splitlab::multigrid
