// Reads MAT files of version 7.3, which are HDF5 files. A dense array is a dataset with its axes reversed, a
// sparse matrix is a group that holds its compressed columns, and a struct is a group that holds its fields.
#include "readers/formats/hdf5_object.hpp"
#include "readers/formats/matlab.hpp"

namespace splitlab {
namespace {

bool is_numeric_class(std::string_view name) {
  return name == "double" || name == "single" || name == "logical" || name.starts_with("int") ||
         name.starts_with("uint");
}

Variable sparse_variable(const Hdf5Object& group, const std::string& name, const std::string& location,
                         double rows) {
  double pointers = 1;
  for (const double size : group.member("jc").sizes()) pointers *= size;
  return variable_of_size(name, rows, pointers - 1, [=] {
    // The group of a zero matrix holds only the column pointers.
    const bool has_entries = group.members().size() > 1;
    const BinaryArray none{BinaryArray::Kind::signed_integer};
    return compressed_triplets(location, rows, pointers - 1, StorageOrder::columns,
                               group.member("jc").numbers(),
                               has_entries ? group.member("ir").numbers() : none,
                               {has_entries ? group.member("data").numbers() : none});
  });
}

/// Walks through the groups of a file, and collects its numeric arrays in `variables`.
struct Hdf5Workspace {
  void add_members(const Hdf5Object& group, const std::string& prefix, int depth) {
    for (const std::string& member : group.members()) {
      // Groups can contain one another in a cycle, so the number of visits is limited.
      constexpr int max_visited = 10000;
      if (++visited > max_visited) source.fail("the file is over the limit of {} variables", max_visited);
      add(group.member(member), prefix + member, depth);
    }
  }

  void add(const Hdf5Object& object, const std::string& name, int depth) {
    const std::string kind = object.text_attribute("MATLAB_class"),
                      location = location_of_variable(source.name, name);
    if (kind == "struct" && object.is_group() && depth < max_struct_depth)
      add_members(object, name + '.', depth + 1);
    if (!is_numeric_class(kind) || object.number_attribute("MATLAB_empty").value_or(0) != 0) return;
    if (const auto rows = object.number_attribute("MATLAB_sparse")) {
      variables.push_back(sparse_variable(object, name, location, *rows));
    } else if (const std::vector<double> sizes = object.sizes(); sizes.size() == 1 || sizes.size() == 2) {
      const double height = sizes.back(), width = sizes.size() == 2 ? sizes[0] : 1;
      variables.push_back(variable_of_size(name, height, width, [=] {
        return dense_triplets(location, height, width, StorageOrder::columns, {object.numbers()});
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
