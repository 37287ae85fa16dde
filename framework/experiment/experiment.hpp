#pragma once

#include <memory>
#include <string>
#include <vector>

#include "experiment/document.hpp"
#include "experiment/run_options.hpp"
#include "protocol/catalog.hpp"
#include "protocol/request.hpp"

// An experiment file, expanded into its cases.
namespace splitlab {

/// One combination of a [[problem]]'s values.
struct ProblemVariant {
  std::string label;
  /// The values that the file gives, as " cells=32 dim=2", for the titles of cases.
  std::string details;
  Choice choice;
  /// The message, with its line, if a partner file cannot be read. It is an error only if a case remains that
  /// has this problem, so that [[exclude]] can leave out a matrix that lacks its partner.
  std::string missing_partner;
};

/// One combination of a [[method]]'s values.
struct MethodVariant {
  std::string label;
  /// The values that vary within the [[method]], in the same form.
  std::string details;
  /// The request, complete but for the problem and the libraries.
  Request request;
};

/// One problem with one method. Cases share these two parts, which keeps a large grid small in memory.
struct Case {
  std::shared_ptr<const ProblemVariant> problem;
  std::shared_ptr<const MethodVariant> method;

  /// Returns the whole request, with file paths as the experiment file gives them.
  Request request() const;
  /// Returns a title such as "PTKM on convection-diffusion field=1 peclet=1000".
  std::string title() const;
};

struct Experiment {
  Document document;
  std::string id;
  std::string title;
  Limits limits;
  /// The cases in the order of the file: all the methods on the first problem, then on the second, and so on.
  std::vector<Case> cases;
  Names warnings;

  /// The folder that the file's paths are relative to.
  std::filesystem::path folder() const { return document.path.parent_path(); }
};

/// Expands and checks the grid. Throws LocatedError for every mistake that shows without building a matrix.
Experiment read_experiment(Document document, const Catalog& catalog);

}  // namespace splitlab
