#pragma once

#include <memory>
#include <string>
#include <vector>

#include "experiment/document.hpp"
#include "experiment/run_options.hpp"
#include "protocol/catalog.hpp"
#include "protocol/request.hpp"

namespace splitlab {

/// One combination of a [[problem]]'s values.
struct ProblemVariant {
  std::string label;
  /// The values that the file gives, as " cells=32 dim=2".
  std::string details;
  Choice choice;
};

/// One combination of a [[method]]'s values.
struct MethodVariant {
  std::string label;
  /// The values that differ within the [[method]].
  std::string details;
  /// Complete but for the problem and the libraries.
  Request request;
};

/// Cases share their halves, which keeps a large grid small.
struct Case {
  std::shared_ptr<const ProblemVariant> problem;
  std::shared_ptr<const MethodVariant> method;

  /// With the paths as the file gives them.
  Request request() const;
  /// "PTKM on convection-diffusion field=1 peclet=1000"
  std::string title() const;
};

struct Experiment {
  Document document;
  std::string id;
  std::string title;
  Limits limits;
  /// Problem by problem, in the order of the file.
  std::vector<Case> cases;
  Names warnings;

  /// What the file's paths are relative to.
  std::filesystem::path folder() const { return document.path.parent_path(); }
};

/// Expands and checks the grid. Throws LocatedError for every mistake that shows without building a matrix.
Experiment read_experiment(Document document, const Catalog& catalog);

}  // namespace splitlab
