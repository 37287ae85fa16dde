#include "runner/remembered_files.hpp"

#include <map>

#include <splitlab/core/errors.hpp>

#include "base/file_stamp.hpp"
#include "base/hash.hpp"

namespace splitlab {
namespace {

struct RememberedFile {
  std::string hash;
  /// For each stamp under which the file was hashed, whether it had that hash.
  std::map<std::string, bool> matched;
};

RememberedFile& remembered_file(const std::string& file) {
  static std::map<std::string, RememberedFile> files;
  if (const auto found = files.find(file); found != files.end()) return found->second;
  // The stamp is taken before the hash. If the file is written during the hashing, its new stamp is then an
  // unknown one, and it will be hashed again.
  const std::string stamp = stamp_of(file);
  return files.try_emplace(file, RememberedFile{hash_of_file(file), {{stamp, true}}}).first->second;
}

}  // namespace

const std::string& remembered_hash(const std::string& file) { return remembered_file(file).hash; }

std::string remembered_input_hash(Names parts) {
  for (auto& part : parts) part = remembered_hash(part);
  return parts.size() == 1 ? parts.front() : hash_of(join(parts));
}

bool is_unchanged(const std::string& file) {
  RememberedFile& remembered = remembered_file(file);
  const std::string stamp = stamp_of(file);
  if (const auto known = remembered.matched.find(stamp); known != remembered.matched.end())
    return known->second;
  try {
    const bool matches = hash_of_file(file) == remembered.hash;
    remembered.matched[stamp] = matches;
    return matches;
  } catch (const InputError&) {
    return false;
  }
}

bool was_unchanged_at(const std::string& file, const std::string& stamp) {
  const auto& matched = remembered_file(file).matched;
  const auto known = matched.find(stamp);
  return known != matched.end() && known->second;
}

}  // namespace splitlab
