#pragma once

#include <map>
#include <string>

#include "protocol/catalog.hpp"
#include "protocol/messages.hpp"

// The files of code behind a result.
namespace splitlab {

/// What the worker was built with, and what it loads by itself, with or without the readers of matrix files.
/// The first call of each kind starts a worker.
const BuildReport& worker_build(bool with_readers);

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

/// A file that is first opened while a case runs cannot be in a fingerprint, which must be known beforehand.
/// The provenance holds this text in place of its hash, and the result is current while the text is the same.
std::string state_of_opened_file(const std::string& file);
inline constexpr std::string_view opened_mark = "opened ";

}  // namespace splitlab
