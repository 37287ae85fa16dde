// Compiles and evaluates the formulas that users give as parameters, with the muParser library.
#include <splitlab/core/formula.hpp>

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include <splitlab/core/errors.hpp>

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

/// Returns the formula with each chain such as `a < x < b` written as `(a < x) && (x < b)`. That is how
/// mathematics reads a chain, but muParser does not. Throws InputError for a chain that has `!=`, or mixes
/// `==` with another comparison.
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
