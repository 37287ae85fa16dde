#pragma once

#include <functional>
#include <string>
#include <vector>

#include <splitlab/problem.hpp>

namespace splitlab {

/// Checksums of the data against which answers are verified. A method is handed these very arrays, since a
/// copy would double the memory of a large case. They are const, but a C or Fortran routine that a plugin
/// calls may write to them all the same.
template <class T>
class ProblemChecksums {
 public:
  /// Takes the checksums of f, of the known solutions, and of A if it is stored by its entries. It must be
  /// called before any method has run.
  ProblemChecksums(const Problem<T>& problem, const std::string& measure);

  /// Throws std::runtime_error, naming what a method has overwritten.
  void require_unchanged() const;

 private:
  struct CheckedArray {
    std::string name;
    std::function<std::string()> checksum;
    std::string original_checksum;
  };

  void add(std::string name, const Vector<T>* vector);
  void add(const Sparse<T>& matrix);

  std::vector<CheckedArray> arrays_;
};

}  // namespace splitlab
