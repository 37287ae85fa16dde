#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <typeinfo>

#include <splitlab/core/description.hpp>
#include <splitlab/core/errors.hpp>
#include <splitlab/core/formula.hpp>

namespace splitlab {

class AnyProblem;
class Registry;

/// The state that all the components of one run share.
struct Run {
  const Registry* registry = nullptr;
  /// The problem's numeric parameters and variables, which formulas may use.
  Numbers constants;
  /// True if the case was typed on the command line, not read from an experiment file. Only then may an
  /// option name a file to write or a program to run.
  bool trusted = false;
  Numbers metrics;
  Names warnings;
  /// The loosest tolerance of an `inner_inverse` built so far. The host warns if it makes a B vary that must
  /// be fixed.
  double inexactness = 0;
  /// The parameters that a component asked for without declaring them. `check-plugin` reports these.
  Names undeclared_parameters;
  /// True if B will be renewed for other matrices of a series. Only then should a splitting spend memory on
  /// what its update needs: see Updatable.
  bool expects_updates = false;
};

/// The beginning of the warning that a component gets for reading a parameter that it has not declared.
inline constexpr std::string_view undeclared_parameter_warning =
    "a component asks for the undeclared parameter";

/// A component's parameters, and its way to report what it finds.
///
/// The host makes one Context for each component, and passes it to the constructor. It outlives the
/// component, which may keep a reference. When the run is over, the host stores used() as the component's
/// parameters, with the metrics and warnings.
class Context {
 public:
  /// Adds the defaults, and evaluates the formulas given for numeric parameters.
  Context(const Description& description, Values values, Run& run);

  /// False for a parameter that has no default and was not given.
  bool has(std::string_view name) const;
  double real(std::string_view name) const;
  std::int64_t integer(std::string_view name) const;
  bool flag(std::string_view name) const;
  /// The value of a choice or a text, a path, or the name of a nested component.
  std::string text(std::string_view name) const;
  /// The compiled formula. Call it with the values of its declared variables, in their order.
  Formula formula(std::string_view name) const;

  /// The value that the user gave, or else `derived`, which is then stored as the value used.
  double real_or(std::string_view name, double derived);
  /// Stores a value that the component worked out as the value used.
  void use(std::string_view name, const Value& value);

  /// Adds a number to the run's metrics, unless it is not finite.
  void report(const std::string& metric, double value);
  void warn(const std::string& message);

  const Values& values() const { return values_; }
  Run& run() const { return *run_; }
  const Description& description() const { return *description_; }
  /// The problem on which the host has built this component; null in a problem's own context.
  const AnyProblem* problem() const { return problem_; }
  void set_problem(const AnyProblem& problem) { problem_ = &problem; }

  /// Makes a context for the component that the parameter `name` names; plugins use <splitlab/nested.hpp>
  /// instead. If it is called several times for one name, only the first context supplies the values used and
  /// metrics such as `smoother.fill`.
  std::shared_ptr<Context> nested(std::string_view name);
  /// True if the user gave parameters to the component that the parameter `name` names.
  bool has_nested_values(const std::string& name) const;
  /// The values used, with those of nested components under paths: `smoother.name`, `smoother.omega`.
  Values used() const;

 private:
  const Value& value(std::string_view name) const;
  void warn_if_undeclared(std::string_view name) const;

  const Description* description_;
  Values values_;
  Run* run_;
  const AnyProblem* problem_ = nullptr;
  /// The path of a nested component, such as `velocity.smoother.`, which is put before its metrics.
  std::string prefix_;
  /// False for the second and later copies of a nested component, which report no metrics.
  bool reports_ = true;
  std::map<std::string, std::shared_ptr<Context>, std::less<>> children_;
};

/// Does what dynamic_cast does, but in the host's library, so that the plugin's library needs no
/// dynamic_cast: see Registration::casts_dynamically.
const void* cast_in_host(const void* object, const std::type_info& from, const std::type_info& to);

/// `component` seen as a capability such as HasGrid, or null. Unlike dynamic_cast, it sees through the
/// stand-ins that count a solver's or a nested component's work.
template <class Capability, class Component>
const Capability* capability(const Component& component) {
  if constexpr (std::is_base_of_v<Capability, Component>) {
    return &component;
  } else {
    const void* found = cast_in_host(&component, typeid(Component), typeid(Capability));
    if constexpr (requires { component.unwrapped().rows(); }) {
      if (found == nullptr && &component.unwrapped() != &component)
        return capability<Capability>(component.unwrapped());
    }
    return static_cast<const Capability*>(found);
  }
}

/// Like `capability`, but throws Unsupported with the message `reason` if the component lacks it.
template <class Capability, class Component>
const Capability& require(const Component& component, std::string_view reason) {
  const auto* capable = capability<Capability>(component);
  if (capable == nullptr) throw Unsupported("{}", reason);
  return *capable;
}

}  // namespace splitlab
