#include "readers/formats/hdf5_object.hpp"

#include <dlfcn.h>
#include <hdf5.h>

#include <atomic>
#include <filesystem>

namespace splitlab {
namespace {

void* hdf5_symbol(const char* name) {
  static void* const library = [] {
    const std::filesystem::path built_with = SPLITLAB_HDF5_LIBRARY;
    for (const std::filesystem::path& path : {built_with, built_with.filename()}) {
      if (void* loaded = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) return loaded;
    }
    throw InputError("MATLAB 7.3 files need the library HDF5: {}", dlerror());
  }();
  void* address = dlsym(library, name);
  if (address == nullptr) throw InputError("the library HDF5 lacks {}", name);
  return address;
}

}  // namespace

/// Looks up a function or a variable of the HDF5 library at run time.
#define HDF5(name) (*reinterpret_cast<decltype(&(name))>(hdf5_symbol(#name)))

Hdf5Object::Hdf5Object(const Source& file) : file_(file) {
  checked(HDF5(H5open)());
  HDF5(H5Eset_auto2)(H5E_DEFAULT, nullptr, nullptr);
  // The file is opened as an image in memory, since it may have been inside an archive.
  const Handle access = handle_of(HDF5(H5Pcreate)(HDF5(H5P_CLS_FILE_ACCESS_ID_g)));
  checked(HDF5(H5Pset_fapl_core)(*access, 1, false));
  checked(HDF5(H5Pset_file_image)(*access, const_cast<char*>(file.bytes.data()), file.bytes.size()));
  // Each image needs a name of its own that is not a real file's: HDF5 takes two images of one name for the
  // same file, and refuses the name of a file that exists.
  static std::atomic<int> images;
  constexpr unsigned read_only = 0;
  const Handle opened =
      handle_of(HDF5(H5Fopen)(fmt::format("/dev/null/{}", ++images).c_str(), read_only, *access));
  handle_ = handle_of(HDF5(H5Oopen)(*opened, "/", H5P_DEFAULT));
}

std::int64_t Hdf5Object::checked(std::int64_t result) const {
  if (result < 0) file_.fail("its HDF5 data is damaged or cut short");
  return result;
}

Hdf5Object::Handle Hdf5Object::handle_of(std::int64_t id) const {
  return {new std::int64_t(checked(id)), [release = &HDF5(H5Idec_ref)](const std::int64_t* held) {
            release(*held);
            delete held;
          }};
}

bool Hdf5Object::is_group() const { return HDF5(H5Iget_type)(*handle_) == H5I_GROUP; }

std::vector<std::string> Hdf5Object::members() const {
  H5G_info_t group{};
  checked(HDF5(H5Gget_info)(*handle_, &group));
  std::vector<std::string> names;
  for (hsize_t k = 0; k < group.nlinks; ++k) {
    std::array<char, 256> name{};
    checked(HDF5(H5Lget_name_by_idx)(*handle_, ".", H5_INDEX_NAME, H5_ITER_INC, k, name.data(), name.size(),
                                     H5P_DEFAULT));
    const bool is_link = HDF5(H5Lget_val)(*handle_, name.data(), nullptr, 0, H5P_DEFAULT) >= 0;
    if (!is_link) names.emplace_back(name.data());
  }
  return names;
}

Hdf5Object Hdf5Object::member(const std::string& name) const {
  return {file_, handle_of(HDF5(H5Oopen)(*handle_, name.c_str(), H5P_DEFAULT))};
}

Hdf5Object::Handle Hdf5Object::single_attribute(const char* name) const {
  if (checked(HDF5(H5Aexists)(*handle_, name)) == 0) return nullptr;
  const Handle attribute = handle_of(HDF5(H5Aopen)(*handle_, name, H5P_DEFAULT));
  const Handle space = handle_of(HDF5(H5Aget_space)(*attribute));
  return HDF5(H5Sget_simple_extent_npoints)(*space) == 1 ? attribute : nullptr;
}

std::string Hdf5Object::text_attribute(const char* name) const {
  const Handle attribute = single_attribute(name);
  if (!attribute) return "";
  const Handle type = handle_of(HDF5(H5Aget_type)(*attribute));
  if (HDF5(H5Tis_variable_str)(*type) > 0) {
    char* text = nullptr;
    checked(HDF5(H5Aread)(*attribute, *type, static_cast<void*>(&text)));
    const std::unique_ptr<char, herr_t (*)(void*)> owner(text, HDF5(H5free_memory));
    return text != nullptr ? text : "";
  }
  std::array<char, 256> text{};
  if (HDF5(H5Tget_class)(*type) != H5T_STRING || HDF5(H5Tget_size)(*type) >= text.size()) return "";
  checked(HDF5(H5Aread)(*attribute, *type, text.data()));
  return text.data();
}

std::optional<double> Hdf5Object::number_attribute(const char* name) const {
  const Handle attribute = single_attribute(name);
  if (!attribute) return std::nullopt;
  double number = 0;
  checked(HDF5(H5Aread)(*attribute, HDF5(H5T_NATIVE_DOUBLE_g), &number));
  return number;
}

std::vector<double> Hdf5Object::sizes() const {
  const Handle space = handle_of(HDF5(H5Dget_space)(*handle_));
  std::vector<hsize_t> sizes(checked(HDF5(H5Sget_simple_extent_ndims)(*space)));
  checked(HDF5(H5Sget_simple_extent_dims)(*space, sizes.data(), nullptr));
  return {sizes.begin(), sizes.end()};
}

BinaryArray Hdf5Object::numbers() const {
  const Handle stored = handle_of(HDF5(H5Dget_type)(*handle_));
  const Handle pair = handle_of(HDF5(H5Tcreate)(H5T_COMPOUND, 2 * sizeof(double)));
  BinaryArray array;
  hid_t type = HDF5(H5T_NATIVE_DOUBLE_g);
  if (const H5T_class_t kind = HDF5(H5Tget_class)(*stored); kind == H5T_COMPOUND) {
    for (const std::size_t part : {0, 1}) {
      const char* const name = part == 0 ? "real" : "imag";
      checked(HDF5(H5Tget_member_index)(*stored, name));
      checked(HDF5(H5Tinsert)(*pair, name, part * sizeof(double), type));
    }
    type = *pair;
    array = {BinaryArray::Kind::complex, 2 * sizeof(double)};
  } else if (kind == H5T_INTEGER) {
    type = HDF5(H5T_NATIVE_INT64_g);
    array.kind = BinaryArray::Kind::signed_integer;
  }
  auto size = static_cast<double>(array.width);
  for (const double axis : sizes()) size *= axis;
  file_.unpacked->limit.allow_for_array(file_.name, size);
  file_.unpacked->limit.count_unpacked(file_.name, size);
  std::string bytes(static_cast<std::size_t>(size), '\0');
  if (!bytes.empty()) checked(HDF5(H5Dread)(*handle_, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()));
  array.bytes = file_.unpacked->keep(std::move(bytes));
  return array;
}

#undef HDF5

}  // namespace splitlab
