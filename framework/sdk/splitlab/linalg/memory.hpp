#pragma once

#include <cstddef>
#include <string_view>

namespace splitlab {

/// The memory that this process may have: the machine's, or its control group's if that is less.
double memory_limit_bytes();

/// Checks, before an allocation, that `unknowns` can be indexed and that `bytes` fit in memory. Otherwise it
/// throws InputError, naming the limit. Both are doubles so that the caller's products cannot overflow.
void require_room(std::string_view what, double unknowns, double bytes);

/// Asks the system for huge pages, which take far fewer page faults. Call it before a large array is first
/// written.
void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace splitlab
