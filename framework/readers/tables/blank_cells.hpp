#pragma once

#include "readers/tables/table_head.hpp"

namespace splitlab {

/// Checks a tab-separated table for blank cells. Two tabs in a row may merely align the columns, and the
/// `height` x `width` numbers have been read on that assumption. But they may enclose a blank cell that a
/// spreadsheet wrote for a zero. If the blank cells differ from line to line, this throws InputError when the
/// cells form a regular grid, and otherwise adds a warning.
void check_blank_cells(const TableHead& head, std::size_t height, std::size_t width, Names& warnings);

}  // namespace splitlab
