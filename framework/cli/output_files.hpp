#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"
#include "experiment/document.hpp"
#include "protocol/catalog.hpp"
#include "protocol/request.hpp"
#include "store/database.hpp"

// The files that commands write. Each is written whole or not at all, and none replaces an input.
namespace splitlab {

/// Returns the value of an option that names a file to write, or "" if it is absent. Throws InputError now if
/// the file could not be written after the computation.
std::string output_file(const Arguments& arguments, const std::string& option);

/// Whether two names lead to one file, which need not exist yet.
bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other);

/// Throws InputError if `output` is one of `inputs`, under whatever name.
void refuse_to_replace(const std::string& output, const Names& inputs);

/// Returns the data files and the plugins of one case. The start vector is left out: a user who writes the
/// answer over it means to go on from there.
Names inputs_of(Request request, const Catalog& catalog);
/// Returns these experiment files and the files that they name, and also the database, with the inputs and
/// plugins of all the experiments in it.
Names inputs_of(std::vector<Document> documents, Database& database);

/// Writes `file`, creating its folder if need be, and prints its path.
void save_output(const std::filesystem::path& file, std::string_view bytes);

}  // namespace splitlab
