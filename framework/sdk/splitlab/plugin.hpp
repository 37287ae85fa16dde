#pragma once

#include <type_traits>
#include <vector>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/descriptor.hpp>
#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/linalg/memory.hpp>
#include <splitlab/registry.hpp>

// The header that every plugin includes. It brings in the four kinds of component, and defines the two
// symbols by which the host recognises a shared library as a plugin.
//
// When the host loads the library, each SPLITLAB_REGISTER adds a Registration to the library's list. The host
// then fetches that list by splitlab_registrations().
namespace splitlab::plugin {

/// The components that this library has registered. The function is hidden, so that each library has a list
/// of its own.
[[gnu::visibility("hidden")]] inline std::vector<Registration>& registrations() {
  static std::vector<Registration> list;
  return list;
}

template <class Interface, class Component, class... Arguments>
std::unique_ptr<Interface> make(Arguments&... arguments) {
  return std::make_unique<Component>(arguments...);
}

template <class Component, class T>
void add_factory(Registration& entry, Factories<T>& factories) {
  if constexpr (std::is_base_of_v<Splitting<T>, Component>) {
    entry.kind = Kind::splitting;
    factories.splitting = make<Splitting<T>, Component, const Problem<T>, Context>;
  } else {
    static_assert(
        std::is_base_of_v<Solver<T>, Component>,
        "a component is a Problem, a Strategy, a Splitting or a Solver; only the last two are templates");
    entry.kind = Kind::solver;
    factories.solver = make<Solver<T>, Component, Setup<T>, Context>;
  }
}

/// Registers a class: a problem, a strategy, or a splitting or solver for real data.
template <class Component>
bool enrol(const char* name) {
  Registration entry{.name = name, .describe = Component::describe};
  if constexpr (requires(Context& context) { Component::create(context); }) {
    entry.problem = Component::create;
    entry.takes_complex = !std::is_base_of_v<Problem<double>, Component>;
  } else if constexpr (std::is_base_of_v<AnyProblem, Component>) {
    entry.problem = make<AnyProblem, Component, Context>;
    entry.takes_complex = std::is_base_of_v<Problem<Complex>, Component>;
  } else if constexpr (std::is_base_of_v<Strategy, Component>) {
    entry.kind = Kind::strategy;
    entry.strategy = make<Strategy, Component, const SchemeTraits, Context>;
    entry.takes_complex = true;
  } else {
    add_factory<Component>(entry, entry.real);
  }
  registrations().push_back(entry);
  return true;
}

/// Registers a class template over the scalar type: a splitting or solver for real and complex data.
template <template <class> class Component>
bool enrol(const char* name) {
  enrol<Component<double>>(name);
  Registration& entry = registrations().back();
  add_factory<Component<Complex>>(entry, entry.complex);
  entry.takes_complex = true;
  return true;
}

}  // namespace splitlab::plugin

// These symbols are weak, so that every source file of a library may include this header.
extern "C" {
[[gnu::weak, gnu::visibility("default")]] extern const splitlab::Descriptor splitlab_descriptor{};
[[gnu::weak, gnu::visibility("default")]] const void* splitlab_registrations() {
  return &splitlab::plugin::registrations();
}
}

/// Offers a class, or a class template over the scalar type, under a name. The class has
/// `static Description describe()`.
#define SPLITLAB_REGISTER(Component, name)                           \
  [[maybe_unused]] static const bool splitlab_enrolled_##Component = \
      ::splitlab::plugin::enrol<Component>(name)
