#pragma once

#include <cstdint>

#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// The version of the binary interface. Raise it whenever a library built with the older headers would no
/// longer run.
#ifndef SPLITLAB_INTERFACE_VERSION
#define SPLITLAB_INTERFACE_VERSION 3
#endif

/// The build settings that decide whether a plugin library and the host can exchange objects. The host finds
/// this record by its marker in the library's file, before any of the library's code runs. So its members
/// must never change.
struct Descriptor {
  char marker[32] = "\177splitlab plugin descriptor\177";
  std::uint32_t interface_version = SPLITLAB_INTERFACE_VERSION;
  /// It is 1 for the Itanium C++ ABI of GCC and Clang.
  std::uint32_t compiler_abi = __GXX_ABI_VERSION / 1000;
#if defined(_GLIBCXX_DEBUG)
  std::uint32_t standard_library = 3;
#elif defined(_GLIBCXX_USE_CXX11_ABI)
  std::uint32_t standard_library = 1 + _GLIBCXX_USE_CXX11_ABI;
#else
  std::uint32_t standard_library = 0;
#endif
  std::uint32_t armadillo_version = 100 * ARMA_VERSION_MAJOR + ARMA_VERSION_MINOR;
  std::uint32_t armadillo_index_bytes = sizeof(arma::uword);
  std::uint32_t armadillo_inline_elements = arma::arma_config::mat_prealloc;
  std::uint32_t dense_matrix_bytes = sizeof(arma::Mat<double>);
  std::uint32_t sparse_matrix_bytes = sizeof(arma::SpMat<double>);
};

}  // namespace splitlab
