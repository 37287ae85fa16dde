#include "readers/symmetry.hpp"

#include <algorithm>
#include <array>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/names.hpp>

namespace splitlab {
namespace {

/// The names in the order of the enum. A user may ask for any but the last.
constexpr std::array symmetry_names = {"declared", "general", "symmetric", "hermitian", "skew-symmetric"};

/// The indices, in the list of triplets, of the first nonzero below the diagonal and the first above it.
struct OffDiagonal {
  explicit OffDiagonal(const Triplets& triplets) {
    for (std::size_t k = 0; k < triplets.size() && !(lower && upper); ++k) {
      if (triplets.row_of[k] == triplets.column_of[k] || triplets.value(k) == 0.0) continue;
      auto& first = triplets.row_of[k] > triplets.column_of[k] ? lower : upper;
      if (!first) first = k;
    }
  }

  bool is_triangle() const { return lower.has_value() != upper.has_value(); }

  std::optional<std::size_t> lower, upper;
};

std::string position_of_entry(const Triplets& triplets, std::size_t k) {
  return fmt::format("({}, {})", triplets.row_of[k] + 1, triplets.column_of[k] + 1);
}

}  // namespace

void refuse_triangle_without_banner(const Triplets& triplets, std::string_view other_remedies) {
  if (!triplets.lacks_banner || triplets.rows != triplets.columns || !OffDiagonal(triplets).is_triangle())
    return;
  throw InputError(
      "{}: this looks like a Matrix Market file without its banner, and holds one triangle; add the banner, "
      "which says whether it is symmetric{}",
      triplets.location, other_remedies);
}

std::string_view name_of(Symmetry symmetry) { return symmetry_names[static_cast<std::size_t>(symmetry)]; }

Symmetry symmetry_named(const std::string& name) {
  const std::string word = match_name("symmetry", name, {symmetry_names.begin(), symmetry_names.end() - 1});
  return static_cast<Symmetry>(std::ranges::find(symmetry_names, word) - symmetry_names.begin());
}

void mirror_triangle(Triplets& triplets, Symmetry symmetry) {
  const OffDiagonal sides(triplets);
  if (sides.lower && sides.upper && (triplets.rows == triplets.columns || !triplets.has_declared_size)) {
    throw InputError(
        "{}: symmetry={} is for a file that holds one triangle, but this has entries in both, at {} and {} "
        "counted from 1; leave `symmetry` out",
        triplets.location, name_of(symmetry), position_of_entry(triplets, *sides.lower),
        position_of_entry(triplets, *sides.upper));
  }
  // The last rows of an upper triangle are empty if the diagonal ends in zeros, and a list of entries then
  // does not show them.
  if (triplets.rows != triplets.columns && (triplets.has_declared_size || !sides.is_triangle())) {
    throw InputError("{}: a {} matrix must be square, but this is {} x {}", triplets.location,
                     name_of(symmetry), triplets.rows, triplets.columns);
  }
  const double order = std::max(triplets.rows, triplets.columns);
  Triplets whole(triplets.location, {order, order, triplets.is_complex, triplets.is_dense},
                 2 * static_cast<double>(triplets.size()));
  whole.symmetry = symmetry;
  const bool keeps_lower = sides.lower.has_value();
  for (std::size_t k = 0; k < triplets.size(); ++k) {
    const std::int32_t row = triplets.row_of[k], column = triplets.column_of[k];
    const Triplets::Number value = triplets.value(k),
                           image = symmetry == Symmetry::hermitian ? std::conj(value) : value;
    constexpr double rounding = 1e-12;
    if (row == column && std::abs(image - value) > rounding * std::abs(value)) {
      throw InputError("{}: the diagonal of a Hermitian matrix must be real, and the entry {} is not",
                       triplets.location, position_of_entry(triplets, k));
    }
    // The empty triangle may hold stored zeros.
    if (row != column && (row > column) != keeps_lower) continue;
    whole.add(row, column, value);
    if (row != column) whole.add(column, row, image);
  }
  triplets = std::move(whole);
}

std::optional<std::string> apply_stated_symmetry(Triplets& triplets, Symmetry asked) {
  const Symmetry declared = triplets.symmetry;
  if (declared == Symmetry::undeclared || declared == Symmetry::general) {
    // Many programs label every matrix as general, so the user's statement overrides that label.
    if (is_symmetric_or_hermitian(asked)) mirror_triangle(triplets, asked);
  } else if (asked != Symmetry::undeclared && asked != declared &&
             (triplets.is_complex || !is_symmetric_or_hermitian(asked) ||
              !is_symmetric_or_hermitian(declared))) {
    throw InputError("{}: the file declares that its matrix is {}, which contradicts symmetry={}",
                     triplets.location, name_of(declared), name_of(asked));
  }
  if (declared != Symmetry::undeclared || asked != Symmetry::undeclared) return std::nullopt;
  refuse_triangle_without_banner(triplets,
                                 ", or say symmetry=symmetric or symmetry=general. If the first line is an "
                                 "entry and not the sizes, say variable=entries");
  const OffDiagonal sides(triplets);
  if (!sides.is_triangle() || (triplets.rows != triplets.columns && triplets.has_declared_size))
    return std::nullopt;
  return fmt::format(
      "{}: only the {} triangle holds entries, so the matrix was taken for a triangular one; if the file "
      "holds half of a symmetric matrix, say symmetry=symmetric{}, and otherwise symmetry=general",
      triplets.location, sides.lower ? "lower" : "upper",
      triplets.is_complex ? " or symmetry=hermitian" : "");
}

}  // namespace splitlab
