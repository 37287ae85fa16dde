#pragma once

#include <deque>
#include <functional>
#include <set>

#include <splitlab/core/names.hpp>

#include "base/unpacking.hpp"
#include "readers/number_lines.hpp"
#include "readers/triplets.hpp"

// A file is read in two steps. First `variables_in` recognises its format and lists its variables, the
// matrices and vectors in it. Then `choose_variable` picks one, and Variable::read converts only that one's
// numbers.
namespace splitlab {

/// The purpose for which a file is read. The default variable depends on it.
enum class Use {
  matrix,
  /// A matrix of which, as the user has stated, the file holds only one triangle.
  triangle,
  vector,
  /// Several vectors in columns, of which the user chooses one.
  columns,
  /// A dense array, such as the coordinates of a mesh.
  array
};

/// Another plausible reading of a table. The user is warned of it when a reading is chosen by default.
struct Alternative {
  std::string reason;
  std::string other_variable;
};

/// A matrix or a vector in a file, or one of the possible readings of a table of text.
struct Variable {
  std::string name;
  /// Its size and kind, for the error message that lists a file's variables.
  std::string description;
  /// The name of the format, for the line that tells the user what was read.
  std::string format;
  bool is_vector = false;
  /// True if the format marks it as the file's main matrix, or it is a table's most likely reading.
  bool is_main = false;
  /// For a reading of a table: the uses for which it is the default, whichever reading is the main one.
  std::set<Use> default_for;
  /// True if it is read only when the user names it.
  bool needs_explicit_name = false;
  /// The name of the variable that the format declares to be this matrix's right-hand side.
  std::string rhs;
  /// The warnings to give whenever this variable is read.
  Names warnings;
  /// The other readings to warn of when this one is taken as the matrix by default.
  std::vector<Alternative> alternatives;
  std::function<Triplets()> read;
  /// Set for a table of text. It gives the reading to take instead when a dense array is wanted.
  std::function<Variable()> as_array;
};

using Variables = std::vector<Variable>;

/// Makes a Variable whose `description` and `is_vector` follow from its size.
Variable variable_of_size(std::string name, double rows, double columns, std::function<Triplets()> read);

/// Owns the data that has been decompressed or decoded from one file. The file's variables point into it, so
/// it must outlive them.
struct Unpacked {
  std::string_view keep(std::string bytes) { return pieces.emplace_back(std::move(bytes)); }

  UnpackingLimit limit;
  std::deque<std::string> pieces;
};

/// The bytes of a file, of a member of an archive, or of what either decompresses to.
struct Source {
  std::string name;
  std::string_view bytes;
  Unpacked* unpacked;
  /// The number of layers of archiving and compression around these bytes. At 0, `name` is a path.
  int depth = 0;

  /// Makes the Source for data that was unpacked from this one. Throws InputError if it is nested too deeply.
  Source inner(std::string inner_name, std::string inner_bytes) const;

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    throw InputError("{}: {}", name, fmt::format(format, std::forward<Args>(args)...));
  }
};

/// Recognises the format by the content, and lists the variables. Throws InputError if there are none.
Variables variables_in(const Source& source);

/// Lists the variables of a file in numbered parts. Only hypre's parts are joined; of any other format, the
/// first part is read alone.
Variables variables_in_parts(const std::vector<Source>& parts);

/// The variables in one member of an archive. There are none if its format is unknown.
struct MemberVariables {
  Variables variables;
  /// True if the member is a plain table of numbers, which may be only a note beside the matrix.
  bool is_table = false;
};
MemberVariables variables_in_member(const Source& source);

/// The variable that is read for this use if the user names none, or null if that is ambiguous.
const Variable* default_variable(const Variables& variables, Use use);

/// Returns the variable called `name`, or the default one if `name` is empty. Otherwise it throws an
/// InputError that lists the variables, and suggests `parameter`, if not empty, as the way to name one.
const Variable& choose_variable(const Variables& variables, Use use, const std::string& file,
                                const std::string& name, std::string_view parameter);

/// The variable to read as a dense array: the one called `name`, or else the file's only one. Throws
/// InputError if there is neither.
Variable choose_array(const Variables& variables, const std::string& file, const std::string& name);

}  // namespace splitlab
