#include <algorithm>

#include <splitlab/core/errors.hpp>

#include "base/draft_file.hpp"
#include "base/mapped_file.hpp"
#include "cli/command.hpp"
#include "cli/installation.hpp"
#include "runner/console.hpp"
#include "runner/plugins/precedence.hpp"
#include "runner/processes/shell_words.hpp"
#include "runner/version.hpp"

namespace splitlab {
namespace {

using TextByName = std::map<std::string, std::string>;

void check_new_name(Kind kind, const std::string& name, const Catalog& catalog) {
  const std::string lower = lower_case(name);
  if (name.empty() || lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != lower.npos ||
      name[0] == '-') {
    throw InputError("'{}' cannot name a component: use Latin letters, digits, - and _, as in my-method",
                     name);
  }
  for (const Component& component : catalog.components) {
    if (component.kind != kind || lower_case(component.name) != lower) continue;
    if (!can_be_hidden(component)) {
      throw InputError("there is already a {} '{}', in {}; choose another name", name_of(kind),
                       component.name, component.library);
    }
    say(fmt::format("While it is on the plugin path, yours will hide the bundled {} '{}'.", name_of(kind),
                    component.name));
  }
}

/// A template with each @KEY@ replaced.
std::string filled_template(const std::string& file, const TextByName& values) {
  std::string text(MappedFile(data_folder() / "templates" / file).bytes());
  for (const auto& [key, value] : values) {
    const std::string mark = "@" + key + "@";
    for (auto at = text.find(mark); at != text.npos; at = text.find(mark, at + value.size()))
      text.replace(at, mark.size(), value);
  }
  return text;
}

void write_new_files(const std::filesystem::path& folder, const TextByName& files) {
  for (const auto& [name, text] : files) {
    if (std::filesystem::exists(std::filesystem::symlink_status(folder / name)))
      throw InputError("{} already exists; choose another folder with --dir", (folder / name).string());
  }
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure) throw InputError("cannot create {}: {}", folder.string(), failure.message());
  for (const auto& [name, text] : files) write_whole_file(folder / name, text);
}

int create_plugin(const Arguments& arguments) {
  const Kind kind = kind_named(arguments.operands[0]);
  const std::string& name = arguments.operands[1];
  check_new_name(kind, name, arguments.catalog());
  const std::string folder = arguments.text("dir", name), stem(name_of(kind));
  if (folder.empty()) throw InputError("--dir must name a folder");
  const TextByName values = {{"NAME", name}, {"PREFIX", installation_prefix()}, {"VERSION", version()}};
  if (arguments.has("python")) {
    write_new_files(folder, {{name + ".py", filled_template(stem + ".py", values)},
                             {name + ".toml", filled_template(stem + ".toml", values)}});
    fmt::print(
        "Created the {0} {1}. Edit {1}.py, or try it as it is:\n"
        "  cd {2}\n"
        "  splitlab check-plugin {1}.py\n"
        "  splitlab run {1}.toml --plugin-path .\n",
        stem, name, shell_line({folder}));
    return exit_done;
  }
  // The name is a CMake target's too.
  if (std::ranges::count(Names{"all", "clean", "help", "install", "preinstall"}, name) > 0)
    throw InputError("CMake reserves the name '{}'; choose another", name);
  write_new_files(folder, {{"CMakeLists.txt", filled_template("CMakeLists.txt.in", values)},
                           {name + ".cpp", filled_template(stem + ".cpp", values)},
                           {name + ".toml", filled_template(stem + ".toml", values)}});
  fmt::print(
      "Created the {0} {1}. Edit {1}.cpp, or try it as it is:\n"
      "  cd {2}\n"
      "  cmake -S . -B build && cmake --build build\n"
      "  splitlab check-plugin build/{1}.so\n"
      "  splitlab run {1}.toml --plugin-path build\n",
      stem, name, shell_line({folder}));
  return exit_done;
}

const Registration new_command(
    {.name = "new",
     .operands = "KIND NAME",
     .summary = "Start a plugin: a problem, splitting, strategy or solver of your own",
     .options = {{"dir", "DIR", "the folder to create (default: ./NAME)"},
                 {"python", "", "write it in Python, which needs no compiler"}},
     .run = create_plugin,
     .example = "splitlab new splitting hss"});

}  // namespace
}  // namespace splitlab
