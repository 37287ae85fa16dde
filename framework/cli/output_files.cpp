#include "cli/output_files.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <iostream>

#include "base/draft_file.hpp"
#include "base/file_parts.hpp"
#include "experiment/input_files.hpp"
#include "experiment/named_files.hpp"
#include "store/file_access.hpp"

namespace splitlab {

std::string output_file(const Arguments& arguments, const std::string& option) {
  if (!arguments.has(option)) return "";
  std::string file = arguments.text(option);
  if (file.empty() || std::filesystem::is_directory(file))
    throw InputError("--{} must name a file, not '{}'", option, file);
  const std::string place =
      std::filesystem::exists(file) ? file : std::filesystem::absolute(file).parent_path().string();
  if (access(place.c_str(), W_OK) != 0) throw InputError("cannot write {}: {}", file, std::strerror(errno));
  // The worker writes the file, and its standard output is redirected to standard error. So /dev/stdout is
  // replaced by a path to this process's output.
  return file == "/dev/stdout" ? fmt::format("/proc/{}/fd/1", getpid()) : file;
}

bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code absent;
  if (one.empty() || other.empty()) return false;
  if (one == other || std::filesystem::equivalent(one, other, absent)) return true;
  // A folder on the way may be missing, to be made just before the writing, as in `new/../results.db`.
  const auto resolved = [&](const auto& file) {
    const auto normal = std::filesystem::weakly_canonical(std::filesystem::absolute(file), absent);
    return std::filesystem::weakly_canonical(normal, absent);
  };
  return !resolved(one).empty() && resolved(one) == resolved(other);
}

void refuse_to_replace(const std::string& output, const Names& inputs) {
  for (const auto& input : inputs) {
    for (const auto& part : parts_of(input)) {
      if (is_same_file(output, part))
        throw InputError("the output {} would overwrite the input {}; choose another name", output, part);
    }
  }
}

Names inputs_of(Request request, const Catalog& catalog) {
  Names inputs = request.libraries;
  for (const auto& library : request.libraries) {
    const Names& loaded = catalog.dependencies_of(library).files;
    inputs.insert(inputs.end(), loaded.begin(), loaded.end());
  }
  request.start = "zero";
  with_paths(std::move(request), catalog, [&](const std::string& path) { return inputs.emplace_back(path); });
  return inputs;
}

Names inputs_of(std::vector<Document> documents, Database& database) {
  Names inputs = {database.file(), wal_path(database.file()), wal_index_path(database.file())};
  for (auto row = database.prepare(
           "SELECT path, text, inputs IS NULL FROM experiments LEFT JOIN sources USING (experiment)");
       row.step();) {
    inputs.push_back(row.text(0));
    // Database formats 1 and 2 have no list of an experiment's inputs, so its stored text is searched for
    // them.
    if (row.integer(2) != 0) documents.push_back(parse_document(row.text(1), row.text(0)));
  }
  for (const Document& document : documents) {
    const std::filesystem::path folder = document.path.parent_path();
    inputs.insert(inputs.end(), {document.path, folder / "findings.md"});
    for (const auto& path : files_named_in(document)) inputs.push_back(folder / path);
  }
  auto row = database.prepare(
      "SELECT e.path, key FROM experiments e JOIN sources USING (experiment), json_each(inputs) UNION "
      "SELECT '', key FROM sources, json_each(plugins)");
  while (row.step()) inputs.push_back(std::filesystem::path(row.text(0)).parent_path() / row.text(1));
  return inputs;
}

void save_output(const std::filesystem::path& file, std::string_view bytes) {
  // A failure to make the folder is ignored here, since writing the file then reports it.
  std::error_code failure;
  std::filesystem::create_directories(std::filesystem::absolute(file).parent_path(), failure);
  write_whole_file(file, bytes);
  if (!is_stream(file)) std::cout << file.string() << '\n';
}

}  // namespace splitlab
