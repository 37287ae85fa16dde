#include "base/comparisons.hpp"

#include <algorithm>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/formula.hpp>

namespace splitlab {
namespace {

/// Rewrites the text inside one pair of brackets as it is read. It collects the operands and relations of a
/// chain of comparisons until the chain ends.
class ChainReader {
 public:
  void add(std::string_view text) { operands_.back() += text; }

  void compare(std::string_view relation) {
    relations_.emplace_back(relation);
    operands_.emplace_back();
  }

  /// Writes out the chain that has been collected, followed by `ending`, and returns all the text so far. It
  /// is called at an operator that binds less tightly than a comparison, and at the end of the text.
  const std::string& end_chain(std::string_view ending, const std::string& formula) {
    const bool is_chain = relations_.size() > 1;
    const auto has = [&](const char* relation) { return std::ranges::count(relations_, relation); };
    if (is_chain && (has("!=") > 0 || (has("==") > 0 && has("==") < std::ssize(relations_))))
      throw InputError("formula '{}': a chain of comparisons with == or != is ambiguous; use brackets or &&",
                       formula);
    if (relations_.empty()) rewritten_ += operands_[0];
    for (std::size_t i = 0; i < relations_.size(); ++i) {
      const std::string link = operands_[i] + relations_[i] + operands_[i + 1];
      rewritten_ += is_chain ? fmt::format("{}({})", i > 0 ? "&&" : "", link) : link;
    }
    if (rewritten_.size() > 2 * Formula::longest)
      throw InputError("a formula has too many chained comparisons");
    relations_.clear();
    operands_ = {""};
    return rewritten_ += ending;
  }

 private:
  std::string rewritten_;
  Names operands_ = {""};
  Names relations_;
};

}  // namespace

std::string with_chains_spelled_out(const std::string& formula) {
  std::vector<ChainReader> open(1);
  for (std::size_t i = 0; i < formula.size(); ++i) {
    const std::string_view symbol(&formula[i], 1);
    if (symbol == "(") {
      open.emplace_back();
    } else if (symbol == ")" && open.size() > 1) {
      const std::string inside = open.back().end_chain(symbol, formula);
      open.pop_back();
      open.back().add('(' + inside);
    } else if (symbol.find_first_of("<>=!") == 0) {
      const std::size_t length = formula[i + 1] == '=' ? 2 : 1;
      open.back().compare(formula.substr(i, length));
      i += length - 1;
    } else if (symbol.find_first_of("&|?:,") == 0) {
      open.back().end_chain(symbol, formula);
    } else {
      open.back().add(symbol);
    }
  }
  // If a bracket is left open, the formula goes to the parser unchanged, which reports the mistake.
  return open.size() == 1 ? open[0].end_chain("", formula) : formula;
}

}  // namespace splitlab
