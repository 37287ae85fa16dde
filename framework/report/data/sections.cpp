#include "report/data/sections.hpp"

#include <algorithm>

#include "experiment/named_files.hpp"

namespace splitlab::report {
namespace {

/// The names of the enumerators of Plot::Kind, in their order.
const Names plot_kinds = {"history", "scaling", "tuning", "spectrum", "profile", "field", "flow"};

/// Calls `visit(dotted key, node)` for each leaf of a table. TOML reads `problem.cells = 8` as a table inside
/// a table, and this undoes that.
void visit_leaves(const Node& table, const std::string& prefix, const auto& visit) {
  for (const Node& member : table.members()) {
    if (member.is_table()) {
      visit_leaves(member, prefix + member.key + '.', visit);
    } else {
      visit(prefix + member.key, member);
    }
  }
}

/// One plot of each kind, and a second scaling plot for the time.
std::vector<Plot> default_plots() {
  std::vector<Plot> plots;
  for (const auto& name : plot_kinds) {
    plots.push_back({.name = name, .kind = static_cast<Plot::Kind>(plots.size()), .is_default = true});
  }
  plots.insert(plots.begin() + 2, Plot{.name = "scaling-seconds",
                                       .kind = Plot::Kind::scaling,
                                       .value = Quantity(Key("seconds")),
                                       .is_default = true});
  return plots;
}

ClaimKind kind_of(const Node& owner) {
  const Node* kind = owner.find("kind");
  if (kind == nullptr) return ClaimKind::paper;
  return static_cast<ClaimKind>(std::ranges::find(claim_kinds, kind->choice(claim_kinds)) -
                                claim_kinds.begin());
}

std::vector<Status> endings_of(const Node& owner, const std::vector<Status>& fallback) {
  const Node* list = owner.find("endings");
  if (list == nullptr) return fallback;
  std::vector<Status> endings;
  for (const Node& item : list->items())
    endings.push_back(*status_named(item.choice({status_names.begin(), status_names.end()})));
  if (endings.empty()) throw list->error("`endings` needs a status, such as \"converged\"");
  return endings;
}

/// Reads one section at a time. It also records in the ReportSections each method, parameter and piece of SQL
/// that the section refers to, so that they can be checked later.
class SectionReader {
 public:
  explicit SectionReader(ReportSections& sections) : sections_(sections) {}

  TableLayout table(const Node& node) {
    node.allow_keys({"title", "note", "rows", "columns", "values", "where", "labels", "sql"});
    TableLayout layout{
        .place = node.place(), .title = node.text_or("title", ""), .note = node.text_or("note", "")};
    if (const Node* sql = node.find("sql")) {
      node.allow_keys({"title", "note", "sql"});
      layout.sql = query(*sql, "{}");
      return layout;
    }
    if (const Node* rows = node.find("rows")) layout.rows = keys(*rows);
    if (const Node* columns = node.find("columns")) layout.columns = keys(*columns);
    for (const Node& value : node.items("values")) layout.values.push_back(quantity(value));
    layout.where = selection(node);
    if (const Node* labels = node.find("labels")) {
      visit_leaves(*labels, "", [&](const std::string& name, const Node& label) {
        const Key labelled = key(name, label);
        layout.labels[labelled.name()] = label.text();
        for (Quantity& value : layout.values) {
          if (value.measures_the_same_as(Quantity(labelled))) value.label = label.text();
        }
      });
    }
    return layout;
  }

  Published published(const Node& node) {
    node.allow_keys({"source", "value", "keys", "methods", "rows", "where", "tolerance", "absolute_tolerance",
                     "ours", "ours_tolerance", "known", "kind"});
    Published block{
        .place = node.place(), .source = node.at("source").text(), .value = quantity(node.at("value"))};
    if (const Node* names = node.find("keys")) block.keys = keys(*names);
    for (const Node& label : node.items("methods")) block.methods.push_back(method(label));
    if (block.value.is_time && !block.value.is_order && block.value.relative_to.empty()) {
      if (block.methods.size() < 2)
        throw node.error("published times are compared as ratios: give two methods");
      block.value.relative_to = block.methods.front();
      block.value.label += " / " + block.methods.front();
    }
    for (const Node& row : node.at("rows").items()) block.rows.push_back(published_row(row, block));
    if (block.rows.empty()) throw node.at("rows").error("there are no rows");
    for (const Node& row : node.items("ours")) block.ours.push_back(our_row(row, block));
    if (const Node* relative = node.find("ours_tolerance")) block.ours_tolerance = tolerance(relative);
    block.kind = kind_of(node);
    block.where = selection(node);
    block.tolerance = tolerance(node.find("tolerance"));
    block.absolute_tolerance = tolerance(node.find("absolute_tolerance"));
    for (const Node& entry : node.items("known")) block.known.push_back(known(entry));
    return block;
  }

  Claim claim(const Node& node, const std::vector<Status>& default_endings) {
    node.allow_keys(
        {"statement", "source", "condition", "expect", "note", "kind", "finding", "where", "endings"});
    const Node* expect = node.find("expect");
    return {.place = node.place(),
            .statement = node.at("statement").text(),
            .source = node.at("source").text(),
            .condition = query(node.at("condition"), "{}"),
            .expected_to_hold = expect == nullptr || expect->choice({"holds", "refuted"}) == "holds",
            .note = node.text_or("note", ""),
            .kind = kind_of(node),
            .finding = node.text_or("finding", ""),
            .where = selection(node),
            .endings = endings_of(node, default_endings)};
  }

  Plot plot(const Node& node) {
    static const std::map<std::string, Names> keys_of_kind = {{"history", {"measure"}},
                                                              {"scaling", {"value", "x"}},
                                                              {"tuning", {"x"}},
                                                              {"profile", {"value"}},
                                                              {"field", {"field"}}};
    const std::string kind = node.at("kind").choice(plot_kinds);
    Names valid = keys_of_kind.contains(kind) ? keys_of_kind.at(kind) : Names{};
    valid.insert(valid.end(), {"name", "kind", "title", "note", "where"});
    node.allow_keys(valid);
    Plot result{.place = node.place(),
                .name = node.text_or("name", kind),
                .kind = static_cast<Plot::Kind>(std::ranges::find(plot_kinds, kind) - plot_kinds.begin()),
                .title = node.text_or("title", ""),
                .note = node.text_or("note", ""),
                .where = selection(node),
                .measure = node.text_or("measure", ""),
                .field = node.text_or("field", "solution")};
    if (const Node* value = node.find("value")) result.value = quantity(*value);
    if (result.value.is_order)
      throw node.error("a plot fits the order itself: give the value without `order.`");
    if (const Node* x = node.find("x")) result.x = key(x->text(), *x);
    if (std::ranges::count(sections_.plots, result.name, &Plot::name) > 0) {
      throw node.error(fmt::format("two plots are named '{}': give each its own name", result.name));
    }
    return result;
  }

 private:
  Key key(const std::string& name, const Node& node) {
    Key result = node.located([&] { return Key(name); });
    if (result.is_parameter()) sections_.parameters.push_back({result.name(), node.place()});
    return result;
  }

  Keys keys(const Node& list) {
    Keys result;
    for (const Node& item : list.items()) result.push_back(key(item.text(), item));
    return result;
  }

  std::string method(const Node& node) {
    sections_.methods.push_back({node.text(), node.place()});
    return node.text();
  }

  /// Returns the node's SQL, and records it for checking. `statement` is a format string that completes it to
  /// a whole query.
  std::string query(const Node& node, std::string_view statement) {
    sections_.queries.push_back({fmt::format(fmt::runtime(statement), node.text()), node.place()});
    return node.text();
  }

  std::string expression(const Node& node) {
    // The newline ends any `--` comment in the expression, which would otherwise swallow the closing
    // parenthesis.
    return '(' + query(node, "SELECT 1 FROM declared AS current WHERE ({}\n)") + "\n)";
  }

  Quantity keyed_quantity(const Node& node) {
    const std::string name = node.text();
    const bool is_order = lower_case(name).starts_with("order.");
    Quantity result(key(is_order ? name.substr(name.find('.') + 1) : name, node));
    result.is_order = is_order;
    return result;
  }

  Quantity quantity(const Node& node) {
    if (!node.is_table()) return keyed_quantity(node);
    node.allow_keys({"key", "sql", "label", "relative_to", "digits", "failed"});
    const Node* sql = node.find("sql");
    if ((sql == nullptr) == (node.find("key") == nullptr))
      throw node.error("a value needs either `key` or `sql`");
    Quantity result =
        sql != nullptr ? Quantity(expression(*sql), sql->text()) : keyed_quantity(node.at("key"));
    if (const Node* baseline = node.find("relative_to")) {
      result.relative_to = method(*baseline);
      result.label += " / " + result.relative_to;
    }
    result.label = node.text_or("label", result.label);
    if (const Node* digits = node.find("digits")) result.digits = static_cast<int>(digits->integer(1, 17));
    if (const Node* failed = node.find("failed")) result.shown_if_failed = failed->flag();
    return result;
  }

  Selection selection(const Node& owner) {
    const Node* where = owner.find("where");
    if (where == nullptr) return {};
    if (where->is_text()) return {.sql = expression(*where)};
    Selection result;
    visit_leaves(*where, "", [&](const std::string& name, const Node& values) {
      result.filters.push_back(filter(key(name, values), values));
    });
    return result;
  }

  Selection::Filter filter(const Key& filtered, const Node& values) {
    Selection::Filter result{filtered};
    for (const Node& item : values.items()) {
      result.any_of.push_back(filtered.name() == "method" ? method(item) : key_text(item.value()));
    }
    return result;
  }

  Published::Known known(const Node& node) {
    node.allow_keys({"reason", "where", "methods", "open"});
    Published::Known result{node.at("reason").text(), selection(node)};
    if (result.reason.empty()) throw node.error("a known difference needs its reason");
    if (!result.where.sql.empty()) throw node.at("where").error("here `where` is a table of keys, not SQL");
    if (const Node* methods = node.find("methods"))
      result.where.filters.push_back(filter(Key("method"), *methods));
    if (const Node* open = node.find("open")) result.is_open = open->flag();
    return result;
  }

  static double tolerance(const Node* node) {
    if (node == nullptr) return 0;
    if (node->number() < 0) throw node->error("a tolerance cannot be negative");
    return node->number();
  }

  static SqlValue published_cell(const Node& node) {
    if (!node.is_text()) return node.number();
    Names words(status_names.begin(), status_names.end());
    words.insert(words.end(), {"failed", "-"});
    const std::string word = node.choice(words);
    return word == "-" ? std::nullopt : SqlValue(word);
  }

  static Published::Row published_row(const Node& node, const Published& block) {
    const std::size_t numbers = std::max<std::size_t>(block.methods.size(), 1);
    if (node.items().size() != block.keys.size() + numbers) {
      throw node.error(fmt::format("this row has {} items, but needs {} for the keys and {} for the numbers",
                                   node.items().size(), block.keys.size(), numbers));
    }
    Published::Row row;
    for (const Node& item : node.items()) {
      if (row.keys.size() < block.keys.size()) {
        row.keys.push_back(key_text(item.value()));
      } else {
        row.cells.push_back(published_cell(item));
      }
    }
    return row;
  }

  static Published::Row our_row(const Node& node, const Published& block) {
    Published::Row row = published_row(node, block);
    if (std::ranges::count(block.rows, row.keys, &Published::Row::keys) == 0)
      throw node.error(fmt::format("no published row has the keys {}", join(row.keys)));
    if (std::ranges::count(block.ours, row.keys, &Published::Row::keys) > 0)
      throw node.error("`ours` has this row twice");
    return row;
  }

  ReportSections& sections_;
};

}  // namespace

ReportSections read_sections(const Document& document) {
  const Node& root = document.root;
  ReportSections sections{.id = document.id(),
                          .title = root.text_or("title", document.id()),
                          .source = root.text_or("source", ""),
                          .description = root.text_or("description", ""),
                          .path = document.path,
                          .grid_digest = document.grid_digest()};
  for (const QuotingPath& each : quoting_paths(document)) sections.partner_keys.push_back(each.key);
  SectionReader read(sections);
  for (const Node& node : root.items("table")) sections.tables.push_back(read.table(node));
  for (const Node& node : root.items("published")) sections.published.push_back(read.published(node));
  const auto endings = endings_of(root, {});
  for (const Node& node : root.items("claim")) sections.claims.push_back(read.claim(node, endings));
  for (const Node& node : root.items("plot")) sections.plots.push_back(read.plot(node));
  if (sections.tables.empty()) sections.tables.push_back({.place = sections.path});
  if (sections.plots.empty()) sections.plots = default_plots();
  return sections;
}

}  // namespace splitlab::report
