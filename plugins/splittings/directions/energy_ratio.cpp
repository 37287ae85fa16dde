#include "copies.hpp"

// A dense test of the energy inequality (3.6) of Abrashin, Egorov and Zhadaeva, for mixed derivatives.
namespace splitlab {
namespace {

/// The matrix of the quadratic form |D y|^2, where D is the difference along an axis and y is zero outside
/// the domain.
Sparse<double> squared_difference(const GridRegion& region, int axis) {
  const Grid& grid = region.grid;
  const double weight = 1 / (grid.h(axis) * grid.h(axis));
  const auto stride = static_cast<Index>(grid.stride(axis));
  std::vector<Entry<double>> entries;
  for (Index node = 0; node < static_cast<Index>(grid.size()); ++node) {
    entries.push_back({node, node, 2 * weight});
    if (grid.place(node)[axis] == 0) continue;
    entries.push_back({node, node - stride, -weight});
    entries.push_back({node - stride, node, -weight});
  }
  const Sparse<double> on_box(grid.size(), grid.size(), entries);
  return region.fills_box() ? on_box : on_box.submatrix(region.active_nodes, region.active_nodes);
}

}  // namespace

// In (3.6) the first p copies are not coupled to the last p, and the quadratic forms of the two halves have
// the same symmetric part. So it is enough to examine one half.
void report_energy_ratio(const HasCoefficients& k, const GridRegion& region, Context& context) {
  const int dim = region.grid.dim;
  const std::size_t unknowns = k.diffusion().unknowns();
  const std::size_t order = dim * unknowns;
  if (order > largest_dense_order)
    throw Unsupported("the form of (3.6) has more than {} rows", largest_dense_order);
  arma::Mat<double> terms(order, order), differences(order, order);
  for (int i = 0; i < dim; ++i) {
    squared_difference(region, i).for_each([&](Index row, Index column, double value) {
      differences(i * unknowns + row, i * unknowns + column) = value;
    });
    for (int j = 0; j <= i; ++j) {
      k.term(i, j).for_each([&](Index row, Index column, double value) {
        const double half = (i == j ? value / 2 : value) / 2;
        terms(i * unknowns + row, j * unknowns + column) += half;
        terms(j * unknowns + column, i * unknowns + row) += half;
      });
    }
  }
  context.report("energy_ratio", hermitian_eigenvalues(terms, differences)[0]);
  context.report("ellipticity", k.ellipticity().lower);
}

}  // namespace splitlab
