
#include "host/loading/python_plugins.hpp"
#include "python/bridge/bridge.hpp"

// The bridge's entry point, which the worker calls for each Python plugin file. The first call starts the
// interpreter.
namespace splitlab::python {
namespace {

void require_success(const PyStatus& status, const PythonHost& host) {
  if (PyStatus_Exception(status) == 0) return;
  throw InputError("{} does not start: {}", host.interpreter,
                   status.err_msg != nullptr ? status.err_msg : "");
}

/// Starts Python as if this process were the program `host.interpreter`, so that it finds the packages of
/// that program's environment. The interpreter is never stopped.
void start_interpreter(const PythonHost& host) {
  PyPreConfig first;
  PyPreConfig_InitPythonConfig(&first);
  first.configure_locale = 0;
  first.utf8_mode = 1;
  require_success(Py_PreInitialize(&first), host);
  PyConfig config;
  PyConfig_InitPythonConfig(&config);
  config.install_signal_handlers = 0;
  // Output is unbuffered, because a worker is ended by a signal and would never flush it.
  config.buffered_stdio = 0;
  config.configure_c_stdio = 0;
  require_success(PyConfig_SetBytesString(&config, &config.program_name, host.interpreter.c_str()), host);
  const PyStatus status = Py_InitializeFromConfig(&config);
  PyConfig_Clear(&config);
  require_success(status, host);
}

/// Imports the package `splitlab` that was built with this bridge, even if the environment has another
/// version.
void import_package(const PythonHost& host) {
  const py::module_ util = py::module_::import("importlib.util");
  const py::object spec = util.attr("spec_from_file_location")("splitlab", host.package + "/__init__.py");
  const py::object package = util.attr("module_from_spec")(spec);
  py::module_::import("sys").attr("modules")["splitlab"] = package;
  spec.attr("loader").attr("exec_module")(package);
  bridge_function("start")(py::cpp_function(host.note_file));
}

/// Starts Python and imports the package. Returns the reason why that failed, or an empty string on success.
std::string start(const PythonHost& host) {
  std::string refusal;
  try {
    start_interpreter(host);
  } catch (const InputError& error) {
    return error.what();
  }
  try {
    bind_host_objects();
    import_package(host);
  } catch (const py::error_already_set& error) {
    refusal = fmt::format(
        "{} cannot import the package splitlab, which needs NumPy: {}; install it there, or name "
        "another interpreter in SPLITLAB_PYTHON",
        host.interpreter, std::string(py::str(error.value())));
  }
  PyEval_SaveThread();
  return refusal;
}

}  // namespace

extern "C" [[gnu::visibility("default")]] void splitlab_load_python(const PythonHost& host,
                                                                    const std::string& file,
                                                                    std::vector<Registration>& components) {
  static const std::string refusal = start(host);
  if (!refusal.empty()) throw InputError("{}", refusal);
  in_python("", [&] {
    for (const py::handle declaration : py::list(bridge_function("load")(file)))
      components.push_back(registration_of(py::reinterpret_borrow<py::object>(declaration)));
  });
}

}  // namespace splitlab::python
