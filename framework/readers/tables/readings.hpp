#pragma once

#include "readers/tables/entry_list.hpp"

// A "reading" is one interpretation of a table of numbers, such as dense rows or a list of entries. Each
// function below returns its readings only if they fit every line of the table.
namespace splitlab {

/// How likely a reading is to be the intended one, given that it fits. The most likely reading is the
/// default. If two are equally likely, the user must choose.
enum class Evidence {
  /// The reading probably fits by coincidence, so it is used only if the user names it.
  chance,
  /// There is no evidence for or against the reading.
  neutral,
  /// The table has the shape that is usual for this reading.
  shape,
  /// The reading is confirmed by a header, a line of sizes, or a pattern that no other reading explains.
  structure
};

struct Reading {
  Variable variable;
  Evidence evidence = Evidence::neutral;
  /// If not empty, the warning that the user gets when another reading is taken by default.
  std::string warning_if_passed_over;
};

using Readings = std::vector<Reading>;

/// Makes a reading called `name`. `format` tells the user how it interprets the lines.
Reading reading_of(std::string name, std::string format, double rows, double columns,
                   std::function<Triplets()> read);

/// The reading `triplets` has one entry on each line, perhaps below a line of sizes. If the first line could
/// be either the sizes or an entry, the other choice is returned too, as `entries` or `sized`.
Readings entry_readings(const SharedTable& table);

/// The reading `abaqus` has on each line: node, degree of freedom, node, degree of freedom, value.
std::optional<Reading> abaqus_reading(const SharedTable& table);

/// The reading `hypre` is the IJ text of a matrix or a vector, from the files of all ranks in order. The
/// result is empty if the first table is not such a file. Throws InputError if a later one does not continue
/// it.
std::optional<Reading> hypre_reading(const std::vector<SharedTable>& parts);

}  // namespace splitlab
