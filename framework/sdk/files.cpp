// The SDK's functions for reading matrices and vectors. They forward to the readers' library, which is loaded
// on first use from the folder that holds libsplitlab.so.
#include <dlfcn.h>

#include <stdexcept>

#include "readers/readers.hpp"

namespace splitlab {
namespace {

const Readers& load_readers() {
  Dl_info own_library{};
  dladdr(reinterpret_cast<void*>(&load_readers), &own_library);
  const auto file = std::filesystem::path(own_library.dli_fname).replace_filename("libsplitlab-readers.so");
  void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  const void* found = library != nullptr ? dlsym(library, "splitlab_readers") : nullptr;
  if (found == nullptr)
    throw std::runtime_error(std::string("the readers of matrix files cannot be loaded: ") + dlerror());
  return *static_cast<const Readers*>(found);
}

}  // namespace

const Readers& readers() {
  static const Readers& loaded = load_readers();
  return loaded;
}

AnyMatrix read_matrix(const std::filesystem::path& file) {
  return readers().open(file)->whole_matrix("", "", false);
}

AnyVector read_vector(const std::filesystem::path& file) {
  return readers().open(file)->default_vector(false);
}

template <class T>
Sparse<T> read_matrix_as(const std::filesystem::path& file) {
  AnyMatrix matrix = readers().open(file)->whole_matrix("", "", !is_complex<T>);
  if constexpr (is_complex<T>) {
    if (const auto* real = std::get_if<Sparse<double>>(&matrix)) return to_complex(*real);
  }
  return std::get<Sparse<T>>(std::move(matrix));
}

template <class T>
Vector<T> read_vector_as(const std::filesystem::path& file) {
  AnyVector vector = readers().open(file)->default_vector(!is_complex<T>);
  if (const auto* real = std::get_if<Vector<double>>(&vector); real != nullptr && is_complex<T>)
    return arma::conv_to<Vector<T>>::from(*real);
  return std::get<Vector<T>>(std::move(vector));
}

template Sparse<double> read_matrix_as(const std::filesystem::path&);
template Sparse<Complex> read_matrix_as(const std::filesystem::path&);
template Vector<double> read_vector_as(const std::filesystem::path&);
template Vector<Complex> read_vector_as(const std::filesystem::path&);

MatrixFile::MatrixFile(const std::filesystem::path& file) : contents_(readers().open(file)) {}

MatrixFile::~MatrixFile() = default;

bool MatrixFile::holds(const std::string& variable) const { return contents_->holds(variable); }

AnyMatrix MatrixFile::matrix(const std::string& variable) const {
  return contents_->whole_matrix(variable, "variable", false);
}

AnyMatrix MatrixFile::matrix(const std::string& variable, const std::string& symmetry) const {
  return contents_->matrix(variable, symmetry);
}

std::string MatrixFile::rhs_of(const std::string& variable) const { return contents_->rhs_of(variable); }

AnyVector MatrixFile::rhs(const std::string& variable, std::optional<std::int64_t> column) const {
  return contents_->rhs(variable, column);
}

AnyArray MatrixFile::rhs_columns(const std::string& variable) const {
  return contents_->rhs_columns(variable);
}

AnyArray MatrixFile::array(const std::string& name) const { return contents_->array(name); }

}  // namespace splitlab
