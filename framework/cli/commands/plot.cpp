// `splitlab plot` saves one of an experiment's plots, or lists them.
#include <algorithm>
#include <iostream>

#include "cli/changed_files.hpp"
#include "cli/installation.hpp"
#include "cli/output_files.hpp"
#include "report/plots/figure.hpp"
#include "report/plots/gnuplot.hpp"
#include "report/tables/escape.hpp"

namespace splitlab {
namespace {

const std::map<std::string, report::ImageFormat> image_formats = {{".svg", report::ImageFormat::svg},
                                                                  {".pdf", report::ImageFormat::pdf},
                                                                  {".png", report::ImageFormat::png}};

int save_figure(const Arguments& arguments, const report::Figure& figure, const Names& inputs) {
  if (figure.series.empty()) throw InputError("plot '{}': {}", figure.name, figure.notes.front());
  const std::filesystem::path file = arguments.required("output");
  const std::string type =
      match_name("file type", file.extension().string(), {".svg", ".pdf", ".png", ".csv"});
  const auto numbers = type == ".csv" ? file : std::filesystem::path(file).replace_extension(".csv");
  refuse_to_replace(file, inputs);
  refuse_to_replace(numbers, inputs);
  for (const auto& note : figure.notes) std::cerr << report::one_line(note) << '\n';
  if (type != ".csv") save_output(file, report::draw(figure, image_formats.at(type)));
  save_output(numbers, report::csv_of(figure));
  return exit_done;
}

int plot_main(const Arguments& arguments) {
  const Document document = read_experiment_file(arguments.operands.front());
  const auto sections = report::read_sections(document);
  Database database(arguments.database(), Database::Access::read);
  const report::Results results(database, sections, changed_files(database, sections));
  print_warnings(results.warnings);
  const report::Styles styles = report::method_styles(database);
  if (arguments.operands.size() > 1) {
    Names names;
    for (const auto& plot : sections.plots) names.push_back(plot.name);
    const auto plot = std::ranges::find(sections.plots, match_name("plot", arguments.operands[1], names),
                                        &report::Plot::name);
    return save_figure(arguments, report::figure_of(results, *plot, styles), inputs_of({document}, database));
  }
  for (const auto& plot : sections.plots) {
    const report::Figure figure = report::figure_of(results, plot, styles);
    if (figure.series.empty() && plot.is_default) continue;
    if (arguments.has("output")) return save_figure(arguments, figure, inputs_of({document}, database));
    std::cout << report::one_line(fmt::format("{:<16} {}", figure.name,
                                              figure.series.empty() ? figure.notes.front() : figure.title))
              << '\n';
  }
  if (arguments.has("output")) throw InputError("the results of '{}' hold nothing to plot", sections.id);
  return exit_done;
}

const Registration plot_command(
    {.name = "plot",
     .operands = "FILE [NAME]",
     .summary = "Save one of an experiment's plots with its data, or list them",
     .options = {database_option(),
                 {"output", "FILE",
                  "a .svg, .pdf or .png, with a .csv beside it, or a .csv alone; of the first plot if none "
                  "is named"}},
     .run = plot_main,
     .example = "splitlab plot experiments/examples/tour.toml convergence --output convergence.pdf"});

}  // namespace
}  // namespace splitlab
