#pragma once

#include <string>
#include <vector>

#include <splitlab/core/observations.hpp>

#include "protocol/request.hpp"
#include "store/database.hpp"

// Writes parameters, requests and results as JSON, for the database and for `--json`. Bytes that are not
// UTF-8 become U+FFFD.
namespace splitlab {

std::string json_of(const Values& values);
std::string json_of(const Numbers& numbers);
std::string json_list_of(const Names& texts);
/// Turns parameters with paths, such as `smoother.omega`, into a tree with an object for each nested
/// component.
std::string json_tree_of(const Values& parameters);
/// The same tree for a component's parameters as they were declared. A tuned parameter is {"tune": [low,
/// high]}.
std::string json_of(const Choice& choice);
/// Everything in a request that can change its result, with sorted keys. A `case_id` is the hash of this
/// text, so the text must not change for any request that an earlier release accepted.
std::string json_of(const Request& request);

/// An object that lists the points of each measure, each as [step, value, bound or null].
std::string json_of(const std::vector<History>& histories);

/// One row of a query as an object. The columns named in `nested` hold JSON text, which is embedded
/// unchanged.
std::string json_of_row(const Names& columns, const std::vector<SqlValue>& row, const Names& nested = {});

/// All the rows of a query as a list of such objects, with `separator` between them.
std::string json_of(const Rows& result, std::string_view separator);

}  // namespace splitlab
