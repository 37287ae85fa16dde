// MAT files of version 7.3. A dense array is a dataset with its axes reversed, a sparse one a group of
// compressed columns, and a struct a group of its fields.
#include "readers/formats/hdf5_object.hpp"
#include "readers/formats/matlab.hpp"

namespace splitlab {
namespace {

bool is_numeric_class(std::string_view name) {
  return name == "double" || name == "single" || name == "logical" || name.starts_with("int") ||
         name.starts_with("uint");
}

Variable sparse_variable(const Hdf5Object& group, const std::string& name, const std::string& place,
                         double rows) {
  double pointers = 1;
  for (const double size : group.member("jc").sizes()) pointers *= size;
  return variable_of_size(name, rows, pointers - 1, [=] {
    // A matrix of zeros has only its pointers.
    const bool has_entries = group.members().size() > 1;
    const BinaryArray none{BinaryArray::Kind::integer};
    return compressed_triplets(place, rows, pointers - 1, Major::columns, group.member("jc").numbers(),
                               has_entries ? group.member("ir").numbers() : none,
                               {has_entries ? group.member("data").numbers() : none});
  });
}

struct Hdf5Workspace {
  void add_members(const Hdf5Object& group, const std::string& prefix, int depth) {
    for (const std::string& member : group.members()) {
      // Groups can hold one another.
      constexpr int most_visited = 10000;
      if (++visited > most_visited) source.fail("the file is over the limit of {} variables", most_visited);
      add(group.member(member), prefix + member, depth);
    }
  }

  void add(const Hdf5Object& object, const std::string& name, int depth) {
    const std::string kind = object.text_attribute("MATLAB_class"),
                      place = place_of_variable(source.name, name);
    if (kind == "struct" && object.is_group() && depth < deepest_struct)
      add_members(object, name + '.', depth + 1);
    if (!is_numeric_class(kind) || object.number_attribute("MATLAB_empty").value_or(0) != 0) return;
    if (const auto rows = object.number_attribute("MATLAB_sparse")) {
      variables.push_back(sparse_variable(object, name, place, *rows));
    } else if (const std::vector<double> sizes = object.sizes(); sizes.size() == 1 || sizes.size() == 2) {
      const double height = sizes.back(), width = sizes.size() == 2 ? sizes[0] : 1;
      variables.push_back(variable_of_size(name, height, width, [=] {
        return dense_triplets(place, height, width, Major::columns, {object.numbers()});
      }));
    }
  }

  const Source& source;
  Variables variables;
  int visited = 0;
};

}  // namespace

Variables matlab_hdf5_variables(const Source& source) {
  Hdf5Workspace workspace{source};
  workspace.add_members(Hdf5Object(source), "", 0);
  return std::move(workspace.variables);
}

}  // namespace splitlab
