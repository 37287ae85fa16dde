// Recognises the format of a file by its content, and holds the rules by which a variable is chosen.
#include "readers/variables.hpp"

#include <algorithm>
#include <limits>

#include "base/text_file.hpp"
#include "readers/formats/numpy.hpp"

namespace splitlab {
namespace {

constexpr int max_packing_depth = 4;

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
      "PETSc's text views, Octave's text, hypre's IJ text, `i j value` lines, also as CHOLMOD, deal.II and "
      "Abaqus write them, and dense rows (CSV); also in gzip, bzip2, xz, zstd, tar or zip",
      found);
}

/// Decodes the bytes as UTF-8 or UTF-16 text. The result is empty for binary data.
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

/// Removes all layers of compression.
Source uncompressed(Source source) {
  while (is_gzip(source.bytes) || is_compressed(source.bytes)) {
    if (!is_gzip(source.bytes)) {
      source = decompressed(source);
      continue;
    }
    expect_numpy_array(source, Inflater(source.bytes, source.name).read(array_header_bytes));
    source = source.inner(source.name, inflated(source.bytes, source.name, source.unpacked->limit));
  }
  return source;
}

Variables in_format(std::string_view format, Variables variables) {
  for (Variable& variable : variables) variable.format = format;
  return variables;
}

/// Lists the variables if the content is in one of the binary formats.
std::optional<Variables> binary_variables(const Source& source) {
  if (is_archive(source.bytes)) return archive_variables(source);
  if (is_numpy(source.bytes)) return Variables{numpy_variable({source})};
  if (is_petsc(source.bytes)) return in_format("PETSc binary", petsc_variables(source));
  if (is_matlab(source.bytes)) return in_format("MATLAB", matlab_variables(source));
  return std::nullopt;
}

/// Lists the variables if the text is in a format with a recognisable header, as opposed to a plain table.
std::optional<Variables> text_variables(const Source& text) {
  if (is_matrix_market(text.bytes)) return in_format("Matrix Market", matrix_market_variables(text));
  if (is_octave(text.bytes)) return in_format("Octave's text", octave_variables(text));
  if (is_petsc_text(text.bytes)) return petsc_text_variables(text);
  if (is_harwell_boeing(text.bytes)) return in_format("Harwell-Boeing", harwell_boeing_variables(text));
  return std::nullopt;
}

/// Lists the readings of a table in an archive. An error in the table is reported only if it is chosen, since
/// it may be a note that nobody reads.
Variables member_table_variables(const Source& text) {
  try {
    return table_variables(text);
  } catch (const InputError& error) {
    return {{.name = "dense", .description = "a table with a flaw", .read = [error]() -> Triplets {
               throw error;
             }}};
  }
}

/// The variable that passes `test`, or null unless exactly one does. Those that must be named are ignored.
template <class Test>
const Variable* only_variable(const Variables& variables, Test test) {
  const auto passes = [&](const Variable& v) { return !v.needs_explicit_name && test(v); };
  return std::ranges::count_if(variables, passes) == 1 ? &*std::ranges::find_if(variables, passes) : nullptr;
}

const Variable* variable_named(const Variables& variables, const std::string& name) {
  const auto found = std::ranges::find(variables, name, &Variable::name);
  return found == variables.end() ? nullptr : &*found;
}

const Variable* default_matrix(const Variables& variables) {
  if (const Variable* main = only_variable(variables, [](const Variable& v) { return v.is_main; }))
    return main;
  if (const Variable* a = only_variable(variables, [](const Variable& v) { return v.name == "A"; })) return a;
  return only_variable(variables, [](const Variable& v) { return !v.is_vector; });
}

const Variable* default_vector(const Variables& variables) {
  const Variable* matrix = default_matrix(variables);
  if (matrix != nullptr && !matrix->rhs.empty()) return variable_named(variables, matrix->rhs);
  return only_variable(variables, [](const Variable& v) { return v.is_vector; });
}

std::string listing_of(const Variables& variables) {
  constexpr std::size_t max_listed = 30;
  Names listed;
  for (std::size_t k = 0; k < std::min(variables.size(), max_listed); ++k)
    listed.push_back(fmt::format("{} ({})", excerpt(variables[k].name), variables[k].description));
  if (variables.size() > max_listed)
    listed.push_back(fmt::format("and {} more", variables.size() - max_listed));
  return join(listed);
}

}  // namespace

Variable variable_of_size(std::string name, double rows, double columns, std::function<Triplets()> read) {
  return {.name = std::move(name),
          .description = fmt::format("{} x {}", rows, columns),
          .is_vector = rows <= 1 || columns <= 1,
          .read = std::move(read)};
}

Source Source::inner(std::string inner_name, std::string inner_bytes) const {
  if (depth == max_packing_depth) fail("it is packed over the limit of {} layers", max_packing_depth);
  return {std::move(inner_name), unpacked->keep(std::move(inner_bytes)), unpacked, depth + 1};
}

Variables variables_in(const Source& source) {
  const Source content = uncompressed(source);
  std::optional<Variables> variables = binary_variables(content);
  if (const auto text = variables ? std::nullopt : as_text(content)) {
    variables = text_variables(*text);
    if (!variables && is_table(text->bytes)) variables = table_variables(*text);
  }
  if (!variables) refuse_unknown_format(content);
  if (variables->empty()) source.fail("the file holds no matrix or vector of numbers");
  return *std::move(variables);
}

Variables variables_in_parts(const std::vector<Source>& parts) {
  if (parts.size() > 1 && is_table(parts[0].bytes) && !is_matrix_market(parts[0].bytes)) {
    if (Variables whole = hypre_variables(parts); !whole.empty()) return whole;
  }
  return variables_in(parts[0]);
}

MemberVariables variables_in_member(const Source& source) {
  const Source content = uncompressed(source);
  if (auto variables = binary_variables(content)) return {*std::move(variables)};
  const auto text = as_text(content);
  if (!text) return {};
  if (auto variables = text_variables(*text)) return {*std::move(variables)};
  if (!NumberLines(text->bytes, "").find_data() || !is_table(text->bytes)) return {};
  return {member_table_variables(*text), true};
}

const Variable* default_variable(const Variables& variables, Use use) {
  if (const Variable* only = only_variable(variables, [](const Variable&) { return true; })) return only;
  const Variable* marked =
      only_variable(variables, [&](const Variable& v) { return v.default_for.contains(use); });
  if (marked != nullptr || use == Use::array) return marked;
  return use == Use::matrix || use == Use::triangle ? default_matrix(variables) : default_vector(variables);
}

const Variable& choose_variable(const Variables& variables, Use use, const std::string& file,
                                const std::string& name, std::string_view parameter) {
  if (const Variable* chosen =
          name.empty() ? default_variable(variables, use) : variable_named(variables, name))
    return *chosen;
  if (!name.empty())
    throw InputError("{}: there is no variable '{}'; it holds {}", file, name, listing_of(variables));
  throw InputError("{}: it is ambiguous which {} is meant: {}; {}", file,
                   use == Use::matrix || use == Use::triangle ? "matrix" : "vector", listing_of(variables),
                   parameter.empty() ? "save that one alone, as a Matrix Market file for instance"
                                     : fmt::format("choose one with {}=NAME", parameter));
}

Variable choose_array(const Variables& variables, const std::string& file, const std::string& name) {
  const Variable* chosen = variable_named(variables, name);
  if (chosen == nullptr) chosen = default_variable(variables, Use::array);
  if (chosen == nullptr) {
    throw InputError(
        "{0}: it is ambiguous which array is meant for {1}: {2}; save that one alone, or under the name "
        "`{1}`",
        file, name, listing_of(variables));
  }
  return chosen->as_array ? chosen->as_array() : *chosen;
}

}  // namespace splitlab
