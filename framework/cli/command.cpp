// Parses a command's arguments and writes its help, with Boost.Program_options.
#include "cli/command.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <sstream>

#include <splitlab/core/errors.hpp>
#include "protocol/resolve.hpp"
#include "runner/plugins/plugins.hpp"
#include "runner/processes/shell.hpp"

namespace splitlab {
namespace {

namespace po = boost::program_options;

constexpr const char* default_database = "results/results.db";

po::options_description options_of(const Command& command) {
  constexpr unsigned help_width = 100;
  po::options_description described("Options", help_width);
  for (const Option& option : command.options) {
    if (option.value.empty()) {
      described.add_options()(option.name.c_str(), option.help.c_str());
      continue;
    }
    auto* value = po::value<Names>()->value_name(option.value);
    if (option.takes == Option::Takes::words) value->multitoken();
    described.add_options()(option.name.c_str(), value, option.help.c_str());
  }
  described.add_options()("help,h", "show this help");
  return described;
}

std::string usage_of(const Command& command) {
  return fmt::format("splitlab {} {}{}[OPTION...]", command.name, command.operands,
                     command.operands.empty() ? "" : " ");
}

/// Throws InputError if there are fewer or more operands than the command's usage line allows.
void check_operands(const Command& command, const Names& given) {
  std::istringstream declared(command.operands);
  std::size_t count = 0;
  for (std::string word; declared >> word; ++count) {
    if (count >= given.size() && !word.starts_with('[')) {
      throw InputError("{} is missing; usage: {}", word, usage_of(command));
    }
    if (word.find("...") != word.npos) return;
  }
  if (given.size() > count) throw InputError("unexpected '{}'; usage: {}", given[count], usage_of(command));
}

std::vector<po::option> parsed_options(const Command& command, const Names& words) {
  const po::options_description described = options_of(command);
  constexpr int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(described).style(style).run().options;
  } catch (const po::unknown_option& error) {
    Names valid = {"--help"};
    for (const Option& option : command.options) valid.push_back("--" + option.name);
    const std::string typed = error.get_option_name();
    throw InputError("{}", unknown_name("option", typed.substr(0, typed.find('=')), valid));
  } catch (const po::error& error) {
    throw InputError("{}; see `splitlab {} --help`", error.what(), command.name);
  }
}

}  // namespace

Option database_option() {
  return {"db", "FILE", fmt::format("the results database (default: {})", default_database)};
}

Names Arguments::all(const std::string& option) const { return has(option) ? options.at(option) : Names(); }

std::string Arguments::text(const std::string& option, const std::string& fallback) const {
  return has(option) ? options.at(option).at(0) : fallback;
}

std::string Arguments::required(const std::string& option) const {
  if (!has(option)) throw InputError("the option --{} is required", option);
  return text(option);
}

std::string Arguments::choice(const std::string& option) const {
  const Names& valid = std::ranges::find(declared, option, &Option::name)->choices;
  return match_name("value of --" + option, text(option, valid.at(0)), valid);
}

double Arguments::number(const std::string& option, double fallback) const {
  return has(option) ? std::get<double>(param::real("--" + option, "").at_least(0).checked(text(option)))
                     : fallback;
}

std::int64_t Arguments::integer(const std::string& option, std::int64_t fallback, std::int64_t lowest,
                                std::int64_t highest) const {
  const auto parameter = param::integer("--" + option, "")
                             .at_least(static_cast<double>(lowest))
                             .at_most(static_cast<double>(highest));
  return has(option) ? std::get<std::int64_t>(parameter.checked(text(option))) : fallback;
}

std::filesystem::path Arguments::database() const { return text("db", default_database); }

Catalog Arguments::catalog() const { return load_catalog(all("plugin-path")); }

Registration::Registration(Command command) {
  command.options.push_back({"plugin-path", "DIR",
                             "also load the plugins in this folder; repeatable (also SPLITLAB_PLUGIN_PATH)",
                             Option::Takes::repeated});
  commands().emplace(command.name, command);
}

std::map<std::string, Command>& commands() {
  static std::map<std::string, Command> table;
  return table;
}

Arguments parse_arguments(const Command& command, const Names& words) {
  Arguments arguments{.command_line = "splitlab " + command.name + " " + shell_line(words),
                      .declared = command.options};
  for (const po::option& given : parsed_options(command, words)) {
    const std::string& name = given.string_key;
    const auto declared = std::ranges::find(command.options, name, &Option::name);
    if (arguments.has(name) && declared != command.options.end() &&
        declared->takes != Option::Takes::repeated) {
      throw InputError("the option --{} is given twice", name);
    }
    Names& values = name.empty() ? arguments.operands : arguments.options[name];
    values.insert(values.end(), given.value.begin(), given.value.end());
  }
  if (!arguments.has("help")) check_operands(command, arguments.operands);
  return arguments;
}

std::string help_of(const Command& command) {
  std::ostringstream help;
  help << "Usage: " << usage_of(command) << "\n\n" << command.summary << "\n\n" << options_of(command);
  if (!command.example.empty()) help << "\nExample:\n  " << command.example << '\n';
  return help.str();
}

Option component_option(Kind kind, const std::string& help) {
  return {std::string(name_of(kind)), "NAME [KEY=VALUE...]", help, Option::Takes::words};
}

Choice component_choice(const Arguments& arguments, const Catalog& catalog, Kind kind) {
  const std::string option(name_of(kind));
  return arguments.has(option) ? parse_choice(catalog, kind, arguments.all(option)) : Choice();
}

Option format_option(const Names& formats) {
  Names shown(formats.begin(), formats.end() - 1);
  shown.front() += " (the default)";
  return {
      .name = "format", .value = "FORMAT", .help = join(shown) + " or " + formats.back(), .choices = formats};
}

report::Format chosen_format(const Arguments& arguments) {
  const std::string name = arguments.choice("format");
  if (name == "markdown") return report::Format::markdown;
  if (name == "latex") return report::Format::latex;
  if (name == "json") return report::Format::json;
  return name == "csv" ? report::Format::csv : report::Format::text;
}

}  // namespace splitlab
