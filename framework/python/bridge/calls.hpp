#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>

#include <splitlab/registry.hpp>

// Passes calls, exceptions and arrays between C++ and Python. The interpreter's lock is released whenever C++
// runs, because a C++ component may apply nested Python components on several threads.
namespace splitlab::python {

namespace py = pybind11;

/// Looks up a function of the module `splitlab._plugins.bridge`.
inline py::object bridge_function(const char* name) {
  return py::module_::import("splitlab._plugins.bridge").attr(name);
}

/// Throws the C++ exception that corresponds to a Python exception. Its message names the plugin's line from
/// the traceback, or `location` if the traceback has no such line.
[[noreturn]] inline void throw_in_host(const py::error_already_set& error, const std::string& location) {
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

/// Raises the Python exception that corresponds to a C++ exception; pybind11 calls it. If the plugin does not
/// catch the exception, throw_in_host restores its status and message.
inline void raise_in_python(std::exception_ptr thrown) {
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

/// Runs `work` under the interpreter's lock, and turns its Python exceptions into C++ ones. `work` may return
/// a Python object only inside a SharedObject.
template <class Work>
auto in_python(const std::string& location, Work work) {
  const py::gil_scoped_acquire lock;
  try {
    return work();
  } catch (const py::error_already_set& error) {
    throw_in_host(error, location);
  }
}

/// A reference to a Python object that C++ may copy and destroy without holding the lock. None counts as
/// empty.
class SharedObject {
 public:
  SharedObject() = default;
  explicit SharedObject(py::object object) {
    if (!object.is_none()) object_.reset(object.release().ptr(), drop);
  }
  explicit operator bool() const { return object_ != nullptr; }
  py::handle operator*() const { return object_.get(); }

 private:
  static void drop(PyObject* object) {
    const PyGILState_STATE lock = PyGILState_Ensure();
    Py_DECREF(object);
    PyGILState_Release(lock);
  }

  std::shared_ptr<PyObject> object_;
};

/// A read-only view of a container's memory, which must not be handed to a plugin's own code. Arrays pass as
/// plain buffers, not through NumPy's C interface, so that the bridge works with any version of NumPy.
template <class Container>
py::memoryview view_of(const Container& x) {
  static const char nothing = 0;
  const void* data = x.empty() ? &nothing : static_cast<const void*>(&*x.begin());
  return py::memoryview::from_memory(data, static_cast<py::ssize_t>(x.size() * sizeof *x.begin()));
}

/// A copy of a container's entries. Plugins get only copies, because LAPACK's wrappers write to an array even
/// if it is marked read-only, and because a view that a plugin has kept cannot be taken back.
template <class Container>
py::bytes bytes_of(const Container& x) {
  PyObject* copy = PyBytes_FromObject(view_of(x).ptr());
  if (copy == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::bytes>(copy);
}

/// The entries of a contiguous array of T. They are valid for as long as the array exists.
template <class T>
std::span<T> entries_of(py::handle array) {
  Py_buffer buffer;
  if (PyObject_GetBuffer(array.ptr(), &buffer, PyBUF_SIMPLE) != 0) throw py::error_already_set();
  const std::span<T> entries(static_cast<T*>(buffer.buf), static_cast<std::size_t>(buffer.len) / sizeof(T));
  PyBuffer_Release(&buffer);
  return entries;
}

/// A vector that uses the array's memory, without a copy.
template <class T>
Vector<T> vector_in(py::handle array) {
  const std::span<T> entries = entries_of<T>(array);
  return {entries.data(), entries.size(), /*copy_aux_mem=*/false, /*strict=*/true};
}

template <class T>
Vector<T> copy_of(py::handle array) {
  const std::span<T> entries = entries_of<T>(array);
  return Vector<T>(entries.data(), entries.size());
}

/// Copies a sparse matrix from the tuple that `csr_arrays` in `_plugins/nested.py` makes.
template <class T>
Sparse<T> sparse_from(const py::tuple& arrays) {
  const auto starts = entries_of<Index>(arrays[1]), indices = entries_of<Index>(arrays[2]);
  const auto values = entries_of<T>(arrays[3]);
  return {arrays[0].cast<std::size_t>(),
          {starts.begin(), starts.end()},
          {indices.begin(), indices.end()},
          {values.begin(), values.end()}};
}

}  // namespace splitlab::python
