#include "host/problem_seal.hpp"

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
ProblemSeal<T>::ProblemSeal(const Problem<T>& problem, const std::string& measure) {
  cover("the right-hand side f", &problem.rhs());
  cover("the exact solution", problem.solution());
  cover("the sampled solution", problem.sampled_solution());
  if (const auto* stored = capability<Sparse<T>>(problem.matrix())) {
    cover(*stored);
  } else if (measure == "backward-error") {
    // The other measures apply a stencil itself, and not the entries that it assembles for a method.
    try {
      cover(problem.matrix().entries());
    } catch (const Unsupported&) {  // NOLINT(bugprone-empty-catch): the run itself reports it
    }
  }
  for (Part& part : parts_) part.at_first = part.checksum();
}

template <class T>
void ProblemSeal<T>::cover(std::string name, const Vector<T>* vector) {
  if (vector != nullptr)
    parts_.push_back({std::move(name), [vector] { return checksum_of(vector->memptr(), vector->n_elem); }});
}

template <class T>
void ProblemSeal<T>::cover(const Sparse<T>& matrix) {
  parts_.push_back({"the matrix A", [&matrix] {
                      return checksum_of(matrix.starts()) + checksum_of(matrix.indices()) +
                             checksum_of(matrix.values());
                    }});
}

template <class T>
void ProblemSeal<T>::require_unbroken() const {
  for (const Part& part : parts_) {
    if (part.checksum() == part.at_first) continue;
    throw std::runtime_error(fmt::format(
        "the method has overwritten {}, which is read-only, so its answer cannot be verified; let it work on "
        "a copy",
        part.name));
  }
}

template class ProblemSeal<double>;
template class ProblemSeal<Complex>;

}  // namespace splitlab
