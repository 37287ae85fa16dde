#pragma once

#include <string_view>

#include <splitlab/linalg/matrix_file.hpp>

// The readers of matrix files are a library of their own, libsplitlab-readers.so, so that a change to them
// reruns only the cases that read a file. The SDK's functions (sdk/files.cpp) load it when they are first
// called, and reach it through these two interfaces.
namespace splitlab {

/// One open file, behind a MatrixFile. Readers::open creates it, which lists the file's variables. MatrixFile
/// and the SDK's read_* functions then call the functions below, each of which reads one variable's numbers.
struct MatrixFile::Contents {
  virtual ~Contents() = default;

  /// These six do what the functions of MatrixFile with the same names do.
  virtual bool holds(const std::string& variable) const = 0;
  virtual AnyMatrix matrix(const std::string& variable, const std::string& symmetry) const = 0;
  virtual std::string rhs_of(const std::string& variable) const = 0;
  virtual AnyVector rhs(const std::string& variable, std::optional<std::int64_t> column) const = 0;
  virtual AnyArray rhs_columns(const std::string& variable) const = 0;
  virtual AnyArray array(const std::string& name) const = 0;

  /// These two read a matrix whose symmetry the user cannot state, and the file's default vector. `parameter`
  /// is the one by which the user could name a variable, if any. With `must_be_real`, complex numbers are
  /// refused.
  virtual AnyMatrix whole_matrix(const std::string& variable, std::string_view parameter,
                                 bool must_be_real) const = 0;
  virtual AnyVector default_vector(bool must_be_real) const = 0;
};

/// The entry points of the readers' library.
struct Readers {
  std::unique_ptr<MatrixFile::Contents> (*open)(const std::filesystem::path& file);
  /// The function `decode_text` of base/text_file.hpp, for plugins written for version 1 of the SDK.
  std::string_view (*decode_text)(std::string_view bytes, const std::string& name, std::size_t max_bytes,
                                  std::string& storage);
};

/// Loads the library on the first call. Throws std::runtime_error if it is missing.
const Readers& readers();

}  // namespace splitlab
