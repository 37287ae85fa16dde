#include <splitlab/capabilities/grid.hpp>

#include <algorithm>

#include <splitlab/linalg/memory.hpp>

namespace splitlab {
namespace {

constexpr std::array<const char*, 3> axis_suffixes = {"", "_y", "_z"};

/// Up to 65 evenly spread indices below `count`, including the first and the last.
std::vector<std::size_t> sampled_indices(std::size_t count) {
  const std::size_t samples = std::min<std::size_t>(count, 65);
  std::vector<std::size_t> indices(samples);
  for (std::size_t k = 1; k < samples; ++k) indices[k] = k * (count - 1) / (samples - 1);
  return indices;
}

}  // namespace

std::vector<Parameter> grid_parameters(int most_dimensions, const std::vector<Parameter>& others) {
  std::vector<Parameter> list = {param::integer("cells", "cells along each axis").at_least(2).by_default(32),
                                 param::real("length", "the side of the box").above(0).by_default(1)};
  for (int axis = 1; axis < most_dimensions; ++axis) {
    const std::string suffix = axis_suffixes[axis], along = " along " + suffix.substr(1);
    list.push_back(param::integer("cells" + suffix, "cells" + along + ", if not `cells`").at_least(2));
    list.push_back(param::real("length" + suffix, "the side" + along + ", if not `length`").above(0));
  }
  list.insert(list.end(), others.begin(), others.end());
  return list;
}

Grid grid_from(const Context& context, int dim, double bytes_per_node) {
  Grid grid{.dim = dim};
  double nodes = 1;
  for (int axis = 0; axis < dim; ++axis) {
    const auto along_axis = [&](const std::string& name) {
      return context.real(context.has(name + axis_suffixes[axis]) ? name + axis_suffixes[axis] : name);
    };
    grid.cells[axis] = static_cast<std::size_t>(along_axis("cells"));
    grid.length[axis] = along_axis("length");
    nodes *= along_axis("cells") - 1;
  }
  require_room("the grid", nodes, nodes * bytes_per_node);
  return grid;
}

Field sample_field(const std::string& name, const std::vector<double>& x, const std::vector<double>& y,
                   const std::function<double(std::size_t i, std::size_t j)>& value) {
  Field field{.name = name};
  const auto along_x = sampled_indices(x.size());
  for (const std::size_t i : along_x) field.x.push_back(x[i]);
  for (const std::size_t j : sampled_indices(y.size())) {
    field.y.push_back(y[j]);
    for (const std::size_t i : along_x) field.values.push_back(value(i, j));
  }
  return field;
}

}  // namespace splitlab
