// Lists the variables of an archive. A member in a format with a header, such as Matrix Market, is preferred
// to a plain table of numbers, since collections keep notes, labels and coordinates in such tables beside the
// matrix.
#include <algorithm>
#include <filesystem>

#include "readers/formats/numpy.hpp"

namespace splitlab {
namespace {

std::string stem_of_member(std::filesystem::path path) {
  if (const auto last = path.extension(); last == ".gz" || last == ".bz2" || last == ".xz" || last == ".zst")
    path = path.stem();
  return path.stem().string();
}

bool is_named_after_its_folder(const std::filesystem::path& path) {
  return stem_of_member(path) == path.parent_path().filename();
}

/// Adds the variables of one member to `all`. A single variable takes the member's name, and several are
/// called MEMBER.VARIABLE.
void add_member(const std::filesystem::path& path, Variables inside, Variables& all) {
  const std::string stem = stem_of_member(path);
  for (Variable& variable : inside) {
    variable.name = inside.size() == 1 ? stem : stem + '.' + variable.name;
    if (!variable.rhs.empty()) variable.rhs = stem + '.' + variable.rhs;
    variable.is_main = inside.size() == 1 ? is_named_after_its_folder(path) : variable.is_main;
    all.push_back(std::move(variable));
  }
}

std::set<std::string> names_of(const Variables& variables) {
  std::set<std::string> names;
  for (const Variable& variable : variables) names.insert(variable.name);
  return names;
}

/// Makes NAME_b the right-hand side of NAME, as in the SuiteSparse collection, for the variables from `first`
/// on.
void link_right_hand_sides(Variables& variables, std::size_t first) {
  const std::set<std::string> names = names_of(variables);
  for (std::size_t k = first; k < variables.size(); ++k) {
    if (variables[k].rhs.empty() && names.contains(variables[k].name + "_b"))
      variables[k].rhs = variables[k].name + "_b";
  }
}

/// Makes equal names distinct by appending -1, -2 and so on.
void number_equal_names(Variables& variables) {
  std::map<std::string, int> uses, seen;
  for (const Variable& variable : variables) ++uses[variable.name];
  for (Variable& variable : variables) {
    if (uses[variable.name] > 1) variable.name += fmt::format("-{}", ++seen[variable.name]);
  }
}

/// Whether a variable is probably a right-hand side. Its name counts too, since it may have several columns.
bool looks_like_rhs(const Variable& variable) {
  const std::string name = lower_case(variable.name);
  return variable.is_vector || name == "b" || name == "f" || name == "rhs" || name.ends_with("_b");
}

/// Makes the variable for a table that has no default reading. Reading it throws the error that lists the
/// readings.
Variable ambiguous_table(const std::string& file, const Variables& readings) {
  return {.description = "a table that can be read in several ways",
          .read = [=] { return choose_variable(readings, Use::matrix, file, "", "variable").read(); }};
}

/// Adds the tables to the variables of the other members. A table's default reading takes the member's name.
/// If it has several readings, each is also listed as NAME.READING.
void add_tables(std::map<std::string, Variables>& tables, const Members& members, Variables& all) {
  const bool has_matrix = !std::ranges::all_of(all, looks_like_rhs),
             has_rhs = std::ranges::any_of(all, looks_like_rhs);
  std::set<std::string> taken = names_of(all);
  for (auto& [path, readings] : tables) {
    std::string name = stem_of_member(path);
    if (!taken.insert(name).second) name = path;
    for (Variable& reading : readings) {
      reading.name = name + '.' + reading.name;
      for (Alternative& alternative : reading.alternatives)
        alternative.other_variable = name + '.' + alternative.other_variable;
    }
    const Variable* const vector = default_variable(readings, Use::vector);
    const Variable* const preferred = vector != nullptr ? vector : default_variable(readings, Use::matrix);
    Variable& whole = all.emplace_back(
        preferred != nullptr ? *preferred : ambiguous_table(members.at(path).source.name, readings));
    whole.name = name;
    whole.as_array = default_variable(readings, Use::array)->as_array;
    whole.is_vector = whole.is_vector || whole.default_for.contains(Use::vector);
    whole.default_for.clear();
    whole.needs_explicit_name = looks_like_rhs(whole) ? has_rhs : has_matrix;
    whole.is_main = is_named_after_its_folder(path);
    if (readings.size() == 1) continue;
    for (Variable& reading : readings) all.emplace_back(std::move(reading)).needs_explicit_name = true;
  }
}

}  // namespace

Variables variables_of_members(const Members& members) {
  Variables variables;
  std::map<std::string, Variables> tables;
  for (const auto& [path, member] : members) {
    MemberVariables found =
        member.unpack ? MemberVariables{{numpy_variable(member)}} : variables_in_member(member.source);
    if (found.is_table) {
      tables.emplace(path, std::move(found.variables));
    } else {
      add_member(path, std::move(found.variables), variables);
    }
  }
  if (variables.empty() && members.size() == 1)
    return tables.empty() ? variables_in(members.begin()->second.source) : std::move(tables.begin()->second);
  link_right_hand_sides(variables, 0);
  number_equal_names(variables);

  const std::size_t first_table = variables.size();
  add_tables(tables, members, variables);
  link_right_hand_sides(variables, first_table);
  return variables;
}

}  // namespace splitlab
