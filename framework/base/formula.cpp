// Compiles and evaluates the formulas that users give as parameters, with the muParser library.
#include <splitlab/core/formula.hpp>

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include <splitlab/core/errors.hpp>

#include "base/comparisons.hpp"

namespace splitlab {
namespace {

/// muParser would read `x = 0.5` as an assignment, where the user means a comparison.
bool has_assignment(const std::string& text) {
  for (std::size_t i = text.find('='); i != text.npos; i = text.find('=', i + 1)) {
    const bool ends_comparison = i > 0 && std::string_view("<>!=").find(text[i - 1]) != text.npos;
    if (!ends_comparison && text[i + 1] != '=') return true;
  }
  return false;
}

}  // namespace

struct Formula::Compiled {
  mu::Parser parser;
  std::string text;
  Names names;
  std::vector<double> values;
  bool constant = false;
};

Formula::Formula(const std::string& text, const Names& variables, const Numbers& constants)
    : compiled_(std::make_unique<Compiled>()) {
  if (text.size() > longest) throw InputError("a formula is longer than the limit of {} characters", longest);
  if (has_assignment(text)) throw InputError("formula '{}': write == to compare", text);
  compiled_->text = text;
  compiled_->names = variables;
  compiled_->values.resize(variables.size());
  mu::Parser& parser = compiled_->parser;
  Numbers fixed = constants;
  fixed.insert({{"pi", std::numbers::pi}, {"e", std::numbers::e}});
  Names known = variables;
  try {
    // The optimiser of muParser 2.3 truncates the operands of && and || and reassociates products.
    parser.EnableOptimizer(false);
    parser.DefineFun("floor", +[](double x) { return std::floor(x); });
    parser.DefineFun("ceil", +[](double x) { return std::ceil(x); });
    parser.DefineFun("mod", +[](double x, double y) { return x - y * std::floor(x / y); });
    for (const auto& [name, value] : fixed) {
      if (std::ranges::find(variables, name) != variables.end()) continue;
      parser.DefineConst(name, value);
      known.push_back(name);
    }
    for (std::size_t i = 0; i < variables.size(); ++i) parser.DefineVar(variables[i], &compiled_->values[i]);
    parser.SetExpr(with_chains_spelled_out(text));
    parser.Eval();
    if (parser.GetNumResults() != 1) {
      throw InputError("formula '{}' has a comma outside a function; write decimals with a point", text);
    }
    compiled_->constant = parser.GetUsedVar().empty();
  } catch (const mu::ParserError& error) {
    const std::string& token = error.GetToken();
    const std::string word = token.substr(0, token.find_first_of(" +-*/^()<>=,?:&|!"));
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !word.empty()) {
      throw InputError("formula '{}': {}", text, unknown_name("name", word, known));
    }
    throw InputError("formula '{}': {}", text, error.GetMsg());
  }
}

Formula::~Formula() = default;
Formula::Formula(Formula&&) noexcept = default;
Formula& Formula::operator=(Formula&&) noexcept = default;

double Formula::operator()(std::initializer_list<double> values) const {
  const std::size_t count = std::min(values.size(), compiled_->values.size());
  std::copy_n(values.begin(), count, compiled_->values.begin());
  const double result = compiled_->parser.Eval();
  if (std::isfinite(result)) return result;
  Names point;
  for (std::size_t i = 0; i < count; ++i) {
    point.push_back(fmt::format("{} = {}", compiled_->names[i], compiled_->values[i]));
  }
  throw InputError("formula '{}' is not finite{}{}", compiled_->text, point.empty() ? "" : " at ",
                   join(point));
}

bool Formula::is_constant() const { return compiled_->constant; }

}  // namespace splitlab
