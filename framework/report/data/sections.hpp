#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <splitlab/core/status.hpp>

#include "experiment/document.hpp"
#include "report/data/keys.hpp"

// The sections of an experiment file that say how its results are shown and judged: [[table]], [[published]],
// [[claim]] and [[plot]]. Most members mirror a key that docs/tables-and-verdicts.md or docs/plots.md
// explains.
namespace splitlab::report {

/// A [[table]] section.
struct TableLayout {
  /// "FILE:LINE" of the section, for error messages. The other sections have the same member.
  std::string place;
  std::string title;
  std::string note;
  /// If the file gives no `rows` or `columns`, they are chosen from the keys that vary among the cases.
  std::optional<Keys> rows;
  std::optional<Keys> columns;
  std::vector<Quantity> values;
  Selection where;
  /// The headings that replace the names of keys, indexed by those names.
  std::map<std::string, std::string> labels;
  /// If this query is given, its rows are the table, and the members that describe a layout are unused.
  std::string sql;
};

/// Says whose claim or published value it is. Only `paper` and `misprint` count towards the paper's score.
enum class ClaimKind { paper, misprint, control, ours };

/// The names of the enumerators of ClaimKind, in their order.
inline const Names claim_kinds = {"paper", "misprint", "control", "ours"};

/// A [[published]] section: numbers that a paper printed, to be compared with ours.
struct Published {
  struct Row {
    Names keys;
    /// One cell for each method. It holds a number, the name of a status, or nothing if the paper printed
    /// none.
    std::vector<SqlValue> cells;
  };
  /// A [[published.known]] entry: cells that are expected to differ from the paper's, and the reason.
  struct Known {
    std::string reason;
    Selection where;
    /// True if the difference is recorded but its cause is not known.
    bool is_open = false;
  };

  std::string place;
  std::string source;
  Quantity value;
  Keys keys;
  Names methods;
  std::vector<Row> rows;
  /// Our own numbers as the file records them, for some or all of the rows. They reveal a later change in our
  /// results.
  std::vector<Row> ours;
  Selection where;
  double tolerance = 0;
  double absolute_tolerance = 0;
  /// If given, this relative tolerance replaces the two above in the comparison with `ours`.
  std::optional<double> ours_tolerance;
  std::vector<Known> known;
  ClaimKind kind = ClaimKind::paper;
};

/// A [[claim]] section: a statement, and the SQL query that tests it against the results.
struct Claim {
  std::string place;
  std::string statement;
  std::string source;
  std::string condition;
  bool expected_to_hold = true;
  std::string note;
  ClaimKind kind = ClaimKind::paper;
  /// The name of the finding that the claim belongs to. Claims with the same finding count once in the
  /// scorecard.
  std::string finding;
  /// Selects the cases that the condition can see.
  Selection where;
  /// The statuses with which those cases must end for the claim to be judged; empty if any status will do.
  std::vector<Status> endings;
};

/// A [[plot]] section.
struct Plot {
  enum class Kind { history, scaling, tuning, spectrum, profile, field, flow };

  std::string place;
  std::string name;
  Kind kind = Kind::history;
  std::string title;
  std::string note;
  Selection where;
  std::string measure;
  Quantity value{Key("iterations")};
  std::optional<Key> x;
  std::string field = "solution";
  /// True for the plots that a file without [[plot]] gets. Such a plot is left out if it has nothing to show.
  /// If its kind suits only one problem at a time, it shows the largest.
  bool is_default = false;
};

/// All those sections of one experiment file.
struct ReportSections {
  /// A name or a piece of SQL that cannot be checked until the cases are known, and where the file has it.
  struct Reference {
    std::string name;
    std::string place;
  };

  std::string id;
  std::string title;
  std::string source;
  std::string description;
  std::string path;
  std::string grid_digest;
  /// The keys, such as `problem.rhs`, that the file gives a path with placeholders.
  Names partner_keys;
  /// `tables` and `plots` are never empty: a file that declares none gets the default ones.
  std::vector<TableLayout> tables;
  std::vector<Plot> plots;
  std::vector<Published> published;
  std::vector<Claim> claims;

  /// The method labels and the parameters that the sections refer to.
  std::vector<Reference> methods;
  std::vector<Reference> parameters;
  /// Every piece of SQL in the sections, completed to a whole statement so that it can be compiled as a
  /// check.
  std::vector<Reference> queries;
};

/// Reads the sections. A mistake in them throws InputError, with the line and the nearest valid key.
ReportSections read_sections(const Document& document);

}  // namespace splitlab::report
