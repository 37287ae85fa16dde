#pragma once

#include <functional>
#include <string>
#include <vector>

#include <splitlab/context.hpp>
#include <splitlab/core/observations.hpp>
#include <splitlab/grid/grid.hpp>
#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// A problem whose unknowns lie at the nodes of a grid.
class HasGrid {
 public:
  virtual ~HasGrid() = default;
  virtual const Grid& grid() const = 0;
  /// The node of each unknown, rising, if the domain is not the whole box; null if it is.
  virtual const Indices* active_nodes() const { return nullptr; }
};

/// A problem whose unknowns are several fields, end to end, each at all the nodes of a grid of its own: the
/// components of a velocity, say. The grids give the layout alone, and the matrix all else.
class HasFieldGrids {
 public:
  virtual ~HasFieldGrids() = default;
  virtual std::vector<Grid> field_grids() const = 0;
};

/// `cells` and `length`, with their overrides along the other axes of `most_dimensions`, followed by
/// `others`.
std::vector<Parameter> grid_parameters(int most_dimensions, const std::vector<Parameter>& others = {});

/// The grid that those parameters give. Throws InputError if `bytes_per_node` of each would not fit in
/// memory.
Grid grid_from(const Context& context, int dim, double bytes_per_node);

/// value(i, j) at the points (x[i], y[j]), thinned to the size that plots need.
Field sample_field(const std::string& name, const std::vector<double>& x, const std::vector<double>& y,
                   const std::function<double(std::size_t i, std::size_t j)>& value);

}  // namespace splitlab
