#pragma once

#include "report/data/keys.hpp"
#include "report/data/results.hpp"

namespace splitlab::report {

/// The keys that say how large a problem is. An order of growth is fitted over cases that differ only in
/// these keys.
class SizeKeys {
 public:
  /// Recognises only the usual names, such as `problem.cells` and `h`.
  SizeKeys() = default;
  /// Also recognises a parameter of any other name, such as `m`, if the stored results show that it sets the
  /// size of its problem.
  explicit SizeKeys(const Results& results);

  bool contains(const Key& key) const;

 private:
  Keys found_;
};

}  // namespace splitlab::report
