#include "host/problem_checksums.hpp"

#include <stdexcept>

#include "base/hash.hpp"

namespace splitlab {
namespace {

template <class Entry>
std::string checksum_of(const Entry* entries, std::size_t count) {
  return hash_of({reinterpret_cast<const char*>(entries), count * sizeof(Entry)});
}

template <class Entry>
std::string checksum_of(const std::vector<Entry>& entries) {
  return checksum_of(entries.data(), entries.size());
}

}  // namespace

template <class T>
ProblemChecksums<T>::ProblemChecksums(const Problem<T>& problem, const std::string& measure) {
  add("the right-hand side f", &problem.rhs());
  add("the exact solution", problem.solution());
  add("the sampled solution", problem.sampled_solution());
  if (const auto* stored = capability<Sparse<T>>(problem.matrix())) {
    add(*stored);
  } else if (measure == "backward-error") {
    // The other measures apply a stencil itself, and not the entries that it assembles for a method.
    try {
      add(problem.matrix().entries());
    } catch (const Unsupported&) {  // NOLINT(bugprone-empty-catch): the run itself reports it
    }
  }
  for (CheckedArray& array : arrays_) array.original_checksum = array.checksum();
}

template <class T>
void ProblemChecksums<T>::add(std::string name, const Vector<T>* vector) {
  if (vector != nullptr)
    arrays_.push_back({std::move(name), [vector] { return checksum_of(vector->memptr(), vector->n_elem); }});
}

template <class T>
void ProblemChecksums<T>::add(const Sparse<T>& matrix) {
  arrays_.push_back({"the matrix A", [&matrix] {
                       return checksum_of(matrix.starts()) + checksum_of(matrix.indices()) +
                              checksum_of(matrix.values());
                     }});
}

template <class T>
void ProblemChecksums<T>::require_unchanged() const {
  for (const CheckedArray& array : arrays_) {
    if (array.checksum() == array.original_checksum) continue;
    throw std::runtime_error(fmt::format(
        "the method has overwritten {}, which is read-only, so its answer cannot be verified; let it work on "
        "a copy",
        array.name));
  }
}

template class ProblemChecksums<double>;
template class ProblemChecksums<Complex>;

}  // namespace splitlab
