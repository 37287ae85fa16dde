// The problem `matrix`: a linear system that is put together from the user's files.
#include <splitlab/linalg/backward_error.hpp>
#include <splitlab/plugin.hpp>

#include "stated_layout.hpp"
#include "system_files.hpp"

namespace splitlab {
namespace {

/// Assembles the saddle-point matrix from its (1,1) block `a` and the files `constraint` and `stabilisation`.
template <class T>
Sparse<T> matrix_from_blocks(const Sparse<T>& a, SystemFiles& files, const Context& context) {
  if (a.rows() != a.columns()) {
    throw InputError("{}: the (1,1) block must be square, not {} x {}", context.text("file"), a.rows(),
                     a.columns());
  }
  const Sparse<T> constraint = files.take_matrix<T>("constraint");
  if (constraint.columns() != a.rows() && constraint.rows() != a.rows()) {
    throw InputError("{}: a constraint block of {} x {} does not fit a (1,1) block of order {}",
                     context.text("constraint"), constraint.rows(), constraint.columns(), a.rows());
  }
  const Sparse<T> b = constraint.columns() == a.rows() ? constraint.adjoint() : constraint;
  if (!context.has("stabilisation")) return saddle_matrix(a, b, zero_matrix<T>(b.columns()));
  const Sparse<T> d = files.take_matrix<T>("stabilisation");
  if (d.rows() != b.columns() || d.columns() != b.columns()) {
    throw InputError("{}: the stabilisation is {} x {}, but there are {} constraints",
                     context.text("stabilisation"), d.rows(), d.columns(), b.columns());
  }
  return saddle_matrix(a, b, d);
}

/// Sets the system's matrix and, if the user gave it or its blocks, the order of the first block.
template <class T>
void read_blocks(GivenSystem<T>& system, SystemFiles& files, const Context& context) {
  system.matrix = files.take_matrix<T>("file");
  const std::size_t rows = system.matrix.rows();
  if (context.has("split")) system.split = static_cast<std::size_t>(context.integer("split"));
  if (context.has("constraint")) {
    if (system.split && *system.split != rows) {
      throw InputError("split is {}, but the (1,1) block in {} has {} rows", *system.split,
                       context.text("file"), rows);
    }
    system.split = rows;
    system.matrix = matrix_from_blocks(system.matrix, files, context);
  } else if (system.split && (*system.split >= rows || rows != system.matrix.columns())) {
    throw InputError("split = {} needs a square matrix of a higher order, but {} is {} x {}", *system.split,
                     context.text("file"), rows, system.matrix.columns());
  }
}

/// Whether the vector of ones may be the only solution of A y = A 1. It plainly is not if A has fewer nonzero
/// rows than columns, has an empty column, or annihilates that vector.
template <class T>
bool ones_may_be_unique(const Sparse<T>& a, const Vector<T>& rhs) {
  Vector<double> row_sizes(a.rows());
  std::vector<bool> filled(a.columns());
  a.for_each([&](Index row, Index column, T value) {
    row_sizes[row] += std::abs(value);
    if (value != T{}) filled[column] = true;
  });
  const auto empty_rows = static_cast<std::size_t>(std::count(row_sizes.begin(), row_sizes.end(), 0.0));
  return a.rows() - empty_rows >= a.columns() &&
         std::find(filled.begin(), filled.end(), false) == filled.end() &&
         norm(rhs) > 1e-15 * norm(row_sizes);
}

/// Makes f = A u for a known solution u, when the user gives neither f nor u. Normally u is all ones.
template <class T>
void manufacture_rhs(GivenSystem<T>& system, Context& context) {
  const NullSpace<T>& null_space = system.layout.null_space;
  Vector<T> ones(system.matrix.columns(), arma::fill::ones);
  system.rhs = system.matrix(ones);
  if (null_space.empty()) {
    if (ones_may_be_unique(system.matrix, system.rhs)) system.solution = ones;
    return;
  }
  constexpr double single_precision = 1e-6;
  if (backward_error(system.matrix, Vector<T>(system.rhs.n_elem), ones).error > single_precision) {
    system.solution = ones;
    return;
  }
  const Vector<T> random = random_vector<T>(ones.n_elem);
  system.rhs = system.matrix(random);
  context.warn(
      "A times ones is zero, so the right-hand side is A times a fixed random vector; give `rhs` or "
      "`solution` for another");
  // The random vector is the solution modulo null_space only if that space contains the vector of ones.
  null_space.project_out(ones);
  if (norm(ones) <= 1e-3 * std::sqrt(ones.n_elem)) {
    system.solution = random;
  } else {
    context.warn(
        "null_space is incomplete: A annihilates the vector of ones too, which its columns do not span");
  }
}

/// The right-hand side that the files give. A block of it that they leave out is zero.
template <class T>
Vector<T> given_rhs(const GivenSystem<T>& system, SystemFiles& files, const Context& context) {
  const std::size_t rows = system.matrix.rows(), first = context.has("constraint") ? *system.split : rows;
  Vector<T> rhs(rows, arma::fill::zeros);
  const auto copy = [&](const std::string& name, const arma::Mat<T>& part, std::size_t offset,
                        std::size_t count) {
    if (!part.is_empty() && part.n_elem != count) {
      throw InputError("{}: {} has {} entries, but the matrix has {} rows for it",
                       context.text(context.has(name) ? name : "file"), name, part.n_elem, count);
    }
    std::copy(part.begin(), part.end(), rhs.begin() + offset);
  };
  copy("constraint_rhs", files.take_array<T>("constraint_rhs"), first, rows - first);
  const arma::Mat<T> f = files.take_array<T>("rhs");
  copy("rhs", f, 0, context.has("constraint_rhs") || f.n_elem == first ? first : rows);
  return rhs;
}

template <class T>
Vector<T> given_solution(std::size_t unknowns, SystemFiles& files, const Context& context) {
  const arma::Mat<T> solution = files.take_array<T>("solution");
  if (solution.n_rows != unknowns || solution.n_cols != 1) {
    throw InputError(
        "{}: solution is {} x {}, but must be one vector with an entry for each of the {} unknowns",
        context.text("solution"), solution.n_rows, solution.n_cols, unknowns);
  }
  return solution;
}

/// Warns if the user's right-hand side contradicts the null space or the solution. The limits allow for files
/// that keep only six digits.
template <class T>
void warn_of_contradictions(const GivenSystem<T>& system, Context& context) {
  const double size = norm(system.rhs);
  if (!system.layout.null_space.empty() && system.layout.null_space.is_shared_with_adjoint) {
    Vector<T> consistent = system.rhs;
    system.layout.null_space.project_out(consistent);
    axpy<T>(-1, system.rhs, consistent);
    if (norm(consistent) > 1e-6 * size) {
      context.warn(
          fmt::format("the system has no solution: the right-hand side is not orthogonal to null_space, so "
                      "the residual cannot fall below {:.2g}",
                      norm(consistent) / size));
    }
  }
  if (!system.solution) return;
  Vector<T> r(system.rhs.n_elem);
  const double residual = system.matrix.residual(system.rhs, *system.solution, r);
  if (backward_error(system.matrix, system.rhs, *system.solution).error > 1e-5 ||
      (size > 0 && residual > 1e-2 * size)) {
    context.warn(
        fmt::format("{}: solution does not solve the system: it leaves a residual of {:.2g}, where |f| is "
                    "{:.2g}; `error` is still the distance from it",
                    context.text("solution"), residual, size));
  }
}

template <class T>
void read_rhs_and_solution(GivenSystem<T>& system, SystemFiles& files, Context& context) {
  if (context.has("solution")) system.solution = given_solution<T>(system.matrix.columns(), files, context);
  if (files.has_array("rhs") || files.has_array("constraint_rhs")) {
    system.rhs = given_rhs(system, files, context);
    warn_of_contradictions(system, context);
  } else if (system.solution) {
    system.rhs = system.matrix(*system.solution);
  } else {
    manufacture_rhs(system, context);
  }
}

/// Scales each row of the system by a power of two, which causes no rounding errors.
template <class T>
void equilibrate_rows(GivenSystem<T>& system) {
  std::vector<double> largest(system.matrix.rows());
  system.matrix.for_each(
      [&](Index row, Index, T value) { largest[row] = std::max(largest[row], std::abs(value)); });
  Vector<T> factors(largest.size());
  for (std::size_t i = 0; i < largest.size(); ++i)
    factors[i] = std::isnormal(largest[i]) ? std::ldexp(1.0, -std::ilogb(largest[i])) : 1;
  system.matrix = product(Sparse<T>::diagonal_matrix(factors), system.matrix);
  system.rhs %= factors;
}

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
              param::integer("rhs_column", "which column of a right-hand side that has several, from 1")
                  .at_least(1),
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
    SystemFiles files(context);
    return files.is_complex() ? build<Complex>(files, context) : build<double>(files, context);
  }

 private:
  template <class T>
  static std::unique_ptr<AnyProblem> build(SystemFiles& files, Context& context) {
    GivenSystem<T> system;
    read_blocks(system, files, context);
    GivenLayout<T> layout{.coordinates = files.take_array<double>("coordinates"),
                          .null_space = files.take_array<T>("null_space"),
                          .near_null_space = files.take_array<T>("near_null_space")};
    if (context.has("block_size")) layout.block_size = context.integer("block_size");
    state_layout(system, layout, context);
    read_rhs_and_solution(system, files, context);
    context.report("entries", static_cast<double>(system.matrix.values().size()));
    context.report("symmetric", system.matrix.is_hermitian() ? 1 : 0);
    if (context.flag("equilibrate")) {
      equilibrate_rows(system);
      // Scaling the rows keeps the null space of A, but changes that of A*.
      state_layout(system, layout, context);
    }
    return std::make_unique<SaddleProblem<T>>(std::move(system), context);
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

}  // namespace
}  // namespace splitlab
