#pragma once

#include <span>
#include <string>
#include <vector>

#include "experiment/experiment.hpp"

namespace splitlab {

/// The [[exclude]] tables. A case is left out if it meets all the conditions of any one.
class Exclusions {
 public:
  using Problems = std::vector<std::shared_ptr<const ProblemVariant>>;
  using Methods = std::vector<const MethodVariant*>;

  /// Throws if a condition has a key that no case has, or a name that no case has under that key, since that
  /// is probably a misspelling.
  Exclusions(std::span<const Node> tables, const Problems& problems, const Methods& methods);

  bool exclude(const ProblemVariant& problem, const MethodVariant& method) const;

 private:
  struct Condition {
    std::string key;
    const Node* values;
  };
  std::vector<std::vector<Condition>> rules_;
};

}  // namespace splitlab
