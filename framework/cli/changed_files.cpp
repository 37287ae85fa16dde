#include "cli/changed_files.hpp"

#include <set>

#include "base/file_parts.hpp"
#include "experiment/named_files.hpp"
#include "runner/console.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/binaries.hpp"
#include "runner/remembered_files.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

/// Returns the start of a sentence: "A.mtx has", or "A.mtx, B.mtx, C.mtx and 4 more have".
std::string files_have(const Names& files) {
  constexpr std::size_t most_named = 3;
  if (files.size() <= most_named) return join(files) + (files.size() == 1 ? " has" : " have");
  return fmt::format("{} and {} more have", join(Names(files.begin(), files.begin() + most_named)),
                     files.size() - most_named);
}

/// Returns the file's hash, or "" if it cannot be read.
std::string hash_if_readable(const std::filesystem::path& file) {
  try {
    return remembered_input_hash(parts_of(file));
  } catch (const InputError&) {
    return "";
  }
}

/// Compares the hashes that the database holds for one experiment with the files as they are now.
class FileComparison {
 public:
  FileComparison(Database& database, std::string id, Document last_run_document)
      : database_(database), id_(std::move(id)), last_run_document_(std::move(last_run_document)) {}

  report::ChangedFiles run() && {
    if (!first_column("SELECT 1 FROM sources WHERE experiment = ?1").empty()) {
      compare_inputs();
      compare_globs();
    } else {
      compare_inputs_by_content();
    }
    compare_code();
    compare_fingerprints();
    return std::move(changes_);
  }

 private:
  /// Runs `sql` with the experiment's id as its parameter, and returns the first column.
  Names first_column(const std::string& sql) const { return database_.prepare(sql, id_).first_column(); }

  /// Returns the files in the JSON list `list` that the JSON list `other` lacks.
  Names files_lacking(const std::string& list, const std::string& other) const {
    constexpr auto sql = "SELECT value FROM json_each(?) EXCEPT SELECT value FROM json_each(?)";
    Names files = database_.prepare(sql, list, other).first_column();
    for (auto& file : files) file = beside_experiment(file);
    return files;
  }

  std::filesystem::path beside_experiment(const std::string& path) const {
    return last_run_document_.path.parent_path() / path;
  }

  void note_inputs(const Names& changed, const Names& absent) {
    if (!changed.empty()) changes_.inputs = files_have(changed) + " changed";
    if (absent.empty()) return;
    changes_.missing_inputs =
        fmt::format("{} not been found, so the results may be those of other inputs", files_have(absent));
  }

  void compare_inputs() {
    Names changed, absent;
    auto row =
        database_.prepare("SELECT key, value FROM sources, json_each(inputs) WHERE experiment = ?", id_);
    while (row.step()) {
      const std::string file = beside_experiment(row.text(0)), hash = hash_if_readable(file);
      if (hash != row.text(1)) (hash.empty() ? absent : changed).push_back(file);
    }
    note_inputs(changed, absent);
  }

  void compare_globs() {
    const Names matches = globbed_files(last_run_document_);
    // If nothing matches, the files are elsewhere, and `compare_inputs` has already said so.
    if (matches.empty()) return;
    const std::string now = json_list_of(matches);
    const std::string before = first_column("SELECT globbed FROM sources WHERE experiment = ?1").at(0);
    const Names added = files_lacking(now, before), removed = files_lacking(before, now);
    if (!added.empty()) changes_.inputs = files_have(added) + " been added to a glob's folder";
    if (!removed.empty()) changes_.inputs = files_have(removed) + " been removed from a glob's folder";
  }

  /// Compares the inputs of an experiment that was last run in database format 1 or 2. Those kept the hashes
  /// of the inputs in each case's request, but not which file had which hash.
  void compare_inputs_by_content() {
    std::set<std::string> used;
    for (const auto& list :
         first_column("SELECT DISTINCT atom FROM entries JOIN cases USING (case_id), json_tree(request) "
                      "WHERE experiment = "
                      "?1 AND position IS NOT NULL AND instr(request, '\"file:') AND atom GLOB 'file:*'")) {
      for (const auto& item : split_list(list)) used.insert(item.substr(item.find(':') + 1));
    }
    if (used.empty()) return;
    std::set<std::string> lost = used;
    Names unused;
    for (const auto& path : files_named_in(last_run_document_)) {
      const std::string hash = hash_if_readable(beside_experiment(path));
      lost.erase(hash);
      if (!used.contains(hash)) unused.push_back(beside_experiment(path));
    }
    if (!lost.empty()) note_inputs(unused, unused.empty() ? Names{"an input file"} : Names());
  }

  void compare_code() {
    // The first part lists the files in the fingerprints. Database formats 1 and 2 have them only in the
    // provenance, whose latest row is then used. The second part is searched for the files that cases opened
    // as they ran.
    auto row = database_.prepare(R"(
        SELECT key, value, 1 AS is_in_fingerprints FROM json_each(coalesce((SELECT plugins FROM sources WHERE experiment = ?1), (
            SELECT p.plugins FROM entries JOIN runs USING (run_id) JOIN provenance p USING (provenance_id)
            WHERE entries.experiment = ?1 AND position IS NOT NULL ORDER BY finished_at DESC LIMIT 1)))
        UNION
        SELECT key, value, 0 FROM provenance, json_each(plugins) WHERE provenance_id IN (
            SELECT provenance_id FROM entries JOIN runs USING (run_id)
            WHERE experiment = ?1 AND position IS NOT NULL))",
                                 id_);
    std::multimap<std::string, std::string> hashes;
    std::string own_folder = private_folder() / "";
    while (row.step()) {
      const std::filesystem::path file = row.text(0);
      const auto record = RecordedFile::parse(row.text(1));
      if (row.integer(2) == 0 && !record.was_opened_by_case) continue;
      if (file.filename() == worker_path().filename()) own_folder = file.parent_path() / "";
      hashes.emplace(file, record.hash);
    }
    std::set<std::string> rebuilt;
    bool is_other_splitlab = false;
    for (const auto& [file, hash] : hashes) {
      // The files of the splitlab that ran are compared with those of this one, wherever each is installed.
      const bool is_own = file.starts_with(own_folder);
      const std::string here = is_own ? (private_folder() / file.substr(own_folder.size())).string() : file;
      if (!is_own && is_system_file(file)) continue;
      const std::string now = hash_if_readable(here);
      if (now.empty() || now == hash) continue;
      if (here == file) rebuilt.insert(file);
      is_other_splitlab = is_other_splitlab || here != file;
    }
    changes_.is_rebuilt = !rebuilt.empty();
    if (is_other_splitlab) changes_.code = "the results were computed by another build of splitlab";
    if (changes_.is_rebuilt)
      changes_.code =
          files_have({rebuilt.begin(), rebuilt.end()}) + " changed since the results were computed";
  }

  /// Looks for results of an earlier build. They remain when a run is interrupted, or limited by --only.
  void compare_fingerprints() {
    if (!changes_.code.empty()) return;
    const std::size_t outdated = first_column(R"(
        SELECT 1 FROM entries JOIN runs USING (run_id) WHERE experiment = ?1 AND position IS NOT NULL
        AND EXISTS (SELECT 1 FROM sources WHERE experiment = ?1) AND fingerprint NOT IN (
            SELECT value FROM sources, json_each(fingerprints) WHERE experiment = ?1))")
                                     .size();
    if (outdated == 0) return;
    changes_.is_rebuilt = true;
    changes_.code = fmt::format("splitlab or a plugin has changed since {} computed",
                                counted(outdated, "result") + (outdated == 1 ? " was" : " were"));
  }

  Database& database_;
  std::string id_;
  /// The experiment as it was last run, but with the path that its file has now.
  Document last_run_document_;
  report::ChangedFiles changes_;
};

}  // namespace

report::ChangedFiles changed_files(Database& database, const report::ReportSections& sections) {
  const SqlValue text =
      database.prepare("SELECT text FROM experiments WHERE experiment = ?", sections.id).single();
  if (!text) return {};
  return FileComparison(database, sections.id, parse_document(to_text(*text), sections.path)).run();
}

void print_warnings(const Names& warnings) {
  for (const auto& warning : warnings) say("warning: " + warning);
}

}  // namespace splitlab
