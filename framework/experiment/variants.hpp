#pragma once

#include <filesystem>

#include "experiment/axes.hpp"
#include "experiment/experiment.hpp"

// From one combination of settings to one checked half of a case.
namespace splitlab {

struct VariantReader {
  const Catalog& catalog;
  /// What paths are relative to.
  std::filesystem::path folder;
  Names& warnings;

  std::vector<ProblemVariant> problems(const Node& block, const std::vector<Settings>& combinations) const;
  /// `records` are the [record] tables that apply, the weakest first; any may be null.
  MethodVariant method(const Node& block, const Settings& settings,
                       const std::vector<const Node*>& records) const;

  /// Checks what depends on the kind of problem: the names in formulas, and the measures.
  void fit_to_problem(MethodVariant& method, const Settings& settings,
                      const std::vector<const Node*>& records, const Component& problem) const;
};

}  // namespace splitlab
