// The check that an allocation will fit, and the request for huge pages.
#include <splitlab/linalg/memory.hpp>

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>

#include <splitlab/core/errors.hpp>

#include "base/control_group.hpp"

namespace splitlab {

double memory_limit_bytes() {
  static const double limit =
      std::min(static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE)),
               control_group_memory_bytes());
  return limit;
}

void require_room(std::string_view what, double unknowns, double bytes) {
  constexpr double gigabyte = 1e9;
  constexpr auto most_unknowns = std::numeric_limits<std::int32_t>::max() - 1;
  if (bytes > memory_limit_bytes()) {
    throw InputError(
        "{} with {:.4g} unknowns needs {:.3g} GB, over the limit of {:.3g} GB of available memory", what,
        unknowns, bytes / gigabyte, memory_limit_bytes() / gigabyte);
  }
  if (unknowns > most_unknowns) {
    throw InputError("{} with {:.4g} unknowns is over the limit of {} unknowns", what, unknowns,
                     most_unknowns);
  }
}

void prefer_huge_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
}

}  // namespace splitlab
