#pragma once

#include <functional>
#include <string>
#include <vector>

#include <splitlab/context.hpp>
#include <splitlab/core/observations.hpp>
#include <splitlab/grid/grid.hpp>
#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// The capability by which a problem declares that its unknowns lie at the nodes of a grid. Problem::layout
/// reads it, and methods read the grid from the layout.
class HasGrid {
 public:
  virtual ~HasGrid() = default;
  virtual const Grid& grid() const = 0;
  /// The node of each unknown, in ascending order, if the domain is not the whole box; null if it is.
  virtual const Indices* active_nodes() const { return nullptr; }
};

/// The same for a problem whose unknowns are several fields, one after another, each at all the nodes of a
/// grid of its own: the components of a velocity, say. The grids say only where the unknowns lie.
class HasFieldGrids {
 public:
  virtual ~HasFieldGrids() = default;
  virtual std::vector<Grid> field_grids() const = 0;
};

/// Declares the parameters `cells` and `length`, and `cells_y` and the like for the other axes of up to
/// `most_dimensions`, followed by `others`.
std::vector<Parameter> grid_parameters(int most_dimensions, const std::vector<Parameter>& others = {});

/// The grid that those parameters give. Throws InputError if it would not fit in memory at `bytes_per_node`.
Grid grid_from(const Context& context, int dim, double bytes_per_node);

/// A Field with value(i, j) at the points (x[i], y[j]), thinned to the resolution that plots need.
Field sample_field(const std::string& name, const std::vector<double>& x, const std::vector<double>& y,
                   const std::function<double(std::size_t i, std::size_t j)>& value);

}  // namespace splitlab
