#include "store/merge.hpp"

namespace splitlab {
namespace {

/// Maps the id of a row in the source database to its id in the target.
using IdMap = std::map<std::int64_t, std::int64_t>;

/// Copies the rows of one table. next() reads a row from the source; the caller may change its values, and
/// calls insert() unless the row is to be skipped.
class TableCopier {
 public:
  TableCopier(Database& target, Database& source, const std::string& table, const std::string& clause = "")
      : from_(source.prepare(fmt::format("SELECT * FROM {} {}", table, clause))),
        row_(from_.columns().size()),
        to_(target.prepare(fmt::format("INSERT INTO {} VALUES ({}) ON CONFLICT DO NOTHING", table,
                                       join(Names(row_.size(), "?"))))) {}

  bool next() {
    if (!from_.step()) return false;
    for (std::size_t i = 0; i < row_.size(); ++i) row_[i] = from_.value(static_cast<int>(i));
    return true;
  }

  void restart(std::int64_t parameter) { from_.bind(parameter); }
  SqlValue& operator[](std::size_t column) { return row_[column]; }
  std::int64_t integer(int column) const { return from_.integer(column); }
  void insert() { to_.run_with(row_); }

 private:
  Statement from_;
  std::vector<SqlValue> row_;
  Statement to_;
};

/// Copies the rows whose `uid`, the second column, is not yet in the target, and gives them new ids. `adjust`
/// may change each row first. The returned map has the copied rows, and with `map_known` also those that the
/// target already had.
IdMap copy_by_uid(Database& target, Database& source, const std::string& table, bool map_known,
                  const auto& adjust) {
  IdMap ids;
  auto find = target.prepare(fmt::format("SELECT rowid FROM {} WHERE uid = ?", table));
  for (TableCopier row(target, source, table); row.next();) {
    const bool known = find.bind(row[1]).single().has_value();
    if (known && !map_known) continue;
    if (!known) {
      row[0] = std::nullopt;
      adjust(row);
      row.insert();
    }
    ids[row.integer(0)] = std::get<std::int64_t>(find.bind(row[1]).single().value());
  }
  return ids;
}

std::size_t copy_runs(Database& target, Database& source) {
  for (TableCopier row(target, source, "cases"); row.next();) row.insert();
  const IdMap provenance = copy_by_uid(target, source, "provenance", true, [](TableCopier&) {});
  constexpr int provenance_column = 4;
  const IdMap runs = copy_by_uid(target, source, "runs", false, [&](TableCopier& row) {
    row[provenance_column] = provenance.at(row.integer(provenance_column));
  });
  for (const char* table : {"timings", "history", "trials", "metrics", "spectrum", "fields", "systems"}) {
    TableCopier row(target, source, table, "WHERE run_id = ?");
    for (const auto& [old_id, new_id] : runs) {
      for (row.restart(old_id); row.next(); row.insert()) row[0] = new_id;
    }
  }
  return runs.size();
}

/// Merges one experiment and its entries. `file` is its row in the source's table `experiments`.
void copy_experiment(Database& target, Database& source, const std::vector<SqlValue>& file) {
  const SqlValue &id = file.front(), &updated_at = file.back();
  const bool is_newer =
      !target.prepare("SELECT 1 FROM experiments WHERE experiment = ? AND updated_at >= ?", id, updated_at)
           .single();
  if (is_newer) {
    target.prepare("INSERT OR REPLACE INTO experiments VALUES (?, ?, ?, ?, ?, ?)").run_with(file);
    target.prepare("DELETE FROM sources WHERE experiment = ?").run(id);
    for (const auto& row : source.prepare("SELECT * FROM sources WHERE experiment = ?", id).all().rows)
      target.prepare("INSERT INTO sources VALUES (?, ?, ?, ?, ?)").run_with(row);
    target.prepare("UPDATE entries SET position = NULL WHERE experiment = ?").run(id);
  }
  auto write = target.prepare(
      is_newer ? "INSERT INTO entries VALUES (?1, ?2, ?3, ?4, ?5, NULL) ON CONFLICT DO UPDATE SET "
                 "problem_label = ?4, position = ?5"
               : "INSERT INTO entries VALUES (?1, ?2, ?3, ?4, nullif(?5, ?5), NULL) ON CONFLICT DO NOTHING");
  auto entry =
      source.prepare("SELECT method, case_id, problem_label, position FROM entries WHERE experiment = ?", id);
  while (entry.step()) write.run(id, entry.value(0), entry.value(1), entry.value(2), entry.value(3));
  // Remove each dropped entry whose case the experiment still declares under another method label.
  target
      .prepare(
          "DELETE FROM entries WHERE experiment = ?1 AND position IS NULL AND case_id IN "
          "(SELECT case_id FROM entries WHERE experiment = ?1 AND position IS NOT NULL)")
      .run(id);
}

}  // namespace

std::size_t merge_into(Database& target, Database& source, Merging what) {
  Transaction transaction(target);
  // A transaction on the source gives one consistent snapshot, even if a run is still writing to it.
  source.execute("BEGIN");
  const SqlValue last_run = target.prepare("SELECT coalesce(max(run_id), 0) FROM runs").single();
  const std::size_t added = copy_runs(target, source);
  if (what == Merging::everything) {
    for (const auto& file : source.prepare("SELECT * FROM experiments").all().rows)
      copy_experiment(target, source, file);
  }
  source.execute("COMMIT");
  target
      .prepare(
          "UPDATE entries SET run_id = (SELECT run_id FROM runs WHERE case_id = entries.case_id "
          "                             ORDER BY finished_at DESC, uid DESC LIMIT 1) "
          "WHERE run_id IS NULL OR case_id IN (SELECT case_id FROM runs WHERE run_id > ?)")
      .run(last_run);
  target.execute("DELETE FROM entries WHERE position IS NULL AND run_id IS NULL");
  transaction.commit();
  return added;
}

}  // namespace splitlab
