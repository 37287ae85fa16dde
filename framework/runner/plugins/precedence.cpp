#include "runner/plugins/precedence.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runner/machine.hpp"

namespace splitlab {
namespace {

/// The reserved names, in the order of `Kind`. Never add to them: that would take a name from a user's
/// plugin.
constexpr std::array<std::string_view, 4> reserved_names = {
    "convection-diffusion, elliptic, golub-greif, helmholtz, matrix, matrix-market, navier-stokes, poisson, "
    "stokes, tridiagonal",
    "alternating-triangular, block, clusters, combined, commuting, directions, dkm, gauss-seidel, gsor, "
    "gsts, identity, ilu, ilut, inner, jacobi, multigrid, parts, petsc, ptkm, regulariser, sequence, sor, "
    "ssor, subdomains, tkm",
    "chebyshev, conjugate, constant, jordan, logarithmic, minimal-residual, optimal, semi-chebyshev, "
    "steepest-descent",
    "adi, arrow-hurwicz, bicgstab, cg, cgls, cr, craig, direct, factorised, fgmres, fourier, gmres, gtsv, "
    "hypre, minres, multicomponent, perturbed, petsc, sweep, three-level, two-level, uzawa"};

/// Where a library comes from. An earlier origin has the better claim to a name that is not reserved.
enum class Origin { plugin_path, added_to_installation, bundled };

Origin origin_of(const std::string& library) {
  if (!is_in_installation(library)) return Origin::plugin_path;
  // The build names each bundled library FAMILY-KINDS.so. Any other file in the folder was put there by hand.
  for (const char* ending : {"-problems.so", "-splittings.so", "-strategies.so", "-solvers.so"}) {
    if (library.ends_with(ending)) return Origin::bundled;
  }
  return Origin::added_to_installation;
}

}  // namespace

bool is_in_installation(const std::string& library) {
  static const auto folder = std::filesystem::weakly_canonical(private_folder() / "plugins");
  return std::filesystem::path(library).parent_path() == folder;
}

bool can_be_hidden(const Component& component) {
  const Names reserved = split_list(reserved_names[static_cast<std::size_t>(component.kind)]);
  return is_in_installation(component.library) && std::ranges::count(reserved, component.name) == 0;
}

bool hides(const Component& winner, const Component& other) {
  return winner.kind == other.kind && lower_case(winner.name) == lower_case(other.name) &&
         origin_of(winner.library) < origin_of(other.library) && can_be_hidden(other);
}

bool is_bundled(const Component& component) { return origin_of(component.library) == Origin::bundled; }

bool is_bundled_unreserved(const Component& component) {
  return is_bundled(component) && can_be_hidden(component);
}

std::string note_on_hidden(const Catalog& catalog, const Component& winner) {
  for (const Component& other : catalog.hidden) {
    if (hides(winner, other))
      return fmt::format("Hides the bundled {} '{}'.", name_of(other.kind), other.name);
  }
  return "";
}

}  // namespace splitlab
