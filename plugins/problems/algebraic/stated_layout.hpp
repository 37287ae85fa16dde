#pragma once

#include <splitlab/capabilities/saddle.hpp>

// A user states a layout without saying whether it describes all the unknowns, or only the first block of a
// saddle-point system, such as the velocities of Taylor-Hood elements. This file tells the two by their
// sizes.
namespace splitlab {

/// Whether the block size, the coordinates and the near-null space all suit a matrix of this order.
template <class T>
bool layout_fits(const GivenLayout<T>& given, std::size_t order) {
  const std::size_t nodes = given.coordinates.n_rows;
  return order % given.block_size.value_or(1) == 0 &&
         (nodes == 0 || (given.block_size ? nodes * *given.block_size == order : order % nodes == 0)) &&
         (given.near_null_space.is_empty() || given.near_null_space.n_rows == order);
}

/// The unknowns of the first saddle-point block. The list is empty if the system has no such blocks.
template <class T>
Indices first_block_of(const GivenSystem<T>& system) {
  if (system.split) return SaddleLayout::contiguous(*system.split, system.matrix.rows()).first;
  return find_saddle_layout(system.matrix).value_or(SaddleLayout{}).first;
}

/// Whether `given` describes only the unknowns `first`, and not all the `order` unknowns of the system.
template <class T>
bool describes_first_block(const GivenLayout<T>& given, const Indices& first, std::size_t order) {
  if (first.empty() || !layout_fits(given, first.size())) return false;
  if (!layout_fits(given, order)) return true;
  // With elements of equal order, the number of nodes divides both sizes. The coordinates then describe the
  // whole system only if its unknowns are numbered node by node: u1, v1, p1, u2, v2, p2, ...
  const std::size_t nodes = given.coordinates.n_rows;
  for (std::size_t k = 0; nodes > 0 && k < first.size(); ++k) {
    if (first[k] / (order / nodes) != k / (first.size() / nodes)) return true;
  }
  return false;
}

/// Whether the first row is 0, 1, 2, ..., which is the header that pandas writes for unnamed columns.
template <class T>
bool begins_with_column_numbers(const arma::Mat<T>& array) {
  for (std::size_t j = 0; j < array.n_cols; ++j) {
    if (array.at(0, j) != static_cast<double>(j)) return false;
  }
  return !array.is_empty();
}

/// Likely causes of an array of the wrong shape, as sentences to append to the error.
template <class T>
std::string hints_on_shape(const GivenLayout<T>& given, std::size_t first_block, std::size_t order) {
  const auto has_header = [&](const auto& array) {
    return begins_with_column_numbers(array) && array.n_rows > 1 && order % array.n_rows != 0 &&
           order % (array.n_rows - 1) == 0;
  };
  if (has_header(given.coordinates) || has_header(given.null_space) || has_header(given.near_null_space))
    return ". If the first line only numbers the columns, remove it";
  if (first_block == 0 || layout_fits(given, order)) return "";
  return fmt::format(
      ". Nor do block_size, coordinates and near_null_space together fit the first saddle-point block, of "
      "order {}",
      first_block);
}

/// Checks `given` against the system's matrix, and sets the system's `layout` and `first_block_layout`. The
/// null space always belongs to the whole system.
template <class T>
void state_layout(GivenSystem<T>& system, GivenLayout<T> given, Context& context) {
  const std::size_t order = system.matrix.columns();
  const bool has_coordinates = !given.coordinates.is_empty();
  const Indices first = has_coordinates || !layout_fits(given, order) ? first_block_of(system) : Indices();
  if (describes_first_block(given, first, order)) {
    GivenLayout<T> of_whole{.null_space = std::exchange(given.null_space, {})};
    system.first_block_layout =
        checked_layout(std::move(given), system.matrix.submatrix(first, first), context);
    given = std::move(of_whole);
  }
  const std::string hints = hints_on_shape(given, first.size(), order);
  try {
    system.layout = checked_layout(std::move(given), system.matrix, context);
  } catch (const InputError& error) {
    throw InputError("{}{}", error.what(), hints);
  }
  const Layout<T>& stated = system.first_block_layout ? *system.first_block_layout : system.layout;
  if (has_coordinates) context.use("block_size", static_cast<std::int64_t>(stated.block_size));
}

}  // namespace splitlab
