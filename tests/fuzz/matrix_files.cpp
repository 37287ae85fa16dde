#include <cstdint>
#include <cstdlib>

#include <splitlab/linalg/memory.hpp>

#include "readers/formats/matlab.hpp"
#include "readers/symmetry.hpp"
#include "readers/variables.hpp"

namespace splitlab {

constexpr std::size_t fuzz_memory = 1 << 22;

// A small machine, so that no input is slow only because it is large.
void require_room(std::string_view what, double /*unknowns*/, double bytes) {
  if (bytes > fuzz_memory) throw InputError("{} is over the limit", what);
}

// HDF5's own parser is not ours to fuzz.
Variables matlab_hdf5_variables(const Source& source) { source.fail("HDF5"); }

void require_valid(const Triplets& read) {
  for (std::size_t k = 0; k < read.size(); ++k) {
    const bool inside = read.row_of[k] >= 0 && read.row_of[k] < read.rows && read.column_of[k] >= 0 &&
                        read.column_of[k] < read.columns;
    if (!inside || !std::isfinite(read.value(k).real()) || !std::isfinite(read.value(k).imag())) std::abort();
  }
}

}  // namespace splitlab

// Any bytes end in an InputError, or in variables whose entries are finite and lie inside their matrices.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace splitlab;
  Unpacked unpacked{{size, fuzz_memory}};
  try {
    for (const Variable& variable :
         variables_in({"fuzz", {reinterpret_cast<const char*>(data), size}, &unpacked})) {
      Triplets read = variable.read();
      require_valid(read);
      try {
        mirror_triangle(read, Symmetry::hermitian);
        require_valid(read);
      } catch (const InputError&) {
        continue;
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
