#include "report/tables/tables.hpp"

#include <algorithm>
#include <ostream>
#include <set>

#include "report/data/statistics.hpp"
#include "report/tables/pivot.hpp"
#include "report/verdicts/published.hpp"

namespace splitlab::report {
namespace {

/// The published values of an experiment. It finds the one that belongs beside a table's cell, and remembers
/// which have been shown.
class PublishedCells {
 public:
  explicit PublishedCells(const Results& results) : all_(compare_with_published(results)) {
    for (const Comparison& one : all_) by_cases_.emplace(one.ours.case_set_hash, &one);
  }

  /// Returns the published value that is about the same cases and the same quantity as a cell, or null. If
  /// `only_block` is given, the value must come from that section.
  const Comparison* find_and_mark_shown(const Summary& summary, const Quantity& quantity,
                                        const Published* only_block) {
    const auto [first, last] = by_cases_.equal_range(summary.case_set_hash);
    for (auto next = first; next != last && summary.cases > 0; ++next) {
      const Published* block = next->second->block;
      if (!block->value.measures_the_same_as(quantity) || (only_block != nullptr && block != only_block))
        continue;
      shown_.insert(next->second);
      return next->second;
    }
    return nullptr;
  }

  bool has_unshown(const Published& block) const {
    return std::ranges::any_of(all_, [&](const Comparison& one) {
      return one.block == &block && one.ours.cases > 0 && !shown_.contains(&one);
    });
  }

 private:
  std::vector<Comparison> all_;
  std::multimap<std::uint64_t, const Comparison*> by_cases_;
  std::set<const Comparison*> shown_;
};

Cell data_cell(const SqlValue& value) {
  if (!value) return {};
  return {.text = to_text(*value), .is_literal = !std::holds_alternative<std::string>(*value)};
}

/// Maps each text of a key to a cell with the value behind it, for JSON. The pivot groups cases by those
/// texts, which have only ten digits and no type.
std::map<std::string, Cell> cells_by_key_text(Database& database, const Key& key) {
  const bool may_be_number = key.is_parameter() && !key.name().ends_with(".stem");
  std::map<std::string, Cell> cells;
  for (auto row = database.prepare("SELECT DISTINCT " + key.declared_sql() + " FROM declared AS current");
       row.step();) {
    const SqlValue value = row.value(0);
    const std::string text = key_text(value);
    Cell cell = value && as_number(*value) ? data_cell(value) : Cell{text};
    // A flag comes out of SQLite as text. So does a number that was given for a parameter that takes a
    // formula or a choice.
    if (may_be_number && !cell.is_literal) {
      const auto number = parse_number(text);
      cell.is_literal = text == "true" || text == "false" || (number && to_text(*number) == text);
    }
    cells.try_emplace(text, cell);
  }
  return cells;
}

/// Turns the numbers of a Pivot into the texts of a TextTable, column by column.
class PivotFormatter {
 public:
  /// If `only_block` is given, no values of other [[published]] sections are shown.
  PivotFormatter(Pivot pivot, const TableLayout& layout, PublishedCells& published,
                 const Published* only_block)
      : pivot_(std::move(pivot)), layout_(layout) {
    for (const auto& column : pivot_.columns) {
      auto& paper_cells = published_cells_.emplace_back();
      for (const auto& entry : column.entries)
        paper_cells.push_back(
            published.find_and_mark_shown(entry.summary, pivot_.values[entry.value], only_block));
      if (std::ranges::count(paper_cells, nullptr) == std::ssize(paper_cells)) paper_cells.clear();
      headings_name_values_ = headings_name_values_ || !paper_cells.empty() ||
                              value_label(column) != value_label(pivot_.columns.front());
    }
    headings_name_values_ = headings_name_values_ || pivot_.column_keys.empty();
  }

  TextTable make(Database& database, Format format) && {
    const bool machine_readable = is_machine_readable(format);
    headings_name_values_ = headings_name_values_ || machine_readable;
    table_ = {.title = layout_.title, .label_columns = pivot_.row_keys.size()};
    table_.rows.resize(pivot_.rows.size());
    for (auto& row : table_.rows) row.reserve(table_.label_columns + pivot_.columns.size());
    for (std::size_t key = 0; key < table_.label_columns; ++key) {
      std::map<std::string, Cell> typed;
      if (format == Format::json) typed = cells_by_key_text(database, pivot_.row_keys[key]);
      add_column({label_of(pivot_.row_keys[key])}, [&](std::size_t row) {
        const std::string& text = pivot_.rows[row][key];
        return typed.contains(text) ? typed.at(text) : Cell{text.empty() && !machine_readable ? "-" : text};
      });
    }
    for (std::size_t column = 0; column < pivot_.columns.size(); ++column) {
      machine_readable ? add_data_columns(column) : add_readable_columns(column);
    }
    if (!headings_name_values_ && !pivot_.columns.empty())
      table_.notes.push_back("Cells show " + value_label(pivot_.columns.front()) + '.');
    if (has_range_) table_.notes.emplace_back("median (least..most)");
    for (const Names& notes : {legend_.notes(), pivot_.notes})
      table_.notes.insert(table_.notes.end(), notes.begin(), notes.end());
    if (!layout_.note.empty()) table_.notes.push_back(layout_.note);
    return std::move(table_);
  }

 private:
  void add_column(Names heading, const std::function<Cell(std::size_t)>& cell_of) {
    table_.headings.push_back(std::move(heading));
    for (std::size_t row = 0; row < table_.rows.size(); ++row) table_.rows[row].push_back(cell_of(row));
  }

  std::string label_of(const Key& key) const {
    const auto label = layout_.labels.find(key.name());
    return label == layout_.labels.end() ? key.label() : label->second;
  }

  std::string value_label(const Pivot::Column& column) const {
    const Quantity& value = pivot_.values[column.value];
    const bool mentions_order = std::ranges::count(column.keys, Pivot::order_label) > 0 ||
                                value.label.find("order") != std::string::npos;
    return value.is_order && !mentions_order ? "order of " + value.label : value.label;
  }

  Names heading_of(const Pivot::Column& column, const std::string& leaf) const {
    Names heading;
    for (std::size_t i = 0; i < column.keys.size(); ++i) {
      const Key& key = pivot_.column_keys[i];
      const std::string& text = column.keys[i];
      heading.push_back(
          key.is_name() || text.empty() || text == Pivot::order_label ? text : label_of(key) + " = " + text);
    }
    if (headings_name_values_) heading.push_back(leaf);
    return heading;
  }

  /// Adds a pivot's column for people to read, and beside it the published values if there are any.
  void add_readable_columns(std::size_t index) {
    const Pivot::Column& column = pivot_.columns[index];
    add_column(heading_of(column, value_label(column)), [&](std::size_t row) {
      const auto& [summary, value, is_best, problems] = column.entries[row];
      if (summary.cases == 0) return Cell{};
      Cell cell{summary.text(pivot_.values[value].digits), is_best ? CellStyle::best : CellStyle::plain};
      if (summary.failed_cases == summary.cases) cell.style = CellStyle::failed;
      has_range_ = has_range_ || (summary.number() && cell.text.find("..") != std::string::npos);
      return cell;
    });
    if (published_cells_[index].empty()) return;
    add_column(heading_of(column, "paper"), [&](std::size_t row) {
      return published_cells_[index][row] != nullptr ? legend_.cell_for(*published_cells_[index][row])
                                                     : Cell{};
    });
  }

  /// Adds a pivot's column for programs to read. The range, the number of failures, the published value and
  /// the verdict each get a column of their own, if any cell has one.
  void add_data_columns(std::size_t index) {
    const Pivot::Column& column = pivot_.columns[index];
    const auto add_detail = [&](const std::string& suffix,
                                const std::function<SqlValue(const Summary&)>& detail) {
      add_column(heading_of(column, value_label(column) + suffix),
                 [&](std::size_t row) { return data_cell(detail(column.entries[row].summary)); });
    };
    add_detail("", [](const Summary& one) {
      return one.failed_cases > 0 && !one.value ? SqlValue(one.status_text()) : one.value;
    });
    if (std::ranges::any_of(column.entries,
                            [](const auto& one) { return one.summary.minimum < one.summary.maximum; })) {
      add_detail(" least",
                 [](const Summary& one) { return one.number() ? SqlValue(one.minimum) : std::nullopt; });
      add_detail(" most",
                 [](const Summary& one) { return one.number() ? SqlValue(one.maximum) : std::nullopt; });
    }
    if (std::ranges::any_of(column.entries, [](const auto& one) {
          return one.summary.failed_cases > 0 && one.summary.value;
        })) {
      add_detail(" failed", [](const Summary& one) { return SqlValue(std::int64_t{one.failed_cases}); });
    }
    const auto& paper_cells = published_cells_[index];
    if (paper_cells.empty()) return;
    add_column(heading_of(column, value_label(column) + " paper"), [&](std::size_t row) {
      return paper_cells[row] != nullptr ? data_cell(paper_cells[row]->published) : Cell{};
    });
    add_column(heading_of(column, value_label(column) + " verdict"), [&](std::size_t row) {
      return Cell{std::string(paper_cells[row] != nullptr ? wording_of(paper_cells[row]->agreement) : "")};
    });
  }

  Pivot pivot_;
  const TableLayout& layout_;
  /// For each column, the published value beside each row, or null. The list is empty for a column that has
  /// none.
  std::vector<std::vector<const Comparison*>> published_cells_;
  /// True if each heading ends with the name of its quantity. Otherwise all cells show the same one, and a
  /// note names it.
  bool headings_name_values_ = false;
  bool has_range_ = false;
  Legend legend_;
  TextTable table_;
};

/// The table of a [[table]] section that gives its own `sql`.
TextTable query_table(Database& database, const TableLayout& layout, Format format) {
  constexpr int digits = 4;
  const Rows result = database.prepare_read_only(layout.sql).all();
  TextTable table{.title = layout.title, .label_columns = 1};
  for (const auto& name : result.columns) table.headings.push_back({name});
  for (const auto& values : result.rows) {
    auto& row = table.rows.emplace_back();
    for (const SqlValue& value : values) {
      if (is_machine_readable(format)) {
        row.push_back(data_cell(value));
        continue;
      }
      const auto number = value ? as_number(*value) : std::nullopt;
      const bool is_short = number && key_text(value).size() <= rounded(*number, digits).size();
      row.push_back({number && !is_short ? rounded(*number, digits) : to_text(value.value_or("-"))});
    }
  }
  if (!layout.note.empty()) table.notes.push_back(layout.note);
  return table;
}

/// The layout of a table that shows one [[published]] section, with just its rows and methods.
TableLayout layout_of(const Published& block) {
  TableLayout layout{.place = block.place,
                     .title = block.source + ": " + block.value.label,
                     .rows = block.keys,
                     .columns = Keys{},
                     .values = {block.value},
                     .where = block.where};
  for (std::size_t i = 0; i < block.keys.size(); ++i) {
    auto& filter = layout.where.filters.emplace_back(Selection::Filter{block.keys[i]});
    for (const auto& row : block.rows) filter.any_of.push_back(row.keys[i]);
  }
  if (!block.methods.empty()) {
    layout.columns = {Key("method")};
    layout.where.filters.push_back({Key("method"), block.methods});
    layout.where.filters.back().any_of.push_back(block.value.relative_to);
  }
  return layout;
}

}  // namespace

std::vector<TextTable> tables_of(const Results& results, Format format) {
  const ReportSections& sections = results.sections;
  PublishedCells published(results);
  std::vector<TextTable> tables;
  const auto add = [&](const TableLayout& layout, const Published* only_block) {
    tables.push_back(with_location(layout.place, [&] {
      if (!layout.sql.empty()) return query_table(results.database, layout, format);
      return PivotFormatter(pivot_of(results, layout), layout, published, only_block)
          .make(results.database, format);
    }));
  };
  for (const TableLayout& layout : sections.tables) add(layout, nullptr);
  for (const Published& block : sections.published) {
    if (published.has_unshown(block)) add(layout_of(block), &block);
  }
  // The HTML page already shows the experiment's title.
  if (tables.front().title.empty() && format != Format::html) tables.front().title = sections.title;
  return tables;
}

void write_tables(const std::vector<TextTable>& tables, Format format, std::ostream& out) {
  const bool is_list = format == Format::json;
  if (is_list) out << '[';
  for (const TextTable& table : tables) {
    if (&table != &tables.front()) out << (is_list ? ',' : '\n');
    write_table(table, format, out);
  }
  if (is_list) out << "]\n";
}

}  // namespace splitlab::report
