#pragma once

#include <string>
#include <vector>

#include <splitlab/core/observations.hpp>

#include "protocol/request.hpp"
#include "store/database.hpp"

// All the JSON that splitlab writes. Bytes that are not UTF-8 become U+FFFD.
namespace splitlab {

std::string json_of(const Values& values);
std::string json_of(const Numbers& numbers);
std::string json_list_of(const Names& texts);
/// Parameters by their paths, with an object for each nested component.
std::string json_tree_of(const Values& parameters);
/// The same as declared: a tuned one is {"tune": [low, high]}.
std::string json_of(const Choice& choice);
/// All of a request that can change its result, with sorted keys. Case ids hash this text, so it must not
/// change for a request that could be written before.
std::string json_of(const Request& request);

/// Each measure's points, as [step, value, bound or null].
std::string json_of(const std::vector<History>& histories);

/// One row as an object. The columns in `nested` hold JSON text, which is embedded as it stands.
std::string json_of_row(const Names& columns, const std::vector<SqlValue>& row, const Names& nested = {});

}  // namespace splitlab
