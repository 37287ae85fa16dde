// `splitlab query` runs one read-only SQL statement and prints its rows.
#include <fmt/core.h>

#include <boost/algorithm/string/replace.hpp>
#include <cctype>

#include "cli/command.hpp"
#include "report/data/sql_functions.hpp"
#include "runner/console.hpp"
#include "store/database.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

/// The column names, and then the rows as text. NULL is the empty text.
std::vector<Names> text_lines(const Rows& result) {
  std::vector<Names> lines = {result.columns};
  for (const auto& row : result.rows) {
    Names& texts = lines.emplace_back();
    for (const SqlValue& value : row) texts.push_back(value ? to_text(*value) : "");
  }
  return lines;
}

/// Whether the text begins with the address of a spreadsheet's cell, such as `A1` or `bc$12`.
bool starts_with_cell_address(const std::string& text) {
  const std::size_t letters = lower_case(text).find_first_not_of("abcdefghijklmnopqrstuvwxyz");
  return letters <= 3 && std::string_view("0123456789$:").find(text[letters]) != std::string_view::npos;
}

/// Whether a spreadsheet would evaluate the text as a formula, which it tries if the text starts with one of
/// `=+-@`. A sign that is followed by plain words, as in `-pc_type hypre`, is harmless: they name nothing to
/// compute or call.
bool would_be_computed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == text.npos || std::string_view("=+-@").find(text[first]) == std::string_view::npos)
    return false;
  if (text[first] == '=') return true;
  const std::size_t word = text.find_first_not_of("+-@ ", first);
  if (word == text.npos || parse_number(text)) return false;
  const auto initial = static_cast<unsigned char>(text[word]);
  const bool is_letter = std::isalpha(initial) != 0 || initial > 0x7F;
  // The characters in this list call a function, start a program or refer to another file.
  return !is_letter || starts_with_cell_address(text.substr(word)) || text.find_first_of("(|![") != text.npos;
}

/// Quotes a field by RFC 4180. The value is kept exactly, for programs to read, except that a formula gets an
/// apostrophe in front.
std::string csv_field(std::string text) {
  if (would_be_computed(text)) text.insert(0, "'");
  if (text.find_first_of(",\"\r\n") == text.npos) return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

int run_query(const Arguments& arguments) {
  const std::string format = arguments.choice("format");
  Database database(arguments.database(), Database::Access::read);
  report::add_sql_functions(database);
  const Rows result = database
                          .prepare_read_only(arguments.operands[0],
                                             arguments.number("time-limit", Database::default_query_seconds))
                          .all();
  if (format == "csv") {
    for (Names& fields : text_lines(result)) {
      for (auto& field : fields) field = csv_field(field);
      fmt::print("{}\n", join(fields, ","));
    }
  } else if (format == "json") {
    fmt::print("{}\n", json_of(result, ",\n "));
  } else {
    fmt::print("{}", aligned_columns(text_lines(result)));
  }
  return exit_done;
}

const Registration query_command(
    {.name = "query",
     .operands = "SQL",
     .summary = "Run one read-only SQL statement on the results",
     .options = {database_option(),
                 format_option({"text", "csv", "json"}),
                 {"time-limit", "SECONDS", "stop the query after this long (default: 10; 0: never)"}},
     .run = run_query,
     .example = "splitlab query \"SELECT method, status, iterations FROM results\""});

}  // namespace
}  // namespace splitlab
