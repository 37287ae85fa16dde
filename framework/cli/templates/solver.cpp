#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// Vinsome's Orthomin(1): each step minimises the residual along p, with A p orthogonal to the last A p.
template <class T>
class Orthomin final : public Solver<T> {
 public:
  static Description describe() { return {.summary = "Orthomin(1), preconditioned on the right."}; }

  Orthomin(Setup<T>& setup, Context& /*context*/) : a_(setup.matrix()), inverse_b_(setup.splitting()) {
    for (Vector<T>* work : {&r_, &v_, &av_, &p_, &ap_}) work->set_size(a_.rows());
  }

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    p_.zeros();
    ap_.zeros();
    double residual = a_.residual(f, y, r_);
    while (monitor.proceed(y, {.residual = residual})) {
      inverse_b_.apply(r_, v_);
      a_.apply(v_, av_);
      const T beta = dot(ap_, av_);
      axpby(1, v_, -beta, p_);
      axpby(1, av_, -beta, ap_);
      const double length = norm(ap_);
      if (length == 0) throw Breakdown("the search direction is in the null space of A");
      scale(1 / length, p_, p_);
      scale(1 / length, ap_, ap_);
      residual = advance(dot(ap_, r_), p_, ap_, y, r_);
    }
  }

 private:
  const Operator<T>& a_;
  const Splitting<T>& inverse_b_;
  Vector<T> r_, v_, av_, p_, ap_;
};

SPLITLAB_REGISTER(Orthomin, "@NAME@");

}  // namespace
}  // namespace splitlab
