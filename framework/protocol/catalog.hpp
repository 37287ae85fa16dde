#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/description.hpp>

// What the plugin libraries offer. The `splitlab` program loads no plugin itself, and checks requests against
// this description, which it gets from a worker.
namespace splitlab {

/// One problem, splitting, strategy or solver, as its library describes it.
struct Component {
  Kind kind = Kind::problem;
  std::string name;
  Description description;
  bool takes_complex = false;
  /// The absolute path of the library that holds it.
  std::string library;
};

/// The files that loading one plugin library brings into a process, beside the library itself.
struct Dependencies {
  /// The absolute paths of the files. Their content is part of the fingerprint of the cases that use the
  /// library.
  Names files;
  /// Those of `files` that the dynamic loader knows by their file names. A process can hold only one library
  /// of each such name.
  Names found_by_name;
};

/// The components of a set of plugin libraries.
struct Catalog {
  std::vector<Component> components;
  /// The dependencies of each library, by its path.
  std::map<std::string, Dependencies> dependencies;
  /// The bundled components that have yielded their names to a user's. They are not among `components`.
  std::vector<Component> hidden;

  /// Adds components. If a name is taken, its first owner keeps it, and a message about the clash is
  /// returned.
  Names add(const std::vector<Component>& offered);

  /// Finds a component by its name in any letter case, preferring the exact spelling. Throws InputError, with
  /// the nearest valid name, if there is none.
  const Component& find(Kind kind, std::string_view name) const;

  /// The names of the components of one kind, sorted.
  Names names(Kind kind) const;

  const Dependencies& dependencies_of(const std::string& library) const;
};

}  // namespace splitlab
