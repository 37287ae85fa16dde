#pragma once

#include <filesystem>

#include "experiment/axes.hpp"
#include "experiment/experiment.hpp"

// Turns one combination of settings into a checked problem or a checked method.
namespace splitlab {

struct VariantReader {
  const Catalog& catalog;
  /// The folder that paths are relative to.
  std::filesystem::path folder;
  Names& warnings;

  /// Reads all the combinations of a [[problem]] together, since a globbed file's default label depends on
  /// the other files.
  std::vector<ProblemVariant> problems(const Node& block, const std::vector<Settings>& combinations) const;
  /// Reads one combination of a [[method]]. `records` are the [record] tables that apply, of which a later
  /// one overrides an earlier; any may be null.
  MethodVariant method(const Node& block, const Settings& settings,
                       const std::vector<const Node*>& records) const;

  /// Checks the parts of a method that depend on the problem: the names in formulas, and the measures.
  void check_against_problem(MethodVariant& method, const Settings& settings,
                             const std::vector<const Node*>& records, const Component& problem) const;
  /// Returns the method as it runs on `problem`: itself, or if its paths have placeholders, a copy in which
  /// they are spelt out and checked.
  std::shared_ptr<const MethodVariant> with_partners(std::shared_ptr<const MethodVariant> method,
                                                     const Settings& settings,
                                                     const ProblemVariant& problem) const;
};

}  // namespace splitlab
