#include <splitlab/plugin.hpp>

#include "common/sparse_part.hpp"

namespace splitlab::additive {
namespace {

template <class T>
double largest_entry(const Sparse<T>& matrix) {
  return arma::norm(Vector<T>(matrix.values()), "inf");
}

/// The splitting `parts`: A = A_1 + ... + A_p with the terms read from files. As a preconditioner it is the
/// identity; it exists for the solvers that ask for its parts.
template <class T>
class FileParts final : public Splitting<T>, public HasParts<T> {
 public:
  static Description describe() {
    return {.summary = "A as a sum of matrices read from files",
            .parameters = {param::files("files", "A_1, ..., A_p, in order; they must sum to A").required()}};
  }

  FileParts(const Problem<T>& problem, Context& context) : Splitting<T>(problem) {
    Sparse<T> remainder = problem.matrix().entries();
    double largest = largest_entry(remainder);
    for (const std::string& file : split_list(context.text("files"))) {
      Sparse<T> part = read_matrix_like(problem.matrix(), file);
      largest = std::max(largest, largest_entry(part));
      remainder = combine<T>(1, remainder, -1, part);
      parts_.push_back(std::make_unique<SparsePart<T>>(std::move(part)));
    }
    if (parts_.empty()) throw InputError("`files` names no file");
    // The tolerance allows for files that hold fewer digits than a double. A smaller mismatch shows in the
    // true residual.
    remainder.for_each([&](Index row, Index column, T value) {
      if (std::abs(value) > 1e-7 * largest) {
        throw InputError("the parts do not sum to A: they are off by {:.3g} in row {}, column {}",
                         std::abs(value), row + 1, column + 1);
      }
    });
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { y = x; }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { y = x; }
  bool is_hermitian() const override { return true; }
  bool is_identity() const override { return true; }
  const Parts<T>& parts() const override { return parts_; }

 private:
  Parts<T> parts_;
};

SPLITLAB_REGISTER(FileParts, "parts");

}  // namespace
}  // namespace splitlab::additive
