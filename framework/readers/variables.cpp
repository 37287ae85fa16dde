#include "readers/variables.hpp"

#include <algorithm>
#include <limits>
#include <optional>

#include <splitlab/core/names.hpp>

#include "base/text_file.hpp"
#include "readers/formats/formats.hpp"
#include "readers/number_lines.hpp"

namespace splitlab {
namespace {

constexpr int deepest_packing = 4;

[[noreturn]] void refuse_unknown_format(const Source& source) {
  const std::string_view bytes = source.bytes;
  std::string found = fmt::format("it begins '{}'", excerpt(bytes.substr(0, bytes.find('\n'))));
  if (bytes.size() > 1 && bytes[0] == '\x80' && bytes[1] >= 2 && bytes[1] <= 5)
    found = "it is a pickled object, which could run code";
  if (bytes.starts_with("\x89HDF") || bytes.starts_with("Octave-1-"))
    found = "it is plain HDF5 or Octave's binary; in Octave, use save -v7";
  source.fail(
      "not a Matrix Market file, nor of another format that is read ({}). The formats are Matrix Market, "
      "Harwell-Boeing and Rutherford-Boeing, MATLAB 5 to 7.3, SciPy's .npz, NumPy's .npy, PETSc binary, "
      "Octave's text, `i j value` lines and dense rows (CSV); also in gzip, bzip2, xz, zstd, tar or zip",
      found);
}

/// None for binary data.
std::optional<Source> as_text(Source source) {
  std::string storage;
  try {
    const auto text =
        decode_text(source.bytes, source.name, std::numeric_limits<std::size_t>::max(), storage);
    const std::size_t mark = storage.size() - text.size();
    source.bytes = storage.empty() ? text : source.unpacked->keep(std::move(storage)).substr(mark);
  } catch (const InputError&) {
    if (source.bytes.starts_with("\xff\xfe") || source.bytes.starts_with("\xfe\xff")) throw;
    return std::nullopt;
  }
  return source;
}

Variables variables_by_content(const Source& source, bool declared_only) {
  const auto unless_empty = [&](Variables variables) {
    if (variables.empty() && !declared_only) source.fail("the file holds no matrix or vector of numbers");
    return variables;
  };
  const std::string_view bytes = source.bytes;
  if (is_gzip(bytes)) {
    return variables_by_content(
        source.inner(source.name, inflated(bytes, source.name, source.unpacked->limit)), declared_only);
  }
  if (is_compressed(bytes)) return variables_by_content(decompressed(source), declared_only);
  if (is_archive(bytes)) return unless_empty(archive_variables(source));
  if (is_numpy(bytes)) return numpy_variables(source);
  if (is_petsc(bytes)) return unless_empty(petsc_variables(source));
  if (is_matlab(bytes)) return unless_empty(matlab_variables(source));
  if (const auto text = as_text(source)) {
    if (is_matrix_market(text->bytes)) return matrix_market_variables(*text);
    if (is_octave(text->bytes)) return unless_empty(octave_variables(*text));
    if (is_harwell_boeing(text->bytes)) return harwell_boeing_variables(*text);
    if (!declared_only && is_table(text->bytes)) return table_variables(*text);
  }
  if (!declared_only) refuse_unknown_format(source);
  return {};
}

template <class Test>
const Variable* only_variable(const Variables& variables, Test test) {
  return std::ranges::count_if(variables, test) == 1 ? &*std::ranges::find_if(variables, test) : nullptr;
}

const Variable* variable_named(const Variables& variables, const std::string& name) {
  const auto found = std::ranges::find(variables, name, &Variable::name);
  return found == variables.end() ? nullptr : &*found;
}

const Variable* obvious_matrix(const Variables& variables) {
  if (variables.size() == 1) return variables.data();
  if (const Variable* main = only_variable(variables, [](const Variable& v) { return v.is_main; }))
    return main;
  if (const Variable* a = variable_named(variables, "A")) return a;
  return only_variable(variables, [](const Variable& v) { return !v.is_vector; });
}

const Variable* obvious_vector(const Variables& variables) {
  if (variables.size() == 1) return variables.data();
  const Variable* matrix = obvious_matrix(variables);
  if (matrix != nullptr && !matrix->rhs.empty()) return variable_named(variables, matrix->rhs);
  return only_variable(variables, [](const Variable& v) { return v.is_vector; });
}

const Variable& named_or(const Variable* obvious, std::string_view what, const Variables& variables,
                         const std::string& file, const std::string& name, std::string_view parameter) {
  if (const Variable* chosen = name.empty() ? obvious : variable_named(variables, name)) return *chosen;
  constexpr std::size_t most_listed = 30;
  Names listed;
  for (const Variable& variable : variables) {
    if (listed.size() == most_listed) {
      listed.push_back(fmt::format("and {} more", variables.size() - most_listed));
      break;
    }
    listed.push_back(fmt::format("{} ({})", excerpt(variable.name), variable.description));
  }
  if (!name.empty()) throw InputError("{}: there is no variable '{}'; it holds {}", file, name, join(listed));
  throw InputError("{}: it is ambiguous which {} is meant: {}; {}", file, what, join(listed),
                   parameter.empty() ? "save that one alone, as a Matrix Market file for instance"
                                     : fmt::format("choose one with {}=NAME", parameter));
}

}  // namespace

Variable variable_of_size(std::string name, double rows, double columns, std::function<Triplets()> read) {
  return {.name = std::move(name),
          .description = fmt::format("{} x {}", rows, columns),
          .is_vector = rows <= 1 || columns <= 1,
          .read = std::move(read)};
}

Source Source::inner(std::string inner_name, std::string inner_bytes) const {
  if (depth == deepest_packing) fail("it is packed over the limit of {} layers", deepest_packing);
  return {std::move(inner_name), unpacked->keep(std::move(inner_bytes)), unpacked, depth + 1};
}

Variables variables_in(const Source& source) { return variables_by_content(source, false); }

Variables declared_variables_in(const Source& source) { return variables_by_content(source, true); }

const Variable& choose_matrix(const Variables& variables, const std::string& file, const std::string& name,
                              std::string_view parameter) {
  return named_or(obvious_matrix(variables), "matrix", variables, file, name, parameter);
}

const Variable& choose_vector(const Variables& variables, const std::string& file, const std::string& name,
                              std::string_view parameter) {
  return named_or(obvious_vector(variables), "vector", variables, file, name, parameter);
}

}  // namespace splitlab
