#pragma once

#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/errors.hpp>

#include "base/unpacking.hpp"
#include "readers/triplets.hpp"

namespace splitlab {

/// A matrix or a vector that a file offers. Its numbers are read only if it is chosen.
struct Variable {
  std::string name;
  /// For the message that lists them.
  std::string description;
  bool is_vector = false;
  /// The format marks it as the file's matrix.
  bool is_main = false;
  /// The variable that the format declares to be its right-hand side.
  std::string rhs;
  std::function<Triplets()> read;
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

/// The same, but none for a bare table of numbers and for what is of no known format.
Variables declared_variables_in(const Source& source);

/// The one called `name`, or without a name the obvious one. `parameter`, unless it is empty, is how the user
/// can give a name.
const Variable& choose_matrix(const Variables& variables, const std::string& file, const std::string& name,
                              std::string_view parameter);
const Variable& choose_vector(const Variables& variables, const std::string& file, const std::string& name,
                              std::string_view parameter);

}  // namespace splitlab
