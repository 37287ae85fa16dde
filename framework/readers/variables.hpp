#pragma once

#include <deque>
#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/names.hpp>

#include "base/unpacking.hpp"
#include "readers/triplets.hpp"

namespace splitlab {

/// What a file is read for.
enum class Use {
  matrix,
  /// A matrix of which the user says that the file holds one triangle.
  triangle,
  vector,
  /// Vectors side by side, of which the user chooses one.
  columns,
  /// A dense array, such as the coordinates of a mesh.
  array
};

/// A reason to think that another variable than the obvious one was meant.
struct Doubt {
  std::string reason;
  std::string other_variable;
};

/// A matrix or a vector that a file offers, or one way to read a table. Its numbers are read only if it is
/// chosen.
struct Variable {
  std::string name;
  /// For the message that lists them.
  std::string description;
  /// For the line that says what was read.
  std::string format;
  bool is_vector = false;
  /// The format marks it as the file's matrix.
  bool is_main = false;
  /// Of a table's readings, it is the one to take for these other uses.
  std::set<Use> obvious_for;
  /// It is never the obvious one.
  bool needs_explicit_name = false;
  /// The variable that the format declares to be its right-hand side.
  std::string rhs;
  /// Given whenever it is read.
  Names warnings;
  /// Given when it is read as the obvious matrix.
  std::vector<Doubt> doubts;
  std::function<Triplets()> read;
  /// Set for a table of text. It gives the reading to take instead when a dense array is wanted.
  std::function<Variable()> as_array;
};

using Variables = std::vector<Variable>;

Variable variable_of_size(std::string name, double rows, double columns, std::function<Triplets()> read);

/// What has been unpacked from one file. It must outlive the file's variables.
struct Unpacked {
  std::string_view keep(std::string bytes) { return pieces.emplace_back(std::move(bytes)); }

  UnpackingLimit limit;
  std::deque<std::string> pieces;
};

/// The bytes of a file, or of something inside one.
struct Source {
  std::string name;
  std::string_view bytes;
  Unpacked* unpacked;
  /// How many archives and compressions lie around it. At 0, `name` is its path.
  int depth = 0;

  Source inner(std::string inner_name, std::string inner_bytes) const;

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    throw InputError("{}: {}", name, fmt::format(format, std::forward<Args>(args)...));
  }
};

/// At least one, by the format that the content shows.
Variables variables_in(const Source& source);

/// The same for a file in numbered parts. Only hypre's go together; of any others, the first is read alone.
Variables variables_in_parts(const std::vector<Source>& parts);

/// What a member of an archive offers, which is nothing if it is of no known format.
struct MemberVariables {
  Variables variables;
  /// They are the readings of a bare table of numbers, which may be only a note beside the matrix.
  bool is_table = false;
};
MemberVariables variables_in_member(const Source& source);

/// Null if no variable is the obvious one for this use.
const Variable* obvious_variable(const Variables& variables, Use use);

/// The one called `name`, or without a name the obvious one. `parameter`, unless it is empty, is how the user
/// can give a name.
const Variable& choose_variable(const Variables& variables, Use use, const std::string& file,
                                const std::string& name, std::string_view parameter);

/// The variable to read as a dense array: the one called `name`, or else the file's only one.
Variable choose_array(const Variables& variables, const std::string& file, const std::string& name);

}  // namespace splitlab
