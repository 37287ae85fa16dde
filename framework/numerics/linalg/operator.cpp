// The default implementations of Operator's virtual functions.
#include <splitlab/linalg/operator.hpp>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

template <class T>
void Operator<T>::apply_adjoint(const Vector<T>& x, Vector<T>& y) const {
  if (!is_hermitian()) throw Unsupported("the method needs the adjoint of an operator that does not give it");
  apply(x, y);
}

template <class T>
double Operator<T>::residual(const Vector<T>& f, const Vector<T>& x, Vector<T>& r) const {
  apply(x, r);
  axpby<T>(1, f, -1, r);
  return norm(r);
}

template <class T>
T Operator<T>::apply_dot(const Vector<T>& x, Vector<T>& y) const {
  apply(x, y);
  return dot(x, y);
}

template <class T>
const Sparse<T>& Operator<T>::entries() const {
  throw Unsupported("the method needs the entries of a matrix that is known only by its action");
}

template <class T>
Vector<T> Operator<T>::diagonal() const {
  return entries().diagonal();
}

template <class T>
Vector<T> Operator<T>::operator()(const Vector<T>& x) const {
  Vector<T> y(rows());
  apply(x, y);
  return y;
}

template class Operator<double>;
template class Operator<Complex>;

}  // namespace splitlab
