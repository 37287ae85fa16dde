#pragma once

#include <filesystem>

#include "protocol/messages.hpp"

// What the runner must know about plugins that are written in Python.
namespace splitlab {

/// Whether a .py file seems, by its text, to use one of splitlab's decorators. This avoids starting an
/// interpreter for other scripts. The bridge checks the syntax tree before it runs anything.
bool may_be_python_plugin(const std::filesystem::path& file);

/// Returns the program to start for a task: the worker or, if the task has a Python plugin, a script that
/// finds the interpreter and then starts the worker.
std::filesystem::path worker_for(const Task& task);

/// Returns `export` lines that give a shell script the same Python interpreter and modules as this process
/// would get.
std::string python_exports();

}  // namespace splitlab
