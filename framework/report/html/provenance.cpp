// The provenance section of an experiment in the HTML report.
#include <algorithm>
#include <set>

#include "base/mapped_file.hpp"
#include "report/html/elements.hpp"

namespace splitlab::report {
namespace {

/// True if the file is part of splitlab: it lies beside the worker, or in the Python package that was
/// installed with it.
bool is_bundled(const std::filesystem::path& file, const std::filesystem::path& worker) {
  const auto inside = file.lexically_relative(worker.parent_path().parent_path());
  return std::ranges::count(inside, "..") == 0 && std::ranges::count(inside, "splitlab") > 0;
}

/// True if the file is a plugin. The stored list also has the libraries that plugins link to. Unlike a
/// plugin, such a library does not contain the word "splitlab".
bool is_plugin(const std::filesystem::path& file) {
  if (file.extension() != ".so" && file.extension() != ".py") return false;
  try {
    return MappedFile(file).bytes().find("splitlab") != std::string_view::npos;
  } catch (const InputError&) {
    // The file was on another machine, or has been removed, so only its name is left to judge by.
    return !file.filename().string().starts_with("lib");
  }
}

/// Returns a `--plugin-path` option for each folder that held one of the experiment's plugins, other than
/// splitlab's own.
std::string plugin_options(Database& database) {
  auto row = database.prepare(R"(
      SELECT file.key, worker.key FROM provenance, json_each(plugins) file, json_each(plugins) worker
      WHERE provenance_id IN (SELECT provenance_id FROM current) AND worker.key LIKE '%/splitlab-worker'
      ORDER BY started_at DESC, provenance_id DESC)");
  std::set<std::filesystem::path> names, folders;
  while (row.step()) {
    const std::filesystem::path file = row.text(0), worker = row.text(1);
    // The latest runs come first, so a plugin that has moved is listed only in the folder where it was last
    // seen.
    if (!is_bundled(file, worker) && names.insert(file.filename()).second && is_plugin(file))
      folders.insert(file.parent_path());
  }
  std::string options;
  for (const auto& folder : folders) options += " --plugin-path " + escape_shell(folder.string());
  return options;
}

}  // namespace

std::string provenance_html(const Results& results) {
  const ReportSections& sections = results.sections;
  std::string html =
      "<h4>Provenance</h4>\n" +
      element("pre", "",
              fmt::format("splitlab run {0} --db {1}{2}\nsplitlab check {0} --db {1}",
                          escape_shell(sections.path), escape_shell(results.database.file().string()),
                          plugin_options(results.database)));
  auto row = results.database.prepare(R"(
      SELECT count(*) || ' of ' || ? AS cases,
             replace(substr(min(started_at), 1, 16), 'T', ' ') || ' UTC' AS started, command,
             trim(version || ' ' || git_commit) AS splitlab, compiler || ' ' || flags AS compiler, blas AS BLAS,
             cpu AS CPU, host, jobs AS "cases at once"
      FROM current JOIN provenance USING (provenance_id)
      GROUP BY version, git_commit, compiler, flags, blas, cpu, host, jobs ORDER BY min(started_at))",
                                      results.cases);
  const Names facts = row.columns();
  while (row.step()) {
    html += "<dl>";
    for (int i = 0; i < std::ssize(facts); ++i) {
      if (!row.text(i).empty()) html += element("dt", "", facts[i]) + element("dd", "", row.text(i));
    }
    html += "</dl>\n";
  }
  const SqlValue text =
      results.database.prepare("SELECT text FROM experiments WHERE experiment = ?", sections.id).single();
  return html + collapsible_code("The experiment file, as it was run", key_text(text));
}

}  // namespace splitlab::report
