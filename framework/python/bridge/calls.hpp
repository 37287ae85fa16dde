#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <span>
#include <string>
#include <utility>

#include <splitlab/linalg/sparse.hpp>

// Calls across the border. The interpreter's lock is free whenever C++ runs, since a component may apply
// those inside it on several threads.
namespace splitlab::python {

namespace py = pybind11;

/// A function of the module `splitlab._plugins.bridge`.
py::object bridge_function(const char* name);

/// Throws what a C++ component would have. `place` stands in if no line of a plugin's is in the traceback.
[[noreturn]] void throw_in_host(const py::error_already_set& error, const std::string& place);

/// The reverse, for pybind11: the host's exception passes through Python code and comes out as it went in.
void raise_in_python(std::exception_ptr thrown);

/// Runs `work` under the interpreter's lock. No Python object may leave it, but inside a Held.
template <class Work>
auto in_python(const std::string& place, Work work) {
  const py::gil_scoped_acquire lock;
  try {
    return work();
  } catch (const py::error_already_set& error) {
    throw_in_host(error, place);
  }
}

/// A Python object that C++ may copy and drop without the lock.
class Held {
 public:
  Held() = default;
  explicit Held(py::object object) {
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

/// A read-only view of a vector's memory, which must not reach a plugin's code. NumPy's own C interface is
/// not used, so any version of it serves.
template <class Container>
py::memoryview view_of(const Container& x) {
  static const char nothing = 0;
  const void* data = x.empty() ? &nothing : static_cast<const void*>(&*x.begin());
  return py::memoryview::from_memory(data, static_cast<py::ssize_t>(x.size() * sizeof *x.begin()));
}

/// What a plugin gets of a vector is a copy. LAPACK's wrappers write to an array even if it is marked
/// read-only, and NumPy cannot take back a view that a plugin has kept.
template <class Container>
py::bytes bytes_of(const Container& x) {
  PyObject* copy = PyBytes_FromObject(view_of(x).ptr());
  if (copy == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::bytes>(copy);
}

/// The entries of a contiguous array of T, for as long as the array lives.
template <class T>
std::span<T> entries_of(py::handle array) {
  Py_buffer buffer;
  if (PyObject_GetBuffer(array.ptr(), &buffer, PyBUF_SIMPLE) != 0) throw py::error_already_set();
  const std::span<T> entries(static_cast<T*>(buffer.buf), static_cast<std::size_t>(buffer.len) / sizeof(T));
  PyBuffer_Release(&buffer);
  return entries;
}

/// A vector in the array's own memory.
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

/// From the tuple that `csr_arrays` makes.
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
