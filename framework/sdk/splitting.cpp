#include <splitlab/splitting.hpp>

namespace splitlab {

template <class T>
void Splitting<T>::multiply(const Vector<T>& x, Vector<T>& y) const {
  if (!this->is_hermitian()) throw Unsupported("the splitting is not Hermitian, so it has no B norm");
  y.zeros();
  const double size = norm(x);
  if (size == 0) return;
  // Conjugate gradients on B^-1 y = x / |x|. `length` is the norm of the residual r.
  Vector<T> r(order_), q(order_);
  scale<T>(1 / size, x, r);
  Vector<T> p = r;
  double length = 1;
  for (std::size_t step = 0; length > 1e-13; ++step) {
    const double curvature = std::real(this->apply_dot(p, q));
    if (!(curvature > 0) || step > 100 + 20 * order_) {
      throw Unsupported("the splitting is not positive definite, so it has no B norm");
    }
    const double reduction = advance<T>(length * length / curvature, p, q, y, r) / length;
    axpby<T>(1, r, reduction * reduction, p);
    length *= reduction;
  }
  scale<T>(size, y, y);
}

template class Splitting<double>;
template class Splitting<Complex>;

}  // namespace splitlab
