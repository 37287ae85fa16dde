#include "runner/plugins/binaries.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include <splitlab/core/errors.hpp>

#include "base/hash.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/precedence.hpp"
#include "runner/processes/worker.hpp"
#include "runner/remembered_files.hpp"

namespace splitlab {
namespace {

/// Combines the files' hashes in sorted order, so that it does not matter where the files are.
std::string fingerprint_of(Names files) {
  for (auto& file : files) file = remembered_hash(file);
  std::ranges::sort(files);
  files.erase(std::unique(files.begin(), files.end()), files.end());
  return hash_of("splitlab fingerprint 2\n" + join(files));
}

/// Returns a message if two plugins need different libraries of the same name, and otherwise "". A process
/// holds one library of each name, so the second plugin would silently get the first one's.
std::string conflict_among(const Names& libraries, const Catalog& catalog) {
  std::map<std::string, std::pair<std::string, std::string>> first_of_name;
  for (const auto& library : libraries) {
    for (const auto& file : catalog.dependencies_of(library).found_by_name) {
      const std::string name = std::filesystem::path(file).filename();
      const auto& [other_library, other_file] = first_of_name.try_emplace(name, library, file).first->second;
      if (remembered_hash(other_file) == remembered_hash(file)) continue;
      return fmt::format(
          "{} and {} need different libraries named {} ({} and {}), and a process can hold only one; give "
          "one of them another SONAME, or link it statically",
          other_library, library, name, other_file, file);
    }
  }
  return "";
}

bool is_readable_file(const std::filesystem::path& file) {
  return access(file.c_str(), R_OK) == 0 && std::filesystem::is_regular_file(file);
}

/// Asks a worker what it was built with and which libraries it loads by itself, with or without the readers
/// of matrix files. Each of the two answers is asked for only once.
const BuildReport& worker_build(bool with_readers) {
  static std::map<bool, BuildReport> builds;
  if (const auto known = builds.find(with_readers); known != builds.end()) return known->second;
  const Reply reply = Worker().ask(BuildTask{with_readers});
  if (const auto* accident = std::get_if<Outcome>(&reply)) throw InputError("{}", accident->message);
  return builds[with_readers] = std::get<BuildReport>(reply);
}

constexpr std::string_view opened_mark = "opened ";

}  // namespace

bool was_loaded_as_remembered(const std::string& file, const Outcome& outcome) {
  const auto loaded = outcome.code_stamps.find(file);
  if (loaded == outcome.code_stamps.end()) return true;
  const auto& stamp = std::get<std::string>(loaded->second);
  // The file may have been written again with the same content, under a stamp that is not known yet.
  return was_unchanged_at(file, stamp) || (is_unchanged(file) && was_unchanged_at(file, stamp));
}

bool is_system_file(const std::string& file) {
  const auto is_in = [&](const std::filesystem::path& folder) {
    return file.starts_with((folder / "").string());
  };
  return (is_in("/lib") || is_in("/lib64") || is_in("/usr/lib") || is_in("/usr/lib64")) &&
         !is_in(private_folder());
}

Binaries::Binaries(const Names& libraries, bool reads_files, const Catalog& catalog)
    : build(worker_build(reads_files)), conflict(conflict_among(libraries, catalog)) {
  Names files = build.libraries;
  for (const auto& library : libraries) {
    const Names& needed = catalog.dependencies_of(library).files;
    files.insert(files.end(), needed.begin(), needed.end());
    if (!needed.empty() || !is_in_installation(library)) isolated.push_back(library);
  }
  Names portable = libraries;
  portable.push_back(worker_path());
  files.insert(files.end(), portable.begin(), portable.end());
  std::ranges::remove_copy_if(files, std::back_inserter(portable), is_system_file);
  for (const auto& file : files) hashes[file] = remembered_hash(file);
  fingerprint = fingerprint_of(files);
  portable_fingerprint = fingerprint_of(portable);
}

std::string Binaries::changed_file() const {
  const auto changed = std::ranges::find_if_not(hashes, is_unchanged, &Values::value_type::first);
  return changed == hashes.end() ? "" : changed->first;
}

Names Binaries::files_opened_by_case(Names loaded_files) const {
  // A reused worker also holds the bundled plugins of earlier cases. A file that is gone was a temporary file
  // of the case.
  std::erase_if(loaded_files, [&](const std::string& file) {
    return hashes.contains(file) || is_in_installation(file) || !is_readable_file(file);
  });
  return loaded_files;
}

RecordedFile RecordedFile::opened(const std::string& file) {
  RecordedFile record{.hash = is_readable_file(file) ? remembered_hash(file) : "",
                      .was_opened_by_case = true};
  for (const auto& folder : folders_in_variable("LD_LIBRARY_PATH")) {
    const auto namesake = folder / std::filesystem::path(file).filename();
    if (record.namesake_hash.empty() && is_readable_file(namesake))
      record.namesake_hash = remembered_hash(namesake);
  }
  return record;
}

RecordedFile RecordedFile::parse(std::string_view stored) {
  if (!stored.starts_with(opened_mark)) return {.hash = std::string(stored)};
  const std::string hashes(stored.substr(opened_mark.size()));
  const std::size_t space = hashes.find(' ');
  return {hashes.substr(0, space), true, space == hashes.npos ? "" : hashes.substr(space + 1)};
}

std::string RecordedFile::stored_form() const {
  if (!was_opened_by_case) return hash;
  return std::string(opened_mark) + hash + (namesake_hash.empty() ? "" : " " + namesake_hash);
}

}  // namespace splitlab
