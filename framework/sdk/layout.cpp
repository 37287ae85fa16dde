#include <splitlab/layout.hpp>

#include <algorithm>

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/linalg/backward_error.hpp>

namespace splitlab {
namespace {

/// The number of unknowns that `unknowns` takes from each node, if it takes the same ones from all its nodes
/// and lists them node by node. Otherwise 1.
std::size_t restricted_block_size(const Indices& unknowns, std::size_t block_size) {
  const auto node = [&](std::size_t k) { return unknowns[k] / block_size; };
  std::size_t taken = 1;
  while (taken < unknowns.size() && node(taken) == node(0)) ++taken;
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    if (node(k) != node(k - k % taken) || unknowns[k] % block_size != unknowns[k % taken] % block_size)
      return 1;
  }
  return unknowns.size() % taken == 0 ? taken : 1;
}

/// The rows source_row(0), ..., source_row(count - 1) of a dense matrix that may be empty.
template <class T, class SourceRow>
arma::Mat<T> selected_rows(const arma::Mat<T>& matrix, std::size_t count, SourceRow source_row) {
  arma::Mat<T> rows(matrix.is_empty() ? 0 : count, matrix.n_cols);
  for (std::size_t j = 0; j < rows.n_cols; ++j)
    for (std::size_t i = 0; i < rows.n_rows; ++i) rows.at(i, j) = matrix.at(source_row(i), j);
  return rows;
}

/// A zero column would make a near-null space rank-deficient, so whatever derives one removes those columns.
template <class T>
arma::Mat<T> without_zero_columns(arma::Mat<T> vectors) {
  for (std::size_t j = vectors.n_cols; j-- > 0;) {
    if (vectors.col(j).is_zero()) vectors.shed_col(j);
  }
  return vectors;
}

/// The columns in another scalar type. Complex columns give their real and their imaginary parts, which
/// together span at least as much.
template <class To, class From>
arma::Mat<To> columns_as(const arma::Mat<From>& columns) {
  if constexpr (is_complex<From> && !is_complex<To>) {
    return without_zero_columns<To>(arma::join_rows(arma::real(columns), arma::imag(columns)));
  } else {
    return arma::conv_to<arma::Mat<To>>::from(columns);
  }
}

/// The entries of a matrix, or null if it is known only by its products.
template <class T>
const Sparse<T>* entries_if_available(const Operator<T>& matrix) {
  try {
    return &matrix.entries();
  } catch (const Unsupported&) {
    return nullptr;
  }
}

/// How far A v is from zero in its worst row, relative to the size of that row of A and to max |v|.
template <class T>
RowError null_vector_error(const Sparse<T>& a, const Vector<T>& v) {
  return backward_error(a, Vector<T>(a.rows()), v);
}

template <class T>
bool annihilates(const Sparse<T>& a, const NullSpace<T>& space, double tolerance) {
  return space.empty() || null_vector_error(a, space.random_member()).error <= tolerance;
}

/// True if A* annihilates a null space of A too. The adjoint is formed only if the answer depends on it.
template <class T>
bool adjoint_annihilates(const Sparse<T>& a, const NullSpace<T>& space, double tolerance) {
  return space.empty() || a.is_hermitian() ||
         (a.rows() == a.columns() && annihilates(a.adjoint(), space, tolerance));
}

/// The translations along each axis, then the rotations in each plane of two axes about the centroid.
template <class T>
arma::Mat<T> rigid_body_modes(const arma::mat& coordinates) {
  const std::size_t dim = coordinates.n_cols;
  const arma::rowvec centroid = arma::mean(coordinates, 0);
  arma::Mat<T> modes(coordinates.n_elem, dim * (dim + 1) / 2);
  for (std::size_t node = 0; node < coordinates.n_rows; ++node) {
    for (std::size_t i = 0, rotation = dim; i < dim; ++i) {
      modes.at(node * dim + i, i) = 1;
      for (std::size_t j = 0; j < i; ++j, ++rotation) {
        modes.at(node * dim + j, rotation) = centroid[i] - coordinates.at(node, i);
        modes.at(node * dim + i, rotation) = coordinates.at(node, j) - centroid[j];
      }
    }
  }
  return without_zero_columns(std::move(modes));
}

/// How a message names one array of a layout: by its parameter, after its file if it has one.
std::string array_name(const Context& context, const std::string& parameter) {
  return context.has(parameter) ? fmt::format("{}: {}", context.text(parameter), parameter) : parameter;
}

std::size_t checked_block_size(std::optional<std::size_t> given, const arma::mat& coordinates,
                               std::size_t unknowns, const std::string& name) {
  if (given && (*given == 0 || unknowns % *given != 0))
    throw InputError("block_size is {}, which does not divide the {} unknowns", *given, unknowns);
  if (coordinates.is_empty()) return given.value_or(1);
  const std::size_t nodes = coordinates.n_rows;
  if (coordinates.n_cols > 3) {
    throw InputError("{} is {} x {}, but needs a row for each node, and a column for each of up to 3 axes",
                     name, nodes, coordinates.n_cols);
  }
  if (!coordinates.is_finite()) throw InputError("{} holds a number that is not finite", name);
  if (given && nodes * *given != unknowns) {
    throw InputError("{} has {} rows, but with block_size={} the {} unknowns belong to {} nodes", name, nodes,
                     *given, unknowns, unknowns / *given);
  }
  if (unknowns % nodes != 0) {
    throw InputError(
        "{} has {} rows, one for each node, but the {} unknowns are not a multiple of that; leave out the "
        "nodes whose unknowns were eliminated",
        name, nodes, unknowns);
  }
  return unknowns / nodes;
}

template <class T>
void check_columns(const arma::Mat<T>& vectors, std::size_t unknowns, const std::string& name) {
  if (!vectors.is_empty() && vectors.n_rows != unknowns) {
    throw InputError(
        "{} is {} x {}, but needs a column for each vector, and a row for each of the {} unknowns", name,
        vectors.n_rows, vectors.n_cols, unknowns);
  }
  if (!vectors.is_finite()) throw InputError("{} holds a number that is not finite", name);
  for (std::size_t j = 0; j < vectors.n_cols; ++j) {
    if (vectors.col(j).is_zero()) throw InputError("{}: column {} is zero", name, j + 1);
  }
}

/// Orthogonalises null vectors. What is left of a column that depends on the earlier ones is its rounding
/// error, whose size is unknown. So it is recognised by not being a null vector, and is dropped.
template <class T, class Error>
arma::Mat<T> independent_null_vectors(arma::Mat<T> vectors, Error error_of) {
  std::vector<Vector<T>> kept;
  for (std::size_t j = 0; j < vectors.n_cols; ++j) {
    Vector<T> v = vectors.col(j) / norm(Vector<T>(vectors.col(j)));
    for (int pass = 0; pass < 2; ++pass)
      for (const Vector<T>& earlier : kept) project_out(earlier, v);
    if (norm(v) <= 1e-10 || error_of(v).error > 1e-2) continue;
    vectors.col(kept.size()) = v;
    kept.push_back(std::move(v));
  }
  return vectors.head_cols(kept.size());
}

template <class T>
NullSpace<T> checked_null_space(const arma::Mat<T>& vectors, const Operator<T>& matrix, Context& context) {
  // The first limit allows for a matrix or a vector that was stored in single precision.
  constexpr double largest_error = 1e-6, largest_unremarked_error = 1e-10;
  const std::string name = array_name(context, "null_space");
  check_columns(vectors, matrix.columns(), name);
  const Sparse<T>* a = entries_if_available(matrix);
  const auto error_of = [&](const Vector<T>& v) {
    const auto gain = [&matrix](const Vector<T>& x) { return norm(matrix(x)) / norm(x); };
    return a ? null_vector_error(*a, v) : RowError{gain(v) / gain(random_vector<T>(v.n_elem))};
  };
  for (std::size_t j = 0; j < vectors.n_cols; ++j) {
    const RowError worst = error_of(vectors.col(j));
    const std::string finding = fmt::format("A times it is {:.2g} of the size of its terms{}", worst.error,
                                            a ? fmt::format(" in row {}", worst.row + 1) : "");
    if (!(worst.error <= largest_error)) {
      throw InputError(
          "{}: column {} is not a null vector: {}; a vector of low energy belongs in near_null_space", name,
          j + 1, finding);
    }
    if (worst.error > largest_unremarked_error)
      context.warn(fmt::format(
          "{}: column {} is a null vector only roughly: {}; if A is regular, give it as near_null_space",
          name, j + 1, finding));
  }
  NullSpace<T> space(independent_null_vectors(vectors, error_of));
  if (space.dimension() < vectors.n_cols)
    context.warn(fmt::format("{} has {} columns, of which only {} are independent", name, vectors.n_cols,
                             space.dimension()));
  space.is_shared_with_adjoint =
      matrix.is_hermitian() || (a != nullptr && adjoint_annihilates(*a, space, largest_error));
  return space;
}

}  // namespace

GridRegion GridRegion::restricted(const Indices& subset) const {
  GridRegion part{.grid = {.dim = grid.dim}, .active_nodes = Indices(subset.size())};
  for (int axis = 0; axis < grid.dim; ++axis) {
    const auto position = [&](Index unknown) { return grid.place(node_of(unknown))[axis]; };
    const auto [first, last] = std::ranges::minmax(subset, {}, position);
    part.grid.cells[axis] = position(last) - position(first) + 2;
    part.grid.length[axis] = static_cast<double>(part.grid.cells[axis]) * grid.h(axis);
    for (std::size_t k = 0; k < subset.size(); ++k)
      part.active_nodes[k] +=
          static_cast<Index>((position(subset[k]) - position(first)) * part.grid.stride(axis));
  }
  if (part.fills_box()) part.active_nodes = {};
  return part;
}

template <class T>
Layout<T> Layout<T>::restricted(const Indices& unknowns) const {
  Layout part{.block_size = restricted_block_size(unknowns, block_size),
              .null_space = null_space.restricted(unknowns)};
  part.coordinates = selected_rows(coordinates, unknowns.size() / part.block_size, [&](std::size_t node) {
    return unknowns[node * part.block_size] / block_size;
  });
  part.near_null_space = without_zero_columns(
      selected_rows(near_null_space, unknowns.size(), [&](std::size_t k) { return unknowns[k]; }));
  if (unknowns.empty() || !std::ranges::is_sorted(unknowns)) return part;
  if (grid) part.grid = grid->restricted(unknowns);
  Index field_begin = 0;
  for (const GridRegion& field : field_grids) {
    const Index field_end = field_begin + static_cast<Index>(field.unknowns());
    Indices in_field(std::ranges::lower_bound(unknowns, field_begin),
                     std::ranges::lower_bound(unknowns, field_end));
    for (Index& unknown : in_field) unknown -= field_begin;
    if (!in_field.empty()) part.field_grids.push_back(field.restricted(in_field));
    field_begin = field_end;
  }
  return part;
}

template <class T>
template <class Other>
Layout<Other> Layout<T>::for_matrix(const Operator<Other>& matrix, double tolerance) const {
  Layout<Other> other{grid, field_grids, block_size, coordinates, {}, columns_as<Other>(near_null_space)};
  const Untimed verification;
  const Sparse<Other>* a = null_space.empty() ? nullptr : entries_if_available(matrix);
  if (a == nullptr) return other;
  if constexpr (std::is_same_v<T, Other>) {
    other.null_space = null_space;
  } else {
    other.null_space = NullSpace<Other>(columns_as<Other>(null_space.basis()));
  }
  if (!annihilates(*a, other.null_space, tolerance)) other.null_space = {};
  other.null_space.is_shared_with_adjoint = adjoint_annihilates(*a, other.null_space, tolerance);
  return other;
}

template <class T>
Layout<T> checked_layout(GivenLayout<T> given, const Operator<T>& matrix, Context& context) {
  Layout<T> layout{.block_size = checked_block_size(given.block_size, given.coordinates, matrix.columns(),
                                                    array_name(context, "coordinates")),
                   .coordinates = std::move(given.coordinates),
                   .near_null_space = std::move(given.near_null_space)};
  check_columns(layout.near_null_space, matrix.columns(), array_name(context, "near_null_space"));
  if (layout.near_null_space.is_empty() && layout.block_size == layout.coordinates.n_cols)
    layout.near_null_space = rigid_body_modes<T>(layout.coordinates);
  // A row of a one-dimensional discretisation has few entries.
  const Sparse<T>* a =
      layout.coordinates.n_cols == 1 && layout.block_size == 1 ? entries_if_available(matrix) : nullptr;
  if (a != nullptr && a->values().size() > 7 * a->rows())
    context.warn(
        array_name(context, "coordinates") +
        " has one column, so the mesh is taken for a line; a mesh in 2D or 3D needs a row for each node");
  if (!given.null_space.is_empty()) layout.null_space = checked_null_space(given.null_space, matrix, context);
  return layout;
}

template struct Layout<double>;
template struct Layout<Complex>;
template Layout<double> Layout<double>::for_matrix(const Operator<double>&, double) const;
template Layout<double> Layout<Complex>::for_matrix(const Operator<double>&, double) const;
template Layout<Complex> Layout<double>::for_matrix(const Operator<Complex>&, double) const;
template Layout<Complex> Layout<Complex>::for_matrix(const Operator<Complex>&, double) const;
template Layout<double> checked_layout(GivenLayout<double>, const Operator<double>&, Context&);
template Layout<Complex> checked_layout(GivenLayout<Complex>, const Operator<Complex>&, Context&);

}  // namespace splitlab
