#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <splitlab/core/status.hpp>

#include "experiment/document.hpp"
#include "report/data/keys.hpp"

// What an experiment file says about its results: docs/tables-and-verdicts.md and docs/plots.md.
namespace splitlab::report {

struct TableLayout {
  /// "FILE:LINE", here and below.
  std::string place;
  std::string title;
  std::string note;
  /// Left out, they are worked out from what varies.
  std::optional<Keys> rows;
  std::optional<Keys> columns;
  std::vector<Quantity> values;
  Selection where;
  /// Headings, by key.
  std::map<std::string, std::string> labels;
  /// A query that replaces all of the layout.
  std::string sql;
};

/// Who stands behind a claim or a published value.
enum class ClaimKind { paper, misprint, control, ours };

inline const Names claim_kinds = {"paper", "misprint", "control", "ours"};

struct Published {
  struct Row {
    Names keys;
    /// One for each method: a number, a status, or nothing.
    std::vector<SqlValue> cells;
  };
  struct Known {
    std::string reason;
    Selection where;
    /// The cause is not known.
    bool is_open = false;
  };

  std::string place;
  std::string source;
  Quantity value;
  Keys keys;
  Names methods;
  std::vector<Row> rows;
  /// Our own numbers as they were recorded, for some or all of the rows.
  std::vector<Row> ours;
  Selection where;
  double tolerance = 0;
  double absolute_tolerance = 0;
  /// Replaces both tolerances for `ours`.
  std::optional<double> ours_tolerance;
  std::vector<Known> known;
  ClaimKind kind = ClaimKind::paper;
};

struct Claim {
  std::string place;
  std::string statement;
  std::string source;
  std::string condition;
  bool expected_to_hold = true;
  std::string note;
  ClaimKind kind = ClaimKind::paper;
  /// A paper's claims that share it count once.
  std::string finding;
  /// The cases that the condition sees.
  Selection where;
  /// How those cases must end; empty if the file does not say.
  std::vector<Status> endings;
};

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
  /// Not declared: it keeps to the largest problem, and is left out if it has nothing to show.
  bool is_default = false;
};

struct Presentation {
  /// A name that only the cases can confirm, and where the file uses it.
  struct Mention {
    std::string name;
    std::string place;
  };

  std::string id;
  std::string title;
  std::string source;
  std::string description;
  std::string path;
  std::string grid_digest;
  /// Neither is ever empty: a file that declares none has the defaults.
  std::vector<TableLayout> tables;
  std::vector<Plot> plots;
  std::vector<Published> published;
  std::vector<Claim> claims;

  std::vector<Mention> methods;
  std::vector<Mention> parameters;
  /// Every piece of SQL, as a whole statement.
  std::vector<Mention> queries;
};

/// Throws InputError, with the line and the nearest valid key, for a mistake in these sections.
Presentation read_presentation(const Document& document);

}  // namespace splitlab::report
