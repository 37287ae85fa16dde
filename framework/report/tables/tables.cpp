#include "report/tables/tables.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <ostream>
#include <set>

#include "report/data/statistics.hpp"
#include "report/tables/pivot.hpp"
#include "report/verdicts/published.hpp"

namespace splitlab::report {
namespace {

/// Finds the published cell, if any, that is about the same cases and quantity as a table's.
class PublishedCells {
 public:
  explicit PublishedCells(const Results& results) : all_(compare_with_published(results)) {
    for (const Comparison& one : all_) by_cases_.emplace(one.ours.identity, &one);
  }

  const Comparison* take(const Summary& summary, const Quantity& quantity, const Published* only) {
    const auto [first, last] = by_cases_.equal_range(summary.identity);
    for (auto next = first; next != last && summary.cases > 0; ++next) {
      const Published* block = next->second->block;
      if (!block->value.measures_the_same_as(quantity) || (only != nullptr && block != only)) continue;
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

/// Cases are grouped by the texts of their keys, which have ten digits and no type. This finds the value
/// behind each text.
std::map<std::string, Cell> cells_by_key_text(Database& database, const Key& key) {
  const bool may_be_number = key.is_parameter() && !key.name().ends_with(".stem");
  std::map<std::string, Cell> cells;
  for (auto row = database.prepare("SELECT DISTINCT " + key.declared_sql() + " FROM declared AS current");
       row.step();) {
    const SqlValue value = row.value(0);
    const std::string text = key_text(value);
    Cell cell = value && as_number(*value) ? data_cell(value) : Cell{text};
    // SQLite gives a flag as text, and so is a number stored that was given for a formula or a choice.
    if (may_be_number && !cell.is_literal) {
      const auto number = parse_number(text);
      cell.is_literal = text == "true" || text == "false" || (number && to_text(*number) == text);
    }
    cells.try_emplace(text, cell);
  }
  return cells;
}

/// Words a pivot, column by column.
class SheetMaker {
 public:
  /// With `only`, no other published block is shown.
  SheetMaker(Pivot pivot, const TableLayout& layout, PublishedCells& published, const Published* only)
      : pivot_(std::move(pivot)), layout_(layout) {
    for (const auto& column : pivot_.columns) {
      auto& beside = beside_.emplace_back();
      for (const auto& entry : column.entries)
        beside.push_back(published.take(entry.summary, pivot_.values[entry.value], only));
      if (std::ranges::count(beside, nullptr) == std::ssize(beside)) beside.clear();
      names_values_ =
          names_values_ || !beside.empty() || value_label(column) != value_label(pivot_.columns.front());
    }
    names_values_ = names_values_ || pivot_.column_keys.empty();
  }

  Sheet make(Database& database, Format format) && {
    const bool for_data = is_for_data(format);
    names_values_ = names_values_ || for_data;
    sheet_ = {.title = layout_.title, .stubs = pivot_.row_keys.size()};
    sheet_.rows.resize(pivot_.rows.size());
    for (auto& row : sheet_.rows) row.reserve(sheet_.stubs + pivot_.columns.size());
    for (std::size_t key = 0; key < sheet_.stubs; ++key) {
      std::map<std::string, Cell> typed;
      if (format == Format::json) typed = cells_by_key_text(database, pivot_.row_keys[key]);
      add({label_of(pivot_.row_keys[key])}, [&](std::size_t row) {
        const std::string& text = pivot_.rows[row][key];
        return typed.contains(text) ? typed.at(text) : Cell{text.empty() && !for_data ? "-" : text};
      });
    }
    for (std::size_t column = 0; column < pivot_.columns.size(); ++column) {
      for_data ? add_data(column) : add_readable(column);
    }
    if (!names_values_ && !pivot_.columns.empty())
      sheet_.notes.push_back("Cells show " + value_label(pivot_.columns.front()) + '.');
    if (has_range_) sheet_.notes.emplace_back("median (least..most)");
    for (const Names& notes : {legend_.notes(), pivot_.notes})
      sheet_.notes.insert(sheet_.notes.end(), notes.begin(), notes.end());
    if (!layout_.note.empty()) sheet_.notes.push_back(layout_.note);
    return std::move(sheet_);
  }

 private:
  void add(Names heading, const std::function<Cell(std::size_t)>& cell_of) {
    sheet_.headings.push_back(std::move(heading));
    for (std::size_t row = 0; row < sheet_.rows.size(); ++row) sheet_.rows[row].push_back(cell_of(row));
  }

  std::string label_of(const Key& key) const {
    const auto label = layout_.labels.find(key.name());
    return label == layout_.labels.end() ? key.label() : label->second;
  }

  std::string value_label(const Pivot::Column& column) const {
    const Quantity& value = pivot_.values[column.value];
    const bool is_said = std::ranges::count(column.keys, Pivot::order_label) > 0 ||
                         value.label.find("order") != std::string::npos;
    return value.is_order && !is_said ? "order of " + value.label : value.label;
  }

  Names heading_of(const Pivot::Column& column, const std::string& leaf) const {
    Names heading;
    for (std::size_t i = 0; i < column.keys.size(); ++i) {
      const Key& key = pivot_.column_keys[i];
      const std::string& text = column.keys[i];
      heading.push_back(
          key.is_name() || text.empty() || text == Pivot::order_label ? text : label_of(key) + " = " + text);
    }
    if (names_values_) heading.push_back(leaf);
    return heading;
  }

  void add_readable(std::size_t index) {
    const Pivot::Column& column = pivot_.columns[index];
    add(heading_of(column, value_label(column)), [&](std::size_t row) {
      const auto& [summary, value, is_best, problems] = column.entries[row];
      if (summary.cases == 0) return Cell{};
      Cell cell{summary.text(pivot_.values[value].digits), is_best ? Tone::best : Tone::plain};
      if (summary.lost == summary.cases) cell.tone = Tone::failed;
      has_range_ = has_range_ || (summary.number() && cell.text.find("..") != std::string::npos);
      return cell;
    });
    if (beside_[index].empty()) return;
    add(heading_of(column, "paper"), [&](std::size_t row) {
      return beside_[index][row] != nullptr ? legend_.cell_for(*beside_[index][row]) : Cell{};
    });
  }

  void add_data(std::size_t index) {
    const Pivot::Column& column = pivot_.columns[index];
    const auto add_fact = [&](const std::string& suffix,
                              const std::function<SqlValue(const Summary&)>& fact) {
      add(heading_of(column, value_label(column) + suffix),
          [&](std::size_t row) { return data_cell(fact(column.entries[row].summary)); });
    };
    add_fact("", [](const Summary& one) {
      return one.lost > 0 && !one.value ? SqlValue(one.status_text()) : one.value;
    });
    if (std::ranges::any_of(column.entries,
                            [](const auto& one) { return one.summary.least < one.summary.most; })) {
      add_fact(" least",
               [](const Summary& one) { return one.number() ? SqlValue(one.least) : std::nullopt; });
      add_fact(" most", [](const Summary& one) { return one.number() ? SqlValue(one.most) : std::nullopt; });
    }
    if (std::ranges::any_of(column.entries,
                            [](const auto& one) { return one.summary.lost > 0 && one.summary.value; })) {
      add_fact(" failed", [](const Summary& one) { return SqlValue(std::int64_t{one.lost}); });
    }
    const auto& beside = beside_[index];
    if (beside.empty()) return;
    add(heading_of(column, value_label(column) + " paper"),
        [&](std::size_t row) { return beside[row] != nullptr ? data_cell(beside[row]->published) : Cell{}; });
    add(heading_of(column, value_label(column) + " verdict"), [&](std::size_t row) {
      return Cell{std::string(beside[row] != nullptr ? wording_of(beside[row]->agreement) : "")};
    });
  }

  Pivot pivot_;
  const TableLayout& layout_;
  /// For each column, the published cell of each row; empty if it has none.
  std::vector<std::vector<const Comparison*>> beside_;
  bool names_values_ = false;
  bool has_range_ = false;
  Legend legend_;
  Sheet sheet_;
};

Sheet query_sheet(Database& database, const TableLayout& layout, Format format) {
  constexpr int digits = 4;
  const Rows result = database.prepare_guarded(layout.sql).all();
  Sheet sheet{.title = layout.title, .stubs = 1};
  for (const auto& name : result.columns) sheet.headings.push_back({name});
  for (const auto& values : result.rows) {
    auto& row = sheet.rows.emplace_back();
    for (const SqlValue& value : values) {
      if (is_for_data(format)) {
        row.push_back(data_cell(value));
        continue;
      }
      const auto number = value ? as_number(*value) : std::nullopt;
      const bool is_short = number && key_text(value).size() <= rounded(*number, digits).size();
      row.push_back({number && !is_short ? rounded(*number, digits) : to_text(value.value_or("-"))});
    }
  }
  if (!layout.note.empty()) sheet.notes.push_back(layout.note);
  return sheet;
}

/// The block's own rows and methods.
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

std::vector<Sheet> tables_of(const Results& results, Format format) {
  const Presentation& presentation = results.presentation();
  PublishedCells published(results);
  std::vector<Sheet> sheets;
  const auto add = [&](const TableLayout& layout, const Published* only) {
    sheets.push_back(at_place(layout.place, [&] {
      if (!layout.sql.empty()) return query_sheet(results.database(), layout, format);
      return SheetMaker(pivot_of(results, layout), layout, published, only).make(results.database(), format);
    }));
  };
  for (const TableLayout& layout : presentation.tables) add(layout, nullptr);
  for (const Published& block : presentation.published) {
    if (published.has_unshown(block)) add(layout_of(block), &block);
  }
  // On a page the experiment's title is already there.
  if (sheets.front().title.empty() && format != Format::html) sheets.front().title = presentation.title;
  return sheets;
}

void write_sheets(const std::vector<Sheet>& sheets, Format format, std::ostream& out) {
  const bool is_list = format == Format::json;
  if (is_list) out << '[';
  for (const Sheet& sheet : sheets) {
    if (&sheet != &sheets.front()) out << (is_list ? ',' : '\n');
    write_sheet(sheet, format, out);
  }
  if (is_list) out << "]\n";
}

void print_tables(Database& database, const Presentation& presentation, std::ostream& out) {
  write_sheets(tables_of(Results(database, presentation), Format::text), Format::text, out);
}

}  // namespace splitlab::report
