#include "runner/plugins/python_plugins.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "runner/machine.hpp"
#include "runner/processes/shell.hpp"

namespace splitlab {
namespace {

struct LibrariesOfTask {
  Names operator()(const Request& request) const { return request.libraries; }
  Names operator()(const InspectTask& task) const { return {task.library}; }
  Names operator()(const BuildTask& /*task*/) const { return {}; }
  Names operator()(const auto& task) const { return task.request.libraries; }
};

}  // namespace

bool may_be_python_plugin(const std::filesystem::path& file) {
  bool names_splitlab = false, renames_kind = false, has_decorator = false, decorates_with_kind = false;
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    const auto has = [&](std::string_view text) { return line.find(text) != line.npos; };
    const auto first = line.find_first_not_of(" \t");
    const bool decorates = first != line.npos && line[first] == '@';
    names_splitlab = names_splitlab || has("splitlab");
    has_decorator = has_decorator || decorates;
    for (const Kind kind : all_kinds) {
      decorates_with_kind = decorates_with_kind || (decorates && has(name_of(kind)));
      renames_kind = renames_kind || has(std::string(name_of(kind)) + " as ");
    }
  }
  return names_splitlab && (decorates_with_kind || (has_decorator && renames_kind));
}

std::filesystem::path worker_for(const Task& task) {
  const auto is_python = [](const std::string& library) { return library.ends_with(".py"); };
  if (std::ranges::none_of(std::visit(LibrariesOfTask(), task), is_python)) return worker_path();
  const auto starter = private_folder() / "python" / "start-worker";
  // Without the bridge, the worker says what is missing.
  return std::filesystem::exists(starter) ? starter : worker_path();
}

std::string python_exports() {
  std::string lines;
  for (const std::string name : {"SPLITLAB_PYTHON", "VIRTUAL_ENV", "CONDA_PREFIX", "PYTHONPATH"}) {
    if (const char* value = std::getenv(name.c_str()))
      lines += "export " + name + "=" + shell_line({value}) + "\n";
  }
  return lines;
}

}  // namespace splitlab
