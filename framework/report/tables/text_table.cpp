#include "report/tables/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <numeric>
#include <ostream>
#include <ranges>

#include "base/utf8.hpp"
#include "report/tables/escape.hpp"

namespace splitlab::report {
namespace {

/// One heading, which spans `count` columns starting at column `first`.
struct HeaderCell {
  std::string text;
  std::size_t first = 0;
  std::size_t count = 1;
};
using HeaderLine = std::vector<HeaderCell>;

/// Returns the lines of the header, with equal headings of neighbouring groups merged. A column with fewer
/// headings than the others has them in the bottom lines.
std::vector<HeaderLine> header_of(const TextTable& table) {
  std::size_t depth = 1;
  for (const Names& path : table.headings) depth = std::max(depth, path.size());
  std::vector<Names> paths = table.headings;
  for (Names& path : paths) path.insert(path.begin(), depth - path.size(), "");

  std::vector<HeaderLine> header(depth);
  for (std::size_t column = 0; column < paths.size(); ++column) {
    bool same_group = column > 0 && column != table.label_columns;
    for (std::size_t level = 0; level < depth; ++level) {
      same_group = same_group && level + 1 < depth && paths[column][level] == paths[column - 1][level];
      if (same_group) {
        ++header[level].back().count;
      } else {
        header[level].push_back({one_line(paths[column][level]), column});
      }
    }
  }
  return header;
}

/// True if some space belongs above this row. That is so if there are several label columns, the first one
/// changes its value here, and the group above or below has more than one row.
bool opens_group(const TextTable& table, std::size_t row) {
  if (row == 0 || table.label_columns < 2) return false;
  const auto same = [&](std::size_t a, std::size_t b) {
    return table.rows[a][0].text == table.rows[b][0].text;
  };
  return !same(row - 1, row) &&
         ((row > 1 && same(row - 2, row - 1)) || (row + 1 < table.rows.size() && same(row, row + 1)));
}

/// Lays out a table as plain text in aligned columns.
class TextLayout {
 public:
  explicit TextLayout(const TextTable& table)
      : table_(table), header_(header_of(table)), widths_(table.headings.size()) {
    for (const auto& row : table.rows) {
      for (std::size_t i = 0; i < row.size(); ++i) widths_[i] = std::max(widths_[i], utf8_width(row[i].text));
    }
    for (const auto& line : std::views::reverse(header_)) {
      for (const HeaderCell& heading : line) {
        widths_[heading.first] += std::max(utf8_width(heading.text), width_of(heading)) - width_of(heading);
      }
    }
  }

  std::size_t width() const { return std::reduce(widths_.begin(), widths_.end(), gap * widths_.size()); }

  std::string text() {
    if (!table_.title.empty()) text_ = one_line(table_.title) + "\n\n";
    for (const HeaderLine& line : header_) add_header(line, &line == &header_.back());
    for (const auto& row : table_.rows) {
      for (std::size_t i = 0; i < row.size(); ++i)
        add(one_line(row[i].text), widths_[i], i < table_.label_columns);
      end_line();
    }
    if (!table_.notes.empty()) text_ += '\n';
    for (const auto& note : table_.notes) text_ += one_line(note) + '\n';
    return std::move(text_);
  }

 private:
  static constexpr std::size_t gap = 2;

  std::size_t width_of(const HeaderCell& heading) const {
    const std::size_t* first = &widths_[heading.first];
    return std::accumulate(first, first + heading.count, gap * (heading.count - 1));
  }

  void add_header(const HeaderLine& line, bool is_last) {
    for (const HeaderCell& heading : line)
      add(heading.text, width_of(heading), !is_last || heading.first < table_.label_columns);
    end_line();
    for (const HeaderCell& heading : line) {
      add(std::string(width_of(heading), is_last || !heading.text.empty() ? '-' : ' '), width_of(heading),
          true);
    }
    end_line();
  }

  void add(const std::string& text, std::size_t width, bool align_left) {
    const std::size_t padding = width - std::min(width, utf8_width(text));
    text_.append(align_left ? 0 : padding, ' ').append(text).append((align_left ? padding : 0) + gap, ' ');
  }

  void end_line() {
    text_.erase(text_.find_last_not_of(' ') + 1);
    text_ += '\n';
  }

  const TextTable& table_;
  std::vector<HeaderLine> header_;
  std::vector<std::size_t> widths_;
  std::string text_;
};

std::string as_text(const TextTable& table) { return TextLayout(table).text(); }

std::string as_markdown(const TextTable& table) {
  std::string text = table.title.empty() ? "" : "### " + escape_markdown(table.title) + "\n\n";
  for (const Names& path : table.headings) text += "| " + escape_markdown(join(path)) + ' ';
  text += "|\n";
  for (std::size_t i = 0; i < table.headings.size(); ++i) text += i < table.label_columns ? "|---" : "|--:";
  text += "|\n";
  for (const auto& row : table.rows) {
    for (const Cell& cell : row) {
      const std::string_view bold = cell.style == CellStyle::best ? "**" : "";
      text.append("| ").append(bold).append(escape_markdown(cell.text)).append(bold) += ' ';
    }
    text += "|\n";
  }
  for (const auto& note : table.notes) text += '\n' + escape_markdown(note) + '\n';
  return text;
}

std::string latex_header(const TextTable& table) {
  std::string text;
  const auto header = header_of(table);
  for (const HeaderLine& line : header) {
    Names cells;
    std::string rules;
    for (const HeaderCell& heading : line) {
      cells.push_back(escape_latex(heading.text));
      if (&line == &header.back()) continue;
      cells.back() = fmt::format("\\multicolumn{{{}}}{{c}}{{{}}}", heading.count, cells.back());
      if (heading.text.empty()) continue;
      rules += fmt::format("\\cmidrule(lr){{{}-{}}}", heading.first + 1, heading.first + heading.count);
    }
    text += join(cells, " & ") + " \\\\" + rules + '\n';
  }
  return text;
}

std::string latex_tabular(const TextTable& table, std::size_t first, std::size_t end) {
  std::string text = "\\begin{tabular}{" + std::string(table.label_columns, 'l') +
                     std::string(table.headings.size() - table.label_columns, 'r') + "}\n\\toprule\n" +
                     latex_header(table) + "\\midrule\n";
  for (std::size_t row = first; row < end; ++row) {
    if (row > first && opens_group(table, row)) text += "\\addlinespace\n";
    Names cells;
    for (const Cell& cell : table.rows[row]) {
      cells.push_back(escape_latex(cell.text));
      if (cell.style == CellStyle::best) cells.back() = "\\textbf{" + cells.back() + '}';
      if (cell.style == CellStyle::failed) cells.back() = "\\textit{" + cells.back() + '}';
    }
    text += join(cells, " & ") + " \\\\\n";
  }
  return text + "\\bottomrule\n\\end{tabular}";
}

/// A table too wide for the page is scaled down if graphicx is loaded, and a long one is cut into pages.
std::string as_latex(const TextTable& table) {
  constexpr std::size_t page_width = 60, rows_on_page = 36;
  const bool is_wide = TextLayout(table).width() > page_width;
  std::string text;
  for (std::size_t first = 0; first == 0 || first < table.rows.size(); first += rows_on_page) {
    const std::size_t end = std::min(first + rows_on_page, table.rows.size());
    if (first > 0) text += "\\clearpage\n";
    text += "\\begin{table}[htbp]\n\\centering\n";
    if (first > 0) text += "(continued)\\par\\smallskip\n";
    if (first == 0 && !table.title.empty()) text += "\\caption{" + escape_latex(table.title) + "}\n";
    if (is_wide) {
      text +=
          "\\small\\setlength{\\tabcolsep}{3pt}\\providecommand{\\resizebox}[3]{#3}\n"
          "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n";
    }
    text += latex_tabular(table, first, end) + (is_wide ? "}\n" : "\n");
    if (end == table.rows.size()) {
      for (const auto& note : table.notes)
        text += "\\par\\smallskip{\\footnotesize " + escape_latex(note) + "\\par}\n";
    }
    text += "\\end{table}\n";
  }
  return text;
}

std::string as_csv(const TextTable& table) {
  Names fields;
  for (const Names& path : table.headings) fields.push_back(escape_csv(join(path, " ")));
  std::string text = join(fields, ",") + '\n';
  for (const auto& row : table.rows) {
    for (const Cell& cell : row) text.append(escape_csv(cell.text)) += &cell == &row.back() ? '\n' : ',';
  }
  return text;
}

std::string json_of(const Cell& cell) {
  if (cell.text.empty()) return "null";
  if (!cell.is_literal) return escape_json(cell.text);
  // JSON has no word for infinity, but this number overflows to it.
  return cell.text.ends_with("nan") ? "null" : boost::replace_all_copy(cell.text, "inf", "1e999");
}

std::string as_json(const TextTable& table) {
  Names fields, rows;
  for (const Names& path : table.headings) fields.push_back(escape_json(join(path, " ")));
  const std::string columns = join(fields);
  for (const auto& row : table.rows) {
    fields.clear();
    for (const Cell& cell : row) fields.push_back(json_of(cell));
    rows.push_back("\n  [" + join(fields) + ']');
  }
  return fmt::format("{{\"title\": {}, \"columns\": [{}], \"rows\": [{}]}}\n", escape_json(table.title),
                     columns, join(rows, ","));
}

std::string as_html(const TextTable& table) {
  static constexpr std::array<std::string_view, 6> classes = {"", "best", "failed", "good", "known", "bad"};
  std::string text = "<figure class=\"table\">";
  if (!table.title.empty()) text += "<figcaption>" + escape_html(table.title) + "</figcaption>";
  text += "<div class=\"scroll\"><table><thead>\n";
  const auto header = header_of(table);
  for (const HeaderLine& line : header) {
    text += "<tr>";
    for (const HeaderCell& heading : line) {
      const bool is_group = &line != &header.back() && !heading.text.empty();
      const std::string_view leaf = heading.first < table.label_columns ? "stub" : "";
      text += fmt::format(R"(<th colspan="{}" class="{}">{}</th>)", heading.count, is_group ? "group" : leaf,
                          escape_html(heading.text));
    }
    text += "</tr>\n";
  }
  text += "</thead><tbody>\n";
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    text += opens_group(table, row) ? "<tr class=\"opens\">" : "<tr>";
    for (std::size_t i = 0; i < table.rows[row].size(); ++i) {
      const Cell& cell = table.rows[row][i];
      const auto style = i < table.label_columns ? "stub" : classes[static_cast<std::size_t>(cell.style)];
      text += style.empty() ? "<td>" : fmt::format("<td class=\"{}\">", style);
      text += escape_html(cell.text) + "</td>";
    }
    text += "</tr>\n";
  }
  text += "</tbody></table></div>\n";
  for (const auto& note : table.notes) text += "<p class=\"note\">" + escape_html(note) + "</p>\n";
  return text + "</figure>\n";
}

}  // namespace

void write_table(const TextTable& table, Format format, std::ostream& out) {
  // The writers are in the order of the enumerators of Format.
  constexpr std::array writers = {as_text, as_markdown, as_latex, as_csv, as_json, as_html};
  out << writers.at(static_cast<std::size_t>(format))(table);
}

}  // namespace splitlab::report
