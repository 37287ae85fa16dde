#pragma once

// The host's objects as Python sees them, each as a Loan. `_plugins/host.py` wraps them, and checks the
// arrays that it passes.
namespace splitlab::python {

/// Call it once, under the interpreter's lock.
void bind_host_objects();

}  // namespace splitlab::python
