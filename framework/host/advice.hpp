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

/// The likely cause of a failure, and the next thing to try. It is empty if there is nothing to add to the
/// method's own message.
template <class T>
std::string advice_after(Status status, FailureReason reason, const Request& request, const Sparse<T>& a,
                         const Layout<T>& layout);

}  // namespace splitlab
