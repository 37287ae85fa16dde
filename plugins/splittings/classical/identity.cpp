// The splitting `identity`, which is the default: B is the identity matrix, which the papers call E.
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

template <class T>
class Identity final : public Splitting<T> {
 public:
  static Description describe() {
    return {.summary = "B = E: no preconditioning", .takes_rectangular = true, .takes_nonlinear = true};
  }

  Identity(const Problem<T>& problem, Context& /*context*/) : Splitting<T>(problem), problem_(problem) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override { y = x; }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { y = x; }
  bool is_hermitian() const override { return true; }
  bool is_identity() const override { return true; }
  std::optional<Bounds> bounds() const override { return problem_.bounds(); }

 private:
  const Problem<T>& problem_;
};
SPLITLAB_REGISTER(Identity, "identity");

}  // namespace
}  // namespace splitlab
