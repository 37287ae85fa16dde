// Presents a Matrix Market file, which MatrixParser parses, as a file with one variable.
#include "readers/formats/formats.hpp"
#include "readers/matrix_parser.hpp"

namespace splitlab {

/// The symmetries in the order of MatrixParser::Symmetry.
constexpr Symmetry banner_symmetries[] = {Symmetry::general, Symmetry::symmetric, Symmetry::skew,
                                          Symmetry::hermitian};

bool is_matrix_market(std::string_view text) { return MatrixParser::has_banner(text); }

Variables matrix_market_variables(const Source& source) {
  const MatrixParser header(source.bytes, source.name, MatrixParser::Banner::required);
  return {variable_of_size("A", header.rows(), header.columns(), [header] {
    MatrixParser parser = header;
    const double rows = parser.rows(), columns = parser.columns();
    Triplets triplets(parser.size_place(), {rows, columns, parser.is_complex(), parser.is_array()},
                      static_cast<double>(parser.most_elements()));
    triplets.symmetry = banner_symmetries[static_cast<std::size_t>(parser.symmetry())];
    for (MatrixParser::Element element; parser.next(element);)
      triplets.add(element.row, element.column, element.value);
    return triplets;
  })};
}

}  // namespace splitlab
