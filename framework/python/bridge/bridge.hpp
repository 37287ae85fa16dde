#pragma once

#include "python/bridge/calls.hpp"

// The bridge runs Python plugins inside a worker. interpreter.cpp starts Python and imports a plugin's file.
// description.cpp and components.cpp turn each class or function that the file declares into a C++ component,
// and host_objects.cpp lets Python use the host's objects. Call these functions under the interpreter's lock.
namespace splitlab::python {

/// The summary, parameters and requirements of a component, from the Declaration that its decorator made.
Description description_of(py::handle declaration);

/// The registry's entry for that component. Its factories build C++ objects that forward each call to an
/// adapter in `_plugins/adapters.py`.
Registration registration_of(const py::object& declaration);

/// Makes the host's objects, such as Problem and Monitor, known to Python. Call it once.
void bind_host_objects();

}  // namespace splitlab::python
