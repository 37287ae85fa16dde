#pragma once

#include <filesystem>
#include <map>

#include <splitlab/core/errors.hpp>

#include "protocol/catalog.hpp"
#include "protocol/request.hpp"

// A path may quote other parameters, as in `rhs = "{file.stem}_b.npy"`. The file that it then names is called
// a partner, and is looked for beside the first file that is quoted.
//
// A key here is in lower case and begins with its kind, as `problem.rhs` and `splitting.smoother.h0` do, or
// it is `start`. A placeholder names a parameter of the same component, or one of the problem's by its key.
namespace splitlab {

/// Whether `path` has a placeholder, and is not itself the name of a file in `folder`.
bool quotes_parameter(const std::string& path, const std::filesystem::path& folder);
/// Whether that is so for any path in the value of a parameter.
bool quotes_parameter(const Parameter& parameter, const Value& value, const std::filesystem::path& folder);

/// An unknown placeholder or a cycle in the value of `key`.
struct PlaceholderError : InputError {
  PlaceholderError(std::string where, const std::string& message)
      : InputError("{}", message), key(std::move(where)) {}

  std::string key;
};

/// The values that paths can quote, by their keys.
struct QuotableValues {
  struct Item {
    enum class Type { text, path, keyword, list, absent };
    Type type;
    std::string text;
  };

  /// Returns `path`, which is given for `key`, with its placeholders replaced. Throws PlaceholderError.
  std::string spelt_out(const std::string& key, const std::string& path) const;

  /// The folder that paths are relative to.
  std::filesystem::path folder;
  std::map<std::string, Item> items;
};

/// A parameter, or the start, whose placeholders have been replaced.
struct Partner {
  /// Throws InputError unless the files can be read.
  void check(const std::filesystem::path& folder) const;

  std::string key;
  const Parameter* parameter;
  std::string written;
  Value paths;
};

/// Replaces the placeholders in all the paths of a request, and returns what has changed. It does not look
/// whether the partners exist. Throws PlaceholderError.
std::vector<Partner> spell_out_partners(Request& request, const Catalog& catalog,
                                        const std::filesystem::path& folder);

/// The partner that `path` would name if all its placeholders quoted `file`.
std::string partner_beside(const std::string& file, const std::string& path);

}  // namespace splitlab
