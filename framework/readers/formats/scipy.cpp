// Reads the sparse matrices that scipy.sparse.save_npz writes: a zip file with a .npy file for each of the
// arrays of the CSR, CSC, COO, DIA or BSR format.
#include "readers/formats/numpy.hpp"

namespace splitlab {
namespace {

/// One such file. The constructor reads the shape, and calling the object reads the entries.
class ScipyMatrix {
 public:
  ScipyMatrix(Source archive, Members members) : archive_(std::move(archive)), members_(std::move(members)) {
    const BinaryArray sizes = indices("shape");
    if (sizes.size() != 1 && sizes.size() != 2)
      archive_.fail("the sparse array has {} axes, and a matrix has 2", sizes.size());
    // SciPy stores an array of one axis as a matrix of one row.
    axes_ = sizes.size();
    rows = axes_ == 1 ? 1 : sizes.value(0).real();
    columns = sizes.value(axes_ - 1).real();
  }

  Triplets operator()() const {
    const std::string format = array("format").text();
    if (format == "csr" || format == "csc") {
      return compressed_triplets(archive_.name, rows, columns,
                                 format == "csr" ? StorageOrder::rows : StorageOrder::columns,
                                 indices("indptr"), indices("indices"), {numbers_of(array("data"))});
    }
    if (format == "coo") return from_coordinates();
    if (format == "dia") return from_diagonals();
    if (format == "bsr") return from_blocks();
    archive_.fail("the sparse format '{}' is not read; save csr, csc, coo, dia or bsr", excerpt(format));
  }

  double rows = 0;
  double columns = 0;

 private:
  NumpyArray array(const std::string& name) const {
    const auto found = members_.find(name + ".npy");
    require(found != members_.end(), name);
    return NumpyArray(found->second);
  }

  /// Reads one of the arrays. The unpacking limit is not raised for an array that is far longer than rows
  /// times columns.
  BinaryArray numbers_of(const NumpyArray& packed) const {
    return packed.numbers(2 * (rows + 1) * (columns + 1));
  }

  BinaryArray indices(const std::string& name) const {
    const BinaryArray numbers = numbers_of(array(name));
    require(numbers.holds_integers(), name);
    return numbers;
  }

  void require(bool is_valid, std::string_view name) const {
    if (!is_valid)
      archive_.fail("the file is damaged: its array '{}' is missing or does not fit the others", name);
  }

  Triplets reserved_triplets(const BinaryArray& values) const {
    return {archive_.name,
            {rows, columns, BinaryValues{values}.is_complex()},
            static_cast<double>(values.size())};
  }

  /// Converts an index in C order to the index at which the array stores that number, which differs in
  /// Fortran order.
  static std::size_t storage_index(const NumpyArray& data, std::size_t k) {
    if (!data.is_fortran_order) return k;
    std::size_t offset = 0;
    for (std::size_t axis = data.shape.size(); axis-- > 0;) {
      const auto size = static_cast<std::size_t>(data.shape[axis]);
      offset = offset * size + k % size;
      k /= size;
    }
    return offset;
  }

  /// Reads the COO format of newer SciPy, in which row a of the array `coords` holds the indices along axis
  /// a.
  Triplets from_stacked_coordinates() const {
    const NumpyArray layout = array("coords");
    const BinaryArray coordinates = indices("coords"), values = numbers_of(array("data"));
    require(coordinates.size() == axes_ * values.size() &&
                (axes_ == 1 || (layout.shape.size() == 2 && layout.shape[0] == 2)),
            "coords");
    Triplets triplets = reserved_triplets(values);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto along = [&](std::size_t axis) {
        return coordinates.index(storage_index(layout, axis * values.size() + k));
      };
      triplets.add(axes_ == 1 ? 0 : along(0), along(axes_ - 1), values.value(k));
    }
    return triplets;
  }

  Triplets from_coordinates() const {
    if (members_.contains("coords.npy")) return from_stacked_coordinates();
    const BinaryArray row = indices("row"), column = indices("col"), values = numbers_of(array("data"));
    require(row.size() == values.size() && column.size() == values.size(), "data");
    Triplets triplets = reserved_triplets(values);
    for (std::size_t k = 0; k < values.size(); ++k)
      triplets.add(row.index(k), column.index(k), values.value(k));
    return triplets;
  }

  /// Reads the DIA format. Row d of `data` holds the diagonal that lies offsets[d] to the right of the main
  /// one, indexed by column.
  Triplets from_diagonals() const {
    const NumpyArray data = array("data");
    const BinaryArray offsets = indices("offsets"), values = numbers_of(data);
    require(data.shape.size() == 2 && data.shape[0] == static_cast<double>(offsets.size()), "data");
    Triplets triplets = reserved_triplets(values);
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::size_t length = values.size() / offsets.size();
      const auto column = static_cast<std::int64_t>(k % length);
      const std::int64_t offset = offsets.index(k / length);
      const Triplets::Number value = values.value(storage_index(data, k));
      if (column < triplets.columns && offset <= column && offset > column - triplets.rows && value != 0.0)
        triplets.add(column - offset, column, value);
    }
    return triplets;
  }

  /// Reads the BSR format, which is CSR with a dense block in place of each entry.
  Triplets from_blocks() const {
    const NumpyArray data = array("data");
    const BinaryArray starts = indices("indptr"), block_columns = indices("indices"),
                      values = numbers_of(data);
    Triplets triplets = reserved_triplets(values);
    const std::vector<double>& shape = data.shape;
    require(shape.size() == 3 && shape[0] == static_cast<double>(block_columns.size()) && shape[1] >= 1 &&
                shape[1] <= rows && shape[2] >= 1 && shape[2] <= columns,
            "data");
    checked_pointers(archive_.name, starts, rows / shape[1], block_columns.size());
    const auto height = static_cast<std::int64_t>(shape[1]), width = static_cast<std::int64_t>(shape[2]);
    for (std::int64_t line = 0; line < triplets.rows / height; ++line) {
      for (std::int64_t block = starts.index(line); block < starts.index(line + 1); ++block) {
        const std::int64_t left = block_columns.index(block);
        require(left >= 0 && left < triplets.columns, "indices");
        for (std::int64_t k = 0; k < height * width; ++k) {
          triplets.add(line * height + k / width, left * width + k % width,
                       values.value(storage_index(data, block * height * width + k)));
        }
      }
    }
    return triplets;
  }

  Source archive_;
  Members members_;
  std::size_t axes_ = 2;
};

}  // namespace

Variable scipy_variable(const Source& archive, const Members& members) {
  const ScipyMatrix matrix(archive, members);
  Variable variable = variable_of_size("A", matrix.rows, matrix.columns, matrix);
  variable.format = "SciPy's sparse .npz";
  return variable;
}

}  // namespace splitlab
