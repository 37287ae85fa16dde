#include "experiment/experiment.hpp"

#include <cstdint>
#include <cstdlib>

#include "report/data/sections.hpp"

namespace splitlab {
namespace {

/// A parameter of every type.
Catalog small_catalog() {
  const auto omega = param::real("omega", "").by_default(1).above(0).at_most(2);
  const auto cells = param::integer("cells", "").by_default(8).at_least(2);
  return {{{Kind::problem,
            "grid",
            {.parameters = {cells, param::real("shift", ""), param::formula("f", ""),
                            param::flag("periodic", "")},
             .variables = {"h"},
             .measures = {"own"}}},
           {Kind::problem, "file", {.parameters = {param::file("file", "", {"none"}).required()}}},
           {Kind::splitting, "identity", {}},
           {Kind::splitting,
            "ssor",
            {.parameters = {omega, param::files("files", ""), param::solver("inner", ""),
                            param::splitting("smoother", "")}}},
           {Kind::strategy, "constant", {.parameters = {param::real("tau", ""), param::text("note", "")}}},
           {Kind::solver, "simple", {.default_strategy = "constant"}},
           {Kind::solver,
            "gmres",
            {.parameters = {param::integer("restart", "").at_least(0),
                            param::choice("side", "", {"right", "left"})}}}}};
}

}  // namespace

// SQLite answers this in the product, and has fuzzers of its own.
Names report::columns_read_by(const std::string& /*expression*/) { return {}; }

}  // namespace splitlab

// Any bytes end in an InputError, or in a grid whose cases are complete.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace splitlab;
  static const Catalog catalog = small_catalog();
  try {
    const Document document = parse_document({reinterpret_cast<const char*>(data), size}, "fuzz.toml");
    report::read_sections(document);
    const Experiment experiment = read_experiment(document, catalog);
    if (experiment.cases.empty()) std::abort();
    const Case& last = experiment.cases.back();
    if (last.title().empty() || last.request().solver.name.empty()) std::abort();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
