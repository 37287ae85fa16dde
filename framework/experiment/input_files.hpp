#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "protocol/catalog.hpp"
#include "protocol/request.hpp"

// Finds and checks the files that a request reads: the parameters that are declared as files, and the start
// vector.
namespace splitlab {

using PathMap = std::function<std::string(const std::string& path)>;

/// Returns `value` with each path in it replaced by `map(path)`. A keyword such as `ones` is no path, and
/// gets its declared spelling.
Value with_paths(const Parameter& parameter, const Value& value, const PathMap& map);
/// Does the same to all the parameters of a request, and to its start.
Request with_paths(Request request, const Catalog& catalog, const PathMap& map);

/// Returns `value` with its keywords in their declared spelling. Throws InputError unless its files, relative
/// to `folder`, can be read.
Value checked_paths(const Parameter& parameter, const Value& value, const std::filesystem::path& folder);
/// Does the same to a whole request, after replacing its placeholders: see partner_files.hpp.
Request checked_paths(Request request, const Catalog& catalog, const std::filesystem::path& folder);

/// The declaration by which `start` is treated like any other file parameter.
const Parameter& start_parameter();

}  // namespace splitlab
