#pragma once

#include <splitlab/nested.hpp>

#include "cover.hpp"

// The solves on the subdomains of a cover.
namespace splitlab::additive {

/// Gives each subdomain its share of a problem's layout. Layout::restricted would pass over the whole null
/// space for every subdomain; here only the few subdomains that can hold a null vector pay for that.
template <class T>
class SubdomainLayouts {
 public:
  explicit SubdomainLayouts(const Layout<T>& whole)
      : null_space_(whole.null_space), pins_(null_space_.pinned_unknowns()), without_null_space_(whole) {
    std::ranges::sort(pins_);
    without_null_space_.null_space = {};
  }

  /// The layout of a regular matrix on the unknowns `set`.
  Layout<T> regular(const Indices& set) const { return without_null_space_.restricted(set); }

  /// The layout of the block of A on `set`. Every null vector is nonzero at one of the pinned unknowns.
  Layout<T> of_block(const Indices& set) const {
    Layout<T> layout = regular(set);
    if (std::ranges::any_of(set, [this](Index i) { return std::ranges::binary_search(pins_, i); }))
      layout.null_space = null_space_.restricted(set);
    return layout;
  }

 private:
  const NullSpace<T>& null_space_;
  Indices pins_;
  Layout<T> without_null_space_;
};

/// The inverse of a subdomain's matrix: exact, or the splitting `local` if the user has named one.
template <class T>
OwnedOperator<T> block_inverse(Sparse<T> block, Layout<T> layout, Context& context) {
  if (!context.has("local")) return factorise(block, layout.null_space);
  return nested_splitting<T>(context, "local", MatrixProblem<T>(std::move(block), std::move(layout)));
}

}  // namespace splitlab::additive
