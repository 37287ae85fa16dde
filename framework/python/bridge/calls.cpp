#include "python/bridge/calls.hpp"

#include <splitlab/core/errors.hpp>

namespace splitlab::python {

py::object bridge_function(const char* name) {
  return py::module_::import("splitlab._plugins.bridge").attr(name);
}

void throw_in_host(const py::error_already_set& error, const std::string& location) {
  const py::object trace = error.trace() ? error.trace() : py::none();
  const py::tuple ending = bridge_function("ending_of")(error.value(), trace, location);
  const auto name = ending[0].cast<std::string>();
  const auto message = ending[1].attr("encode")("utf-8", "backslashreplace").cast<std::string>();
  if (name == "input") throw InputError("{}", message);
  const Status status = status_named(name).value_or(Status::error);
  if (status == Status::unsupported) throw Unsupported("{}", message);
  if (status == Status::breakdown) throw Breakdown("{}", message);
  if (status == Status::error) throw std::runtime_error(message);
  throw Failure(status, message);
}

void raise_in_python(std::exception_ptr thrown) {
  const auto raise = [](std::string_view status, const std::exception& error) {
    const py::object exception = bridge_function("exception_for")(status, error.what());
    PyErr_SetObject(py::type::handle_of(exception).ptr(), exception.ptr());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    raise("input", error);
  } catch (const Failure& failure) {
    raise(name_of(failure.status()), failure);
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const std::runtime_error& error) {
    raise(name_of(Status::error), error);
  }
}

}  // namespace splitlab::python
