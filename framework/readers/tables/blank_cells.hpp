#pragma once

#include "readers/tables/table_head.hpp"

namespace splitlab {

/// Two tabs in a row either line up the columns, or enclose a blank cell that a spreadsheet wrote for a zero.
/// A table of `height` x `width` numbers has been read in the first way. If its numbers then lie in different
/// cells from line to line, this throws InputError where the cells make a regular grid, and otherwise warns.
void check_blank_cells(const TableHead& head, std::size_t height, std::size_t width, Names& warnings);

}  // namespace splitlab
