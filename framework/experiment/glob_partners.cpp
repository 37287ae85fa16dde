#include "experiment/glob_partners.hpp"

#include <algorithm>

#include "experiment/partner_files.hpp"

namespace splitlab {
namespace {

std::string normal_path(std::string path) {
  std::ranges::replace(path, '\\', '/');
  return std::filesystem::path(path).lexically_normal();
}

/// The partners of one combination. They are found before its parameters are checked, so every text is taken
/// for a path.
std::set<std::string> partners_of(const Settings& settings, const std::set<QuotingPath>& quoting,
                                  const std::filesystem::path& folder) {
  using enum QuotableValues::Item::Type;
  QuotableValues values{.folder = folder};
  std::vector<QuotingPath> paths;
  for (const Setting& setting : settings) {
    const std::string key = "problem." + setting.key, written = to_text(setting.value);
    values.items[key] = {std::holds_alternative<std::string>(setting.value) ? path : text, written};
    for (const std::string& item : split_list(written)) {
      if (quoting.contains({key, item})) paths.push_back({key, item});
    }
  }
  std::ranges::copy_if(quoting, std::back_inserter(paths),
                       [](const QuotingPath& each) { return !each.key.starts_with("problem."); });
  std::set<std::string> partners;
  for (const QuotingPath& each : paths) {
    try {
      partners.insert(normal_path(values.spelt_out(each.key, each.path)));
    } catch (const PlaceholderError&) {
      // Reading the case reports this mistake, with its line.
      continue;
    }
  }
  return partners;
}

}  // namespace

std::vector<Settings> without_globbed_partners(std::vector<Settings> combinations,
                                               const std::set<QuotingPath>& quoting,
                                               const std::filesystem::path& folder, Names& warnings) {
  if (quoting.empty()) return combinations;
  std::set<std::string> partners;
  for (const Settings& settings : combinations) {
    std::set<std::string> own = partners_of(settings, quoting, folder);
    // A file may be its own partner, as an archive is that holds both the matrix and the right-hand side.
    for (const Setting& setting : settings) {
      if (setting.is_globbed()) own.erase(normal_path(to_text(setting.value)));
    }
    partners.merge(own);
  }
  std::map<std::string, std::set<std::string>> left_out_by_place;
  std::vector<Settings> kept;
  for (Settings& settings : combinations) {
    const auto partner = std::ranges::find_if(settings, [&](const Setting& setting) {
      return setting.is_globbed() && partners.contains(normal_path(to_text(setting.value)));
    });
    if (partner == settings.end()) {
      kept.push_back(std::move(settings));
    } else {
      left_out_by_place[partner->node->place()].insert(to_text(partner->value));
    }
  }
  for (const auto& [place, files] : left_out_by_place) {
    if (kept.empty()) throw LocatedError("{}: every match of the glob is the partner of another", place);
    const std::string& first = *files.begin();
    warnings.push_back(
        files.size() == 1
            ? fmt::format("{}: {} is left out of the glob, since it is the partner of another match", place,
                          first)
            : fmt::format(
                  "{}: {} and {} more are left out of the glob, since they are the partners of other matches",
                  place, first, files.size() - 1));
  }
  return kept;
}

}  // namespace splitlab
