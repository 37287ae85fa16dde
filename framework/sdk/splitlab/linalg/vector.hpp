#pragma once

#include <armadillo>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <type_traits>

// Vectors and their fused updates. Nothing here allocates, and every result is the same on any number of
// threads. T is double or Complex throughout.
namespace splitlab {

using Complex = std::complex<double>;

template <class T>
using Vector = arma::Col<T>;

/// A scalar argument that takes its type from the vectors beside it, so that a double serves for a Complex.
template <class T>
using Scalar = std::type_identity_t<T>;

template <class T>
inline constexpr bool is_complex = std::is_same_v<T, Complex>;

inline double conjugate(double x) { return x; }
inline Complex conjugate(const Complex& x) { return std::conj(x); }
inline double squared_modulus(double x) { return x * x; }
inline double squared_modulus(const Complex& x) { return x.real() * x.real() + x.imag() * x.imag(); }

/// (x, y) = x* y.
template <class T>
T dot(const Vector<T>& x, const Vector<T>& y);

/// The Euclidean norm, without overflow or underflow.
template <class T>
double norm(const Vector<T>& x);

/// True if neither overflow nor underflow can have spoilt this sum of squares.
inline bool squares_are_safe(double squares) { return squares > 1e-280 && squares < 1e280; }

/// The norm of x, from the sum of its squares that a fused kernel has computed. If that sum is not safe, the
/// norm is computed again from x.
template <class T>
double norm_from_squares(double squares, const Vector<T>& x);

/// y += a x
template <class T>
void axpy(Scalar<T> a, const Vector<T>& x, Vector<T>& y);

/// y = a x + b y
template <class T>
void axpby(Scalar<T> a, const Vector<T>& x, Scalar<T> b, Vector<T>& y);

/// y = a x; the two may be one vector.
template <class T>
void scale(Scalar<T> a, const Vector<T>& x, Vector<T>& y);

/// y += a x. Returns |y|.
template <class T>
double axpy_norm(Scalar<T> a, const Vector<T>& x, Vector<T>& y);

/// y += a p and r -= a q in one pass. Returns |r|.
template <class T>
double advance(Scalar<T> a, const Vector<T>& p, const Vector<T>& q, Vector<T>& y, Vector<T>& r);

/// Removes from x its component along `direction`.
template <class T>
void project_out(const Vector<T>& direction, Vector<T>& x);

/// A vector with entries uniform in [-1, 1), the same on every platform.
template <class T>
Vector<T> random_vector(std::size_t size, std::uint64_t seed = 1);

}  // namespace splitlab
