#pragma once

#include <map>
#include <string>

#include "protocol/catalog.hpp"
#include "protocol/messages.hpp"

// The files of code behind a result.
namespace splitlab {

/// False if the worker behind `outcome` loaded this file, and may have got other bytes than this process
/// hashed.
bool was_loaded_as_remembered(const std::string& file, const Outcome& outcome);

/// Whether the file comes with the operating system, so that each node of a cluster has its own.
bool is_system_file(const std::string& file);

/// The code that computes every case of one set of plugin libraries, with the readers if it reads files.
struct Binaries {
  Binaries(const Names& libraries, bool reads_files, const Catalog& catalog);

  /// One of these files that no longer has its hash; empty if there is none.
  std::string changed_file() const;

  /// Those of a worker's files that the fingerprint does not cover.
  Names opened_among(Names loaded_files) const;

  /// The compiler, flags and libraries of the worker.
  const BuildReport& build;
  /// Path to hash: the worker, the plugins, and all that loading them brings in.
  Values hashes;
  std::string fingerprint;
  /// The same without the system's libraries.
  std::string portable_fingerprint;
  /// The plugins that may leave more than their components in a process. A worker serves one such set.
  Names isolated;
  /// Why these plugins cannot be in one process; empty if they can.
  std::string conflict;
};

/// The fingerprints at a job's submission, by their portable ones.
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
