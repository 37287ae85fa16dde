#include "report/verdicts/papers.hpp"

#include <algorithm>
#include <fstream>

#include "report/tables/escape.hpp"

namespace splitlab::report {
namespace {

namespace fs = std::filesystem;

/// Reads the lines of a text, without trailing spaces and without the blank lines at either end.
Names lines_of(std::istream& in) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  Names lines;
  for (std::string line; std::getline(in, line);) {
    line = one_line(line.starts_with(byte_order_mark) ? line.substr(byte_order_mark.size()) : line);
    line.erase(line.find_last_not_of(' ') + 1);
    if (!line.empty() || !lines.empty()) lines.push_back(line);
  }
  while (!lines.empty() && lines.back().empty()) lines.pop_back();
  return lines;
}

void read_findings(Paper& paper) {
  paper.title =
      paper.experiments.size() == 1 ? paper.experiments.front()->title : paper.folder.filename().string();
  // The folder may no longer exist if the experiment was read from the database.
  std::error_code absent;
  if (!fs::is_regular_file(paper.folder / "findings.md", absent)) return;
  std::ifstream in(paper.folder / "findings.md");
  Names lines = lines_of(in);
  auto body = lines.begin();
  if (body != lines.end() && body->starts_with("# ")) paper.title = (body++)->substr(2);
  paper.findings.assign(std::find_if_not(body, lines.end(), [](const auto& line) { return line.empty(); }),
                        lines.end());
  for (const auto& entry : fs::directory_iterator(paper.folder, absent)) {
    const auto is_this_file = [&](const ReportSections* one) {
      return fs::path(one->path).filename() == entry.path().filename();
    };
    if (entry.path().extension() == ".toml" && std::ranges::none_of(paper.experiments, is_this_file))
      ++paper.left_out;
  }
}

}  // namespace

std::string Paper::coverage() const {
  if (left_out == 0) return "";
  return fmt::format(" ({} of its {} experiments)", experiments.size(), experiments.size() + left_out);
}

std::vector<Paper> papers_of(const std::vector<ReportSections>& experiments) {
  std::vector<Paper> papers;
  for (const ReportSections& sections : experiments) {
    const fs::path folder = fs::absolute(sections.path).lexically_normal().parent_path();
    auto paper = std::ranges::find(papers, folder, &Paper::folder);
    if (paper == papers.end()) paper = papers.insert(paper, {folder});
    // A file that is named twice counts once.
    if (std::ranges::count(paper->experiments, sections.id, &ReportSections::id) == 0)
      paper->experiments.push_back(&sections);
  }
  for (Paper& paper : papers) read_findings(paper);
  return papers;
}

}  // namespace splitlab::report
