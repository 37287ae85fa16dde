// Reads the stencil of the finest box, from the coefficients of a diffusion problem or from a matrix.
#include "stencil.hpp"

namespace splitlab::multigrid {
namespace {

/// The power of two that scales diagonal entries between `least` and `greatest` into the range of single
/// precision, if there is one.
std::optional<double> unit_for(double least, double greatest) {
  constexpr double widest_range = 1e24;
  if (!(least > 0 && greatest < widest_range * least)) return std::nullopt;
  const double unit = std::ldexp(1.0, 30 - std::ilogb(greatest));
  return std::isnormal(unit) ? std::optional(unit) : std::nullopt;
}

/// True if the lines are so short, or the domain so small a part of the box, that the storage would be mostly
/// padding.
bool is_mostly_padding(const Shape& shape, std::size_t unknowns) {
  constexpr std::size_t negligible = 1 << 20;
  return static_cast<std::size_t>(shape.half()) * shape.lines() > 8 * unknowns + negligible;
}

/// Makes a stencil from the edge weights of a diffusion operator, without assembling its matrix.
class DiffusionReader {
 public:
  DiffusionReader(const Diffusion& diffusion, double unit)
      : diffusion_(diffusion), grid_(diffusion.grid), shape_(shape_of(grid_)), unit_(unit) {}

  BoxStencil stencil() const {
    std::vector<Place> forward;
    for (int axis = 0; axis < 3; ++axis)
      if (shape_.nodes[axis] > 1) forward.push_back(Place::along(axis, 1));
    Lines edges(
        shape_, 1 + static_cast<int>(forward.size()), 4 * grid_.nodes(0),
        [this](const Place& a, const Place& b) { return same(shape_.node_number(a), shape_.node_number(b)); },
        [this](const Place& line, float* out, float* scratch) {
          fill(shape_.node_number(line), out, scratch);
        });
    return {shape_, forward, std::move(edges), unit_};
  }

 private:
  /// The first node of the neighbouring line along an axis: the lower one for side 0, the upper for side 1.
  /// There is none beyond the box.
  std::optional<std::size_t> beside(std::size_t first, int axis, int side) const {
    const std::size_t index = first / grid_.stride(axis) % grid_.nodes(axis);
    if (side == 0) return index > 0 ? std::optional(first - grid_.stride(axis)) : std::nullopt;
    return index + 1 < grid_.nodes(axis) ? std::optional(first + grid_.stride(axis)) : std::nullopt;
  }

  const double* weights(std::size_t first, int axis, int side) const {
    return diffusion_.weights[axis].data() + diffusion_.edge_before(axis, first) + side * grid_.stride(axis);
  }

  /// True if the lines that begin at the nodes a and b have the same stencil.
  bool same(std::size_t a, std::size_t b) const {
    const auto equal = [this](const double* u, const double* v) {
      return std::memcmp(u, v, grid_.nodes(0) * sizeof(double)) == 0;
    };
    const auto same_mask = [&](std::optional<std::size_t> p, std::optional<std::size_t> q) {
      if (!p || !q) return p == q;
      return diffusion_.fills_box() || equal(&diffusion_.inside[*p], &diffusion_.inside[*q]);
    };
    for (int axis = 0; axis < grid_.dim; ++axis) {
      for (const int side : {0, 1}) {
        if (!diffusion_.is_uniform() && !equal(weights(a, axis, side), weights(b, axis, side))) return false;
        if (axis > 0 && !same_mask(beside(a, axis, side), beside(b, axis, side))) return false;
      }
    }
    return same_mask(a, b);
  }

  /// Writes 1 for each unknown among `count` nodes from `first` on, and 0 for each other node.
  void mark(std::optional<std::size_t> first, int count, float* out) const {
    if (!first || diffusion_.fills_box())
      return each_lane(count, [=, mark = first ? 1.0F : 0.0F](int i) { out[i] = mark; });
    each_lane(count, [out, inside = diffusion_.inside.data() + *first](int i) {
      out[i] = static_cast<float>(inside[i]);
    });
  }

  /// Writes the arrays of the line that begins at node `first`. An edge to a node that is not an unknown adds
  /// to the row sum.
  void fill(std::size_t first, float* out, float* scratch) const {
    const int n = shape_.nodes.x;
    float *here = scratch, *there = here + n, *edge = there + n, *row_sum = edge + n;
    mark(first, n, here);
    each_lane(n, [=, shift = static_cast<float>(unit_ * diffusion_.shift)](int i) {
      row_sum[i] = shift * here[i];
    });
    float* array = out;
    for (int axis = 0; axis < grid_.dim; ++axis) {
      for (const int side : {0, 1}) {
        if (axis > 0) {
          mark(beside(first, axis, side), n, there);
        } else {
          mark(first + side, n - 1, there + 1 - side);
          there[side == 0 ? 0 : n - 1] = 0;
        }
        if (diffusion_.is_uniform()) {
          std::fill_n(edge, n, static_cast<float>(unit_ * diffusion_.uniform_weight(axis)));
        } else {
          each_lane(n, [=, w = weights(first, axis, side), unit = unit_](int i) {
            edge[i] = static_cast<float>(unit * w[i]);
          });
        }
        each_lane(n, [=](int i) {
          row_sum[i] += edge[i] * here[i] * (1 - there[i]);
          edge[i] *= here[i] * there[i];
        });
      }
      if (grid_.nodes(axis) > 1) split_line(shape_, edge, 1.0F, array += shape_.width());
    }
    split_line(shape_, row_sum, 1.0F, out);
  }

  const Diffusion& diffusion_;
  const Grid& grid_;
  Shape shape_;
  double unit_;
};

/// Makes a stencil from the entries of a symmetric matrix, if they couple only neighbouring nodes.
std::optional<BoxStencil> stencil_of_entries(const Sparse<double>& a, const GridRegion& region, double unit) {
  const Shape shape = shape_of(region.grid);
  std::vector<Place> places(a.rows());
  Indices first_rows(shape.lines() + 1);
  for (std::size_t row = 0; row < a.rows(); ++row) {
    places[row] = shape.place_of(static_cast<int>(region.node_of(row)));
    ++first_rows[shape.line_number(places[row]) + 1];
  }
  for (int line = 0; line < shape.lines(); ++line) first_rows[line + 1] += first_rows[line];

  // For each forward step, the array that has its conductances, or 0 if no entry lies along it.
  std::array<int, step_count> arrays{};
  bool compact = true;
  a.for_each([&](Index row, Index column, double value) {
    if (value == 0 || column <= row) return;
    const Place step = places[column] + -places[row];
    compact = compact && std::max({std::abs(step.x), std::abs(step.y), step.z}) == 1;
    if (compact) arrays[number_of(step)] = 1;
  });
  if (!compact) return std::nullopt;
  std::vector<Place> forward;
  for (int number = 0; number < step_count; ++number) {
    if (arrays[number] == 0) continue;
    forward.push_back(step_numbered(number));
    arrays[number] = static_cast<int>(forward.size());
  }

  const auto same = [](const Place&, const Place&) { return false; };
  const auto fill = [&](const Place& line, float* out, float* /*scratch*/) {
    const int number = shape.line_number(line);
    for (Index row = first_rows[number]; row < first_rows[number + 1]; ++row) {
      float* node = out + shape.position(places[row].x);
      double sum = 0, size = 0;
      for (Index k = a.starts()[row]; k < a.starts()[row + 1]; ++k) {
        const double value = unit * a.values()[k];
        sum += value;
        size += std::abs(value);
        if (value == 0 || a.indices()[k] <= row) continue;
        const Place step = places[a.indices()[k]] + -places[row];
        node[arrays[number_of(step)] * shape.width()] = static_cast<float>(-value);
      }
      constexpr double rounding_of_assembly = 1e-15;
      *node = std::abs(sum) > rounding_of_assembly * size ? static_cast<float>(sum) : 0;
    }
  };
  return BoxStencil(shape, forward, Lines(shape, 1 + static_cast<int>(forward.size()), 0, same, fill), unit);
}

}  // namespace

std::optional<BoxStencil> read_stencil(const Diffusion& diffusion) {
  double least = diffusion.shift, greatest = std::abs(diffusion.shift);
  for (int axis = 0; axis < diffusion.grid.dim; ++axis) {
    const double h = diffusion.grid.h(axis);
    least += 2 * diffusion.k[axis].lower / (h * h);
    greatest += 2 * diffusion.k[axis].upper / (h * h);
  }
  const auto unit = unit_for(least, greatest);
  if (!unit || is_mostly_padding(shape_of(diffusion.grid), diffusion.unknowns())) return std::nullopt;
  return DiffusionReader(diffusion, *unit).stencil();
}

std::optional<BoxStencil> read_stencil(const Sparse<double>& a, const GridRegion& region) {
  const Vector<double> diagonal = a.diagonal();
  const auto [least, greatest] = std::minmax_element(diagonal.begin(), diagonal.end());
  const auto unit = unit_for(*least, *greatest);
  if (!unit || is_mostly_padding(shape_of(region.grid), a.rows())) return std::nullopt;
  return stencil_of_entries(a, region, *unit);
}

}  // namespace splitlab::multigrid
