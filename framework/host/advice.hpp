#pragma once

#include <string>

#include <splitlab/problem.hpp>

#include "protocol/request.hpp"

// Advice that the host adds to a result after looking at the matrix. A suggested method is put in backticks,
// as options of `splitlab solve`.
namespace splitlab {

/// A warning that an answer which met its tolerance may still be wrong, because rows of a large scale hide
/// the others from the norm of the residual. It is empty if nothing shows that.
template <class T>
std::string warning_of_unsolved_rows(const Problem<T>& problem, const Stopping& stop, const Vector<T>& y,
                                     double residual);

/// Says so if the system has no solution, because f has a part along the declared null space that is above
/// `tolerance` times |f|. Otherwise it is empty.
template <class T>
std::string advice_on_inconsistency(const Problem<T>& problem, double tolerance) {
  const NullSpace<T>& null_space = problem.layout().null_space;
  if (null_space.empty() || !null_space.is_shared_with_adjoint) return "";
  Vector<T> consistent = problem.rhs();
  null_space.project_out(consistent);
  const double share = norm(Vector<T>(problem.rhs() - consistent)) / norm(problem.rhs());
  if (!(share > std::max(tolerance, 1e-12))) return "";
  return fmt::format(
      "the system has no solution, since {:.2g} of f lies in the null space; take that part from f, or find "
      "a least-squares solution by `--solver cgls --measure normal-residual`",
      share);
}

/// The likely cause of a failure, and the next thing to try. It is empty if there is nothing to add to the
/// method's own message.
template <class T>
std::string advice_after(Status status, FailureReason reason, const Request& request, const Sparse<T>& a,
                         const Layout<T>& layout);

}  // namespace splitlab
