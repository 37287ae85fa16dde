#pragma once

#include <cstdint>

#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// Raised whenever a library built with the older headers would no longer run.
#ifndef SPLITLAB_INTERFACE_VERSION
#define SPLITLAB_INTERFACE_VERSION 3
#endif

/// All that decides whether a library and the host can exchange objects. The host finds it by its marker in
/// the library's file, before any of the library's code runs, so its layout never changes.
struct Descriptor {
  char marker[32] = "\177splitlab plugin descriptor\177";
  std::uint32_t interface_version = SPLITLAB_INTERFACE_VERSION;
  /// 1: the Itanium C++ ABI of GCC and Clang.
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
