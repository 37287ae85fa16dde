// The problems `matrix` and `series`: linear systems that are put together from the user's files.
#include <splitlab/plugin.hpp>

#include "system_reader.hpp"

namespace splitlab {
namespace {

/// The host calls `create`, which reads the files and builds a real or a complex problem according to their
/// contents.
class SystemFromFiles {
 public:
  static Description describe() {
    return with_saddle_forms(
        {.summary = "A system from Matrix Market, Harwell-Boeing, MATLAB, NumPy, SciPy, PETSc or text files: "
                    "real or complex, square or rectangular, whole or in saddle-point blocks",
         .parameters =
             {param::file("file", "the matrix; with `constraint`, its (1,1) block").required(),
              param::file("rhs",
                          "the right-hand side, or with `constraint` its first block; by default the one "
                          "that `file` declares, else A times `solution`, else A times ones"),
              param::text("variable",
                          "which matrix in `file`, if it holds several; or how to read a table of numbers"),
              param::choice("symmetry",
                            "`symmetric` or `hermitian` if `file` holds one triangle, upper or lower; "
                            "`general` if it holds all entries; by default what the file declares",
                            {"declared", "general", "symmetric", "hermitian"})
                  .added_later(),
              param::text("rhs_variable", "which vector in `rhs`, or without that in `file`"),
              param::integer("rhs_column",
                             "which column of a right-hand side that has several, from 1; `all` solves for "
                             "each in turn, as a series")
                  .at_least(1)
                  .or_keyword("all"),
              param::integer("split", "the order of the first saddle-point block; found if left out")
                  .at_least(1),
              param::file("constraint",
                          "E of [M, E*; E, -D], a row for each constraint; or E*, unless it is square"),
              param::file("stabilisation", "D of [M, E*; E, -D]; by default zero"),
              param::file("constraint_rhs", "the second block of the right-hand side; by default zero"),
              param::flag("equilibrate",
                          "scales each row, and f, so that its largest entry is about 1: the solution stays, "
                          "a symmetry need not, and the residual is the scaled system's")
                  .added_later(),
              param::file("solution", "the exact solution, from which `error` is measured"),
              param::integer("block_size",
                             "the unknowns at each node, which are interleaved; by default what "
                             "`coordinates` imply, else 1")
                  .at_least(1),
              param::file("coordinates",
                          "a row for each node and a column for each axis; they imply the rigid-body modes "
                          "if the block size equals the dimension"),
              param::file("near_null_space",
                          "a column for each vector of low energy that coarse levels should represent"),
              param::file("null_space",
                          "a column for each null vector of a singular A; `error` is measured modulo them")}},
        "");
  }

  static std::unique_ptr<AnyProblem> create(Context& context) {
    for (const char* name : {"stabilisation", "constraint_rhs"}) {
      if (context.has(name) && !context.has("constraint")) throw InputError("{} needs `constraint`", name);
    }
    if (context.has("initial") && !context.has("coupling")) throw InputError("initial needs `coupling`");
    SystemFiles files(context);
    if (files.is_complex()) return SystemReader<Complex>(files, context).problem();
    return SystemReader<double>(files, context).problem();
  }
};

struct SeriesFromFiles : SystemFromFiles {
  static Description describe() {
    Description description = SystemFromFiles::describe();
    description.summary = "Systems of one order from files, solved one after another as one case";
    std::vector<Parameter> parameters = {
        param::files("files", "the matrices, one for each system or one for all").required(),
        param::file("rhs",
                    "a column for each system, or one for all; by default those that `files` declare, else "
                    "as for `matrix`"),
        param::file("coupling",
                    "a matrix C that makes the systems time steps: C times each answer is added to the next "
                    "right-hand side"),
        param::file("initial", "the vector that `coupling` multiplies in the first system; by default zero"),
        param::integer("steps", "the number of systems, if neither `files` nor `rhs` shows it")
            .at_least(1)
            .at_most(1e7),
        param::file("solution", "the exact solutions, a column for each system")};
    const Names left_out = {"file",       "rhs",           "rhs_column",    "solution",
                            "constraint", "stabilisation", "constraint_rhs"};
    for (Parameter& parameter : description.parameters) {
      if (std::ranges::count(left_out, parameter.name) > 0) continue;
      parameter.help = "as for `matrix`, the same for all systems";
      parameters.push_back(parameter);
    }
    description.parameters = parameters;
    return description;
  }
};

struct MatrixMarket : SystemFromFiles {
  static Description describe() {
    Description description = SystemFromFiles::describe();
    description.summary = "Another name for `matrix`";
    return description;
  }
};

SPLITLAB_REGISTER(SystemFromFiles, "matrix");
SPLITLAB_REGISTER(MatrixMarket, "matrix-market");
SPLITLAB_REGISTER(SeriesFromFiles, "series");

}  // namespace
}  // namespace splitlab
