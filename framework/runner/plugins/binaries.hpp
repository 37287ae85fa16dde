#pragma once

#include <map>
#include <string>

#include "protocol/catalog.hpp"
#include "protocol/messages.hpp"

// Hashes the files of code on which a result depends: the worker, plugins and shared libraries.
namespace splitlab {

/// Returns false if the worker that produced `outcome` loaded this file and may have got other bytes than
/// this process hashed.
bool was_loaded_as_remembered(const std::string& file, const Outcome& outcome);

/// Whether the file comes with the operating system, so that each node of a cluster has its own.
bool is_system_file(const std::string& file);

/// The code that computes every case of one set of plugin libraries, with the readers if it reads files.
struct Binaries {
  Binaries(const Names& libraries, bool reads_files, const Catalog& catalog);

  /// Returns one of these files that no longer has its hash, or "" if there is none.
  std::string changed_file() const;

  /// Returns those of a worker's loaded files that the fingerprint does not cover, because a case opened them
  /// as it ran.
  Names files_opened_by_case(Names loaded_files) const;

  /// The compiler, flags and libraries of the worker.
  const BuildReport& build;
  /// Maps paths to hashes for the worker, the plugins, and all that loading them brings in.
  Values hashes;
  /// One hash of all those files.
  std::string fingerprint;
  /// The fingerprint without the system's libraries, which may differ between the nodes of a cluster.
  std::string portable_fingerprint;
  /// The plugins that may leave more than their components in a process: the user's, and those that load
  /// further libraries. Only cases with the same list share a worker process.
  Names isolated;
  /// Why these plugins cannot be in one process; empty if they can.
  std::string conflict;
};

/// Maps each portable fingerprint of a Slurm job to the full fingerprint on the machine that submitted it.
using Fingerprints = std::map<std::string, std::string>;

/// What a result's provenance records of one file of code.
///
/// A file that is first opened while a case runs cannot be in the fingerprint, which must be known
/// beforehand. The result is then current for as long as `RecordedFile::opened` gives the same record for
/// that file.
struct RecordedFile {
  std::string hash;
  bool was_opened_by_case = false;
  /// The hash of the first file of that name on LD_LIBRARY_PATH, which a case may get instead; or empty.
  std::string namesake_hash;

  /// The record of a file that a case has opened, made from the file as it is now.
  static RecordedFile opened(const std::string& file);
  /// The database holds a record as "HASH", "opened HASH" or "opened HASH NAMESAKE_HASH".
  static RecordedFile parse(std::string_view stored);
  std::string stored_form() const;

  bool operator==(const RecordedFile&) const = default;
};

}  // namespace splitlab
