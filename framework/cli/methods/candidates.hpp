#pragma once

#include <array>
#include <filesystem>
#include <optional>

#include "experiment/document.hpp"
#include "protocol/messages.hpp"

// Reads the file of methods that `solve` and `recommend` choose from. docs/choosing.md explains its form.
namespace splitlab {

/// A method as a user would type it, without the defaults of its parameters.
struct Candidate {
  Choice solver, splitting, strategy;
  /// These are set where the file gives them, and the user's own options do not.
  std::optional<std::string> start;
  std::optional<std::int64_t> rebuild;
  /// The name that the file gives to a method whose parameters are too long to show.
  std::string name;
  /// For a rule: the reason for it, and the steps after which the next rule is tried, or 0 for no such limit.
  std::string reason;
  std::int64_t patience = 0;

  bool is_tuned() const {
    return !solver.tuned.empty() || !splitting.tuned.empty() || !strategy.tuned.empty();
  }
  /// The user's request, with this method in it.
  Request applied_to(Request request) const;
  /// The method's words for `splitlab solve`.
  Names arguments() const;
  /// A short name, such as "gmres restart=50 + ilut".
  std::string label() const;
};

/// The three components of a Candidate, in the order in which they are written.
inline constexpr std::array<std::pair<Kind, Choice Candidate::*>, 3> method_parts = {
    {{Kind::solver, &Candidate::solver},
     {Kind::splitting, &Candidate::splitting},
     {Kind::strategy, &Candidate::strategy}}};

/// A component's name and parameters, as they are typed after its option.
Names words_of(const Choice& choice);

/// The task that finds the facts about the request's problem.
SurveyTask survey_task(const Request& typed, const Catalog& catalog);
/// The facts in the answer to that task. If the problem could not be built, it throws InputError for bad
/// input, and otherwise Failure.
Numbers facts_from(const Outcome& survey);

/// The bundled file of rules and candidates.
std::filesystem::path bundled_candidates();

/// The entries of a file that suit one system. Each function throws LocatedError for a mistake in the file.
class CandidateFile {
 public:
  /// `facts` come from a survey of the system. `typed_options` names those of `start` and `rebuild` that the
  /// user has set, and that the file may therefore not set.
  CandidateFile(const std::filesystem::path& file, const Catalog& catalog, Numbers facts,
                Names typed_options);

  /// The methods that `solve` tries, in order. If the user has named a splitting, they are solvers for it.
  std::vector<Candidate> rules(const Choice& splitting = {}) const;
  /// The methods that `recommend` races.
  std::vector<Candidate> candidates() const;

  std::size_t variation_count() const { return document_.root.items("variation").size(); }
  /// The leader of a race, changed by the variation with this index; nothing if that does not apply to it.
  std::optional<Candidate> variation(std::size_t index, const Candidate& leader) const;

 private:
  bool suits(const Node& entry) const;
  /// Returns `method` with what the entry says. `wildcard` takes the place of a component named "*".
  std::optional<Candidate> read(const Node& entry, Candidate method, const Choice& wildcard) const;

  Document document_;
  const Catalog& catalog_;
  Numbers facts_;
  Names typed_options_;
};

}  // namespace splitlab
