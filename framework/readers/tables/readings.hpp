#pragma once

#include "readers/tables/entry_list.hpp"

// The ways to read a table of numbers. Each function gives a reading only if it fits every line of the table.
namespace splitlab {

/// How much speaks for a reading, beyond its fitting. The one with most is taken, and a tie is the user's to
/// break.
enum class Evidence {
  /// It fits as it would by chance. It is read only when it is asked for by name.
  chance,
  /// Nothing speaks for it or against it.
  neutral,
  /// The table has the shape that is usual for it.
  shape,
  /// A header, a line of sizes or a pattern that no other reading explains bears it out.
  structure
};

struct Reading {
  Variable variable;
  Evidence evidence = Evidence::neutral;
  /// Set if the user should hear of this reading when another is taken. It says why, as a whole clause.
  std::string reason_to_mention;
};

using Readings = std::vector<Reading>;

/// A reading called `name`. Its `format` says what the lines are taken for.
Reading reading_of(std::string name, std::string format, double rows, double columns,
                   std::function<Triplets()> read);

/// `triplets`: an entry on each line, perhaps below a line of sizes. Where the first line can be taken in
/// both ways, also the other of `entries` and `sized`.
Readings entry_readings(const SharedTable& table);

/// `abaqus`: node, degree of freedom, node, degree of freedom, value.
std::optional<Reading> abaqus_reading(const SharedTable& table);

/// `hypre`: the IJ text of a matrix or a vector, from the files of all ranks in order. None if the first is
/// not such a file. With several files, throws InputError if the others do not continue it.
std::optional<Reading> hypre_reading(const std::vector<SharedTable>& parts);

}  // namespace splitlab
