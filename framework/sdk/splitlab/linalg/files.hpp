#pragma once

#include <filesystem>
#include <variant>

#include <splitlab/linalg/sparse.hpp>

// Matrices and vectors are read from any format of docs/matrices.md, and written as Matrix Market. Every
// function throws InputError with the file, the line and the cause.
namespace splitlab {

using AnyMatrix = std::variant<Sparse<double>, Sparse<Complex>>;
using AnyVector = std::variant<Vector<double>, Vector<Complex>>;

AnyMatrix read_matrix(const std::filesystem::path& file);

/// Reads a vector, which the file may hold as a dense array, a sparse matrix of one column, or a bare column
/// of numbers.
AnyVector read_vector(const std::filesystem::path& file);

/// These read into a given scalar type: real data is promoted, and complex data is refused where T is real.
template <class T>
Sparse<T> read_matrix_as(const std::filesystem::path& file);
template <class T>
Vector<T> read_vector_as(const std::filesystem::path& file);

/// These write Matrix Market's `coordinate general` and `array`. Reading either back gives the same bits.
template <class T>
void write_matrix(const std::filesystem::path& file, const Sparse<T>& matrix);
template <class T>
void write_vector(const std::filesystem::path& file, const Vector<T>& vector);

}  // namespace splitlab
