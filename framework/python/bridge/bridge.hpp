#pragma once

#include <splitlab/registry.hpp>

#include "python/bridge/calls.hpp"

namespace splitlab::python {

/// What a decorator declared. Call it under the interpreter's lock.
Description description_of(py::handle declaration);

/// The same with the factories, whose components forward to `_plugins/adapters.py`.
Registration registration_of(const py::object& declaration);

/// Makes the host's objects, such as Problem and Monitor, known to Python. Call it once.
void bind_host_objects();

}  // namespace splitlab::python
