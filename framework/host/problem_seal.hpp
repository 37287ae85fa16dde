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
class ProblemSeal {
 public:
  /// Covers f, the known solutions, and A if it is stored by its entries. No method may have run yet.
  ProblemSeal(const Problem<T>& problem, const std::string& measure);

  /// Throws std::runtime_error, naming what a method has overwritten.
  void require_unbroken() const;

 private:
  struct Part {
    std::string name;
    std::function<std::string()> checksum;
    std::string at_first;
  };

  void cover(std::string name, const Vector<T>* vector);
  void cover(const Sparse<T>& matrix);

  std::vector<Part> parts_;
};

}  // namespace splitlab
