#pragma once

#include <string>

#include <splitlab/problem.hpp>

#include "protocol/request.hpp"

// What the host can tell a user about a matrix beyond the method's own word. A suggested method stands in
// backticks, as options of `splitlab solve`.
namespace splitlab {

/// Why an answer that met its tolerance is wrong all the same; empty if nothing shows that it is.
template <class T>
std::string hidden_rows(const Problem<T>& problem, const Stopping& stop, const Vector<T>& y, double residual);

/// The likely cause of a failure, and the next thing to try; empty if there is nothing to add.
template <class T>
std::string advice_after(Status status, FailureReason reason, const Request& request, const Sparse<T>& a,
                         const Layout<T>& layout);

}  // namespace splitlab
