#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/description.hpp>

namespace splitlab {

struct Component {
  Kind kind = Kind::problem;
  std::string name;
  Description description;
  bool takes_complex = false;
  /// The absolute path of the library that holds it.
  std::string library;
};

/// What loading one plugin library brings into a process, beside the library itself.
struct Dependencies {
  /// Absolute paths. Their content is part of the fingerprint of the cases that use the library.
  Names files;
  /// The shared libraries among them that the dynamic loader knows by their file names.
  Names found_by_name;
};

/// The components of a set of plugin libraries.
struct Catalog {
  std::vector<Component> components;
  /// By the library's path.
  std::map<std::string, Dependencies> dependencies;
  /// The bundled components that have yielded their names to a user's. They are not among `components`.
  std::vector<Component> hidden;

  /// Adds one library's components. A name that is taken keeps its first owner; each such clash is returned
  /// as a message.
  Names add(const std::vector<Component>& offered);

  /// Any letter case matches. Throws InputError, with the nearest valid name, if there is none.
  const Component& find(Kind kind, std::string_view name) const;

  /// Sorted.
  Names names(Kind kind) const;

  const Dependencies& dependencies_of(const std::string& library) const;
};

}  // namespace splitlab
