#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "protocol/request.hpp"
#include "report/tables/text_table.hpp"

// A command is one file that holds a function and its registration:
//     const Registration table_command({.name = "table", .operands = "FILE", .summary = "...",
//                                       .options = {database_option()}, .run = print_table});
// The function returns the exit code, or throws InputError for code 2.
namespace splitlab {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_bad_input = 2;

struct Option {
  /// Whether the option takes one value, may be repeated, or takes all the words up to the next option.
  enum class Takes { one, repeated, words };

  /// The option's name, without the dashes.
  std::string name;
  /// What the help calls the option's value, such as FILE; empty for a flag.
  std::string value;
  std::string help;
  Takes takes = Takes::one;
  /// The valid values, if `Arguments::choice` reads the option. The first is the default.
  Names choices;
};

/// Declares `--db FILE`, which `Arguments::database` reads.
Option database_option();

/// A parsed command line. The accessors throw InputError for a bad value.
struct Arguments {
  Names operands;
  std::map<std::string, Names> options;
  /// The whole command line, quoted for a shell.
  std::string command_line;
  /// The options that the command declares.
  const std::vector<Option>& declared;

  bool has(const std::string& option) const { return options.contains(option); }
  /// Every value given for the option.
  Names all(const std::string& option) const;
  std::string text(const std::string& option, const std::string& fallback = "") const;
  std::string required(const std::string& option) const;
  std::string choice(const std::string& option) const;
  /// Returns the option's value, which must not be negative.
  double number(const std::string& option, double fallback) const;
  std::int64_t integer(const std::string& option, std::int64_t fallback, std::int64_t lowest,
                       std::int64_t highest = std::numeric_limits<std::int64_t>::max()) const;
  std::filesystem::path database() const;
  /// Loads the bundled plugins, and those of --plugin-path and SPLITLAB_PLUGIN_PATH.
  Catalog catalog() const;
};

/// Declares `--problem NAME [KEY=VALUE...]`, or the like for another kind.
Option component_option(Kind kind, const std::string& help);

/// Returns the component that this option names, with its settings. The name is empty if the option is
/// absent.
Choice component_choice(const Arguments& arguments, const Catalog& catalog, Kind kind);

/// Declares `--format FORMAT`, which takes one of `formats`. The first is the default.
Option format_option(const Names& formats);

report::Format chosen_format(const Arguments& arguments);

struct Command {
  std::string name;
  /// The operands as the usage line shows them: "OLD NEW", "FILE...", "[FILE...]", "[KIND]". Their number is
  /// checked against this text.
  std::string operands;
  /// One line for the list of commands. An internal command has none, and is not listed.
  std::string summary;
  /// The command's own options. Every command also takes --help and --plugin-path.
  std::vector<Option> options;
  int (*run)(const Arguments&) = nullptr;
  /// A command line that is shown at the end of the help.
  std::string example;
};

/// A global object of this type adds its command to `commands()` before `main` starts. `main` then finds the
/// command by name, parses its arguments and calls its `run`.
struct Registration {
  explicit Registration(Command command);
};

/// All the registered commands, by name.
std::map<std::string, Command>& commands();

/// Parses the words that follow the command's name.
Arguments parse_arguments(const Command& command, const Names& words);
std::string help_of(const Command& command);

}  // namespace splitlab
