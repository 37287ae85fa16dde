#pragma once

#include "python/bridge/calls.hpp"

// Converts layouts between C++ and the arrays of `_plugins/layouts.py`. Call these under the interpreter's
// lock.
namespace splitlab::python {

/// A copy of a dense matrix as the pair of its number of columns and its entries, column by column.
template <class T>
py::tuple columns_to_python(const arma::Mat<T>& matrix) {
  return py::make_tuple(matrix.n_cols, bytes_of(matrix));
}

/// The reverse of `columns_to_python`. None gives an empty matrix.
template <class T>
arma::Mat<T> columns_from_python(const py::object& columns) {
  if (columns.is_none()) return {};
  const std::span<T> entries = entries_of<T>(columns[py::int_(1)]);
  const auto count = columns[py::int_(0)].cast<std::size_t>();
  return arma::Mat<T>(entries.data(), entries.size() / count, count);
}

/// The cells and the length along each axis, and the active nodes; None if there is no grid.
inline py::object region_to_python(const std::optional<GridRegion>& region) {
  if (!region) return py::none();
  const Grid& grid = region->grid;
  return py::make_tuple(std::vector(grid.cells.begin(), grid.cells.begin() + grid.dim),
                        std::vector(grid.length.begin(), grid.length.begin() + grid.dim),
                        bytes_of(region->active_nodes));
}

/// The layout that a plugin has stated in a `LayoutArrays`, checked against the matrix.
template <class T>
Layout<T> layout_from_python(py::handle arrays, const Operator<T>& matrix, Context& context) {
  Layout<T> layout = checked_layout<T>({arrays.attr("block_size").cast<std::optional<std::size_t>>(),
                                        columns_from_python<double>(arrays.attr("coordinates")),
                                        columns_from_python<T>(arrays.attr("null_space")),
                                        columns_from_python<T>(arrays.attr("near_null_space"))},
                                       matrix, context);
  if (arrays.attr("region").is_none()) return layout;
  if (layout.block_size != 1)
    throw InputError("a grid has one unknown at each node, but block_size or coordinates give {}",
                     layout.block_size);
  const auto [cells, length, nodes] =
      arrays.attr("region").cast<std::tuple<std::vector<std::size_t>, std::vector<double>, Indices>>();
  layout.grid = GridRegion{{.dim = static_cast<int>(cells.size())}, nodes};
  std::ranges::copy(cells, layout.grid->grid.cells.begin());
  std::ranges::copy(length, layout.grid->grid.length.begin());
  return layout;
}

}  // namespace splitlab::python
