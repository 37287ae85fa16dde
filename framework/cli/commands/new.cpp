// `splitlab new` writes a working plugin and its experiment from the files in cli/templates.
#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include <splitlab/core/errors.hpp>
#include "base/draft_file.hpp"
#include "base/mapped_file.hpp"
#include "cli/command.hpp"
#include "cli/installation.hpp"
#include "runner/console.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/precedence.hpp"
#include "runner/processes/shell.hpp"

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

/// Returns the text of a template file, with each @KEY@ replaced by its value.
std::string filled_template(const std::string& file, const TextByName& values) {
  std::string text(MappedFile(data_folder() / "templates" / file).bytes());
  for (const auto& [key, value] : values) boost::replace_all(text, "@" + key + "@", value);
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
  TextByName files = {{name + ".toml", filled_template(stem + ".toml", values)}};
  const bool is_python = arguments.has("python");
  const std::string extension = is_python ? ".py" : ".cpp";
  files[name + extension] = filled_template(stem + extension, values);
  if (!is_python) {
    // The component's name is also that of its CMake target.
    if (std::ranges::count(Names{"all", "clean", "help", "install", "preinstall"}, name) > 0)
      throw InputError("CMake reserves the name '{}'; choose another", name);
    files["CMakeLists.txt"] = filled_template("CMakeLists.txt.in", values);
  }
  write_new_files(folder, files);
  fmt::print("Created the {} {}. Edit {}, or try it as it is:\n  cd {}\n", stem, name, name + extension,
             shell_line({folder}));
  if (!is_python) fmt::print("  cmake -S . -B build && cmake --build build\n");
  fmt::print("  splitlab check-plugin {}\n", is_python ? name + ".py" : "build/" + name + ".so");
  fmt::print("  splitlab run {}.toml --plugin-path {}\n", name, is_python ? "." : "build");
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
