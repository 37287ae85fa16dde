#include <doctest/doctest.h>

#include <splitlab/linalg/files.hpp>

#include "support/environment.hpp"

namespace splitlab {
namespace {

struct PublicMatrix {
  std::string file;
  std::size_t rows, columns, non_zeros;
  double frobenius_norm;
  Complex sum;
};

// By SciPy 1.10, but for the two files that it cannot read, which were worked out from their text,
// and the Harwell-Boeing files, which a separate reader gave.
const std::vector<PublicMatrix> public_matrices = {
    {"real/1138_bus.mtx", 1138, 1138, 4054, 125946.159372, 1460.0402679},
    {"real/gr_30_30.mtx", 900, 900, 7744, 253.858228151, 356},
    {"real/orsirr_1.mtx", 1030, 1030, 6858, 1846975.72485, -10626.0047468},
    {"real/e05r0000.mtx", 236, 236, 5846, 91.4947193976, 134.444447567},
    {"real/e05r0000_rhs1.mtx", 236, 1, 51, 2.95948369455, -4.36282317387},
    {"real/tumorAntiAngiogenesis_2.mtx", 305, 305, 2699, 517308.467672, 673247.078019},
    {"real/young1c.mtx", 841, 841, 4089, 6484.53319916, {19562.6715288, -6076.984}},
    {"real/mhd1280b.mtx", 1280, 1280, 22778, 110.210577747, {617.400673537, 0.0}},
    {"real/lp_e226_transposed.mtx", 472, 223, 2768, 3499.96615624, -3157.91056},
    {"real/ash219.mtx", 219, 85, 438, 20.9284495365, 438},
    {"formats/nist_ex1.mtx", 5, 5, 8, 377.560223839, 33.335},
    {"formats/nist_ex1_freeformat.mtx", 5, 5, 8, 377.560223839, 33.335},
    {"formats/windows_lineendings_nist_ex1_more_freeformat.mtx", 5, 5, 8, 377.560223839, 33.335},
    {"formats/2col_array.mtx", 3, 2, 6, 41.1096095822, 96},
    {"formats/row_3by4.mtx", 3, 4, 4, 5.47722557505, 10},
    {"formats/eye3_pattern.mtx", 3, 3, 3, 1.73205080757, 3},
    {"formats/eye3_complex.mtx", 3, 3, 3, 1.73205080757, {3.0, 0.0}},
    {"formats/coordinate_symmetric_row.mtx", 3, 3, 5, 43.5889894354, 90},
    {"formats/coordinate_skew_symmetric_row.mtx", 3, 3, 4, 31.6227766017, 0},
    {"formats/coordinate_hermitian_row.mtx", 3, 3, 5, 43.7035467668, {90.0, 0.0}},
    {"formats/coordinate_pattern_symmetric_row.mtx", 3, 3, 4, 2, 4},
    {"formats/coordinate_symmetric_row_general_dup.mtx", 3, 3, 5, 67.8232998313, 120},
    {"formats/array_symmetric.mtx", 3, 3, 9, 83.8570211729, 204},
    {"formats/array_skew-symmetric.mtx", 3, 3, 6, 83.7735041645, 0},
    {"formats/array_hermitian.mtx", 3, 3, 9, 83.8927887247, {204.0, 0.0}},
    {"formats/vector_array.mtx", 4, 1, 3, 462.840145191, 707},
    {"formats/matrix_coordinate_real_general.mtx.gz", 3, 3, 3, 1.73205080757, 3},
    {"other-formats/bcsstk01.rsa", 48, 48, 400, 7521821564.36, 46625043418.2},
    {"other-formats/west0479.rb", 479, 479, 1888, 710459.151843, -1750540.0749},
    {"other-formats/lp_afiro.rra", 27, 51, 102, 11.1934773864, 44.37},
    {"other-formats/arc130.rua", 130, 130, 1037, 488783.455574, -4717871.06403},
    {"other-formats/cg20.cua", 400, 400, 1920, 99.1967741411, {80.0, 1920.0}},
    {"other-formats/494_bus.mat", 494, 494, 1666, 57513.1596173, 2198.655747},
    {"other-formats/beam/A.IJ.00000", 459, 459, 20093, 897.971324709, 527},
    {"other-formats/recirc_flow.mat", 225, 225, 1849, 2.22291838775, 0.361150602269},
};

TEST_CASE("public files read to their known figures") {
  for (const PublicMatrix& known : public_matrices) {
    const auto file = test::shared_matrix(known.file);
    if (!file) return;
    CAPTURE(known.file);
    const auto matrix = read_matrix_as<Complex>(*file);
    std::size_t non_zeros = 0;
    double squares = 0;
    Complex sum = 0;
    for (const Complex value : matrix.values()) {
      non_zeros += value != 0.0 ? 1 : 0;
      squares += std::norm(value);
      sum += value;
    }
    CHECK(matrix.rows() == known.rows);
    CHECK(matrix.columns() == known.columns);
    CHECK(non_zeros == known.non_zeros);
    constexpr double printed_precision = 1e-11;
    CHECK(std::sqrt(squares) == doctest::Approx(known.frobenius_norm).epsilon(printed_precision));
    CHECK(std::abs(sum - known.sum) <= printed_precision * (known.frobenius_norm + std::abs(known.sum)));
  }
}

}  // namespace
}  // namespace splitlab
