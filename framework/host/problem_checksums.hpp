#pragma once

#include <splitlab/problem.hpp>

#include "base/hash.hpp"

namespace splitlab {

/// Checksums of the data against which answers are verified. A method is handed these very arrays, since a
/// copy would double the memory of a large case. They are const, but a C or Fortran routine that a plugin
/// calls may write to them all the same.
template <class T>
class ProblemChecksums {
 public:
  /// Takes the checksums of f, of the known solutions, and of A if it is stored by its entries. It must be
  /// called before any method has run.
  ProblemChecksums(const Problem<T>& problem, const std::string& measure) {
    add("the right-hand side f", problem.rhs());
    if (const Vector<T>* exact = problem.solution()) add("the exact solution", *exact);
    if (const Vector<T>* sampled = problem.sampled_solution()) add("the sampled solution", *sampled);
    const auto* stored = capability<Sparse<T>>(problem.matrix());
    try {
      // The other measures apply a stencil itself, and not the entries that it assembles for a method.
      if (stored == nullptr && measure == "backward-error") stored = &problem.matrix().entries();
    } catch (const Unsupported&) {  // NOLINT(bugprone-empty-catch): the run itself reports it
    }
    if (stored == nullptr) return;
    add("the matrix A", stored->starts());
    add("the matrix A", stored->indices());
    add("the matrix A", stored->values());
  }

  /// Throws std::runtime_error, naming what a method has overwritten.
  void require_unchanged() const {
    for (const CheckedArray& array : arrays_) {
      if (array.checksum() == array.original_checksum) continue;
      throw std::runtime_error(fmt::format(
          "the method has overwritten {}, which is read-only, so its answer cannot be verified; let it work "
          "on a copy",
          array.name));
    }
  }

 private:
  struct CheckedArray {
    std::string name;
    std::function<std::string()> checksum;
    std::string original_checksum;
  };

  /// `array` is a Vector or a std::vector.
  template <class Array>
  void add(std::string name, const Array& array) {
    const auto checksum = [&array] {
      const auto* first = std::to_address(array.begin());
      return hash_of({reinterpret_cast<const char*>(first), array.size() * sizeof *first});
    };
    arrays_.push_back({std::move(name), checksum, checksum()});
  }

  std::vector<CheckedArray> arrays_;
};

}  // namespace splitlab
