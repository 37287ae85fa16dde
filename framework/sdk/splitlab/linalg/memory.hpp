#pragma once

#include <cstddef>
#include <string_view>

namespace splitlab {

/// The memory that this process may have: the machine's, or its control group's if that is less.
double memory_limit_bytes();

/// Call before allocating. Throws InputError, naming the limit, if `unknowns` cannot be indexed or `bytes` do
/// not fit in memory. Both are doubles so that the caller's products cannot wrap round.
void require_room(std::string_view what, double unknowns, double bytes);

/// Call before a large array is first written: huge pages take far fewer faults. It is only a hint.
void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace splitlab
