#pragma once

#include <filesystem>

#include "protocol/messages.hpp"

namespace splitlab {

/// Whether a .py file seems, by its text, to use one of splitlab's decorators. This spares other scripts an
/// interpreter; the bridge makes sure by the syntax before it runs anything.
bool may_be_python_plugin(const std::filesystem::path& file);

/// The worker or, for a task with a Python plugin, the script that prepares the way for one.
std::filesystem::path worker_for(const Task& task);

/// Lines of shell that give a script the interpreter and the modules which this process would get.
std::string python_exports();

}  // namespace splitlab
