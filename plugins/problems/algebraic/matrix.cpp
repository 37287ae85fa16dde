#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/linalg/matrix_file.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// The files of one system, each read once, in the scalar type that it declares.
class SystemFiles {
 public:
  explicit SystemFiles(Context& context) : context_(context) {
    const MatrixFile file(context.text("file"));
    matrices_.emplace("file", file.matrix(text_or_empty("variable"), context.text("symmetry")));
    find_rhs(file);
    for (const char* name : {"constraint", "stabilisation"}) {
      if (context.has(name)) matrices_.emplace(name, read_matrix(context.text(name)));
    }
    if (context.has("constraint_rhs"))
      vectors_.emplace("constraint_rhs", read_vector(context.text("constraint_rhs")));
  }

  bool has_vector(const std::string& name) const { return vectors_.contains(name); }

  bool is_complex() const {
    const auto holds_complex = [](const auto& named) { return named.second.index() == 1; };
    return std::ranges::any_of(matrices_, holds_complex) || std::ranges::any_of(vectors_, holds_complex);
  }

  template <class T>
  Sparse<T> take_matrix(const std::string& name) {
    AnyMatrix& matrix = matrices_.at(name);
    if constexpr (splitlab::is_complex<T>) {
      if (const auto* real = std::get_if<Sparse<double>>(&matrix)) return to_complex(*real);
    }
    return std::get<Sparse<T>>(std::move(matrix));
  }

  std::size_t length(const std::string& name) const {
    return std::visit([](const auto& vector) -> std::size_t { return vector.size(); }, vectors_.at(name));
  }

  /// Copies a vector, which must have `count` entries, into `target` from `offset` on.
  template <class T>
  void copy_vector(const std::string& name, std::size_t count, std::size_t offset, Vector<T>& target) const {
    if (length(name) != count) {
      throw InputError("{}: {} has {} entries, but the matrix has {} rows for it",
                       context_.text(context_.has(name) ? name : "file"), name, length(name), count);
    }
    const auto copy = [&](const auto& vector) {
      std::copy(vector.begin(), vector.end(), target.begin() + offset);
    };
    if constexpr (splitlab::is_complex<T>) {
      std::visit(copy, vectors_.at(name));
    } else {
      copy(std::get<Vector<double>>(vectors_.at(name)));
    }
  }

 private:
  std::string text_or_empty(const std::string& name) const {
    return context_.has(name) ? context_.text(name) : "";
  }

  void find_rhs(const MatrixFile& file) {
    const auto column =
        context_.has("rhs_column") ? std::optional(context_.integer("rhs_column")) : std::nullopt;
    std::string variable = text_or_empty("rhs_variable");
    if (context_.has("rhs")) {
      vectors_.emplace("rhs", MatrixFile(context_.text("rhs")).rhs(variable, column));
      return;
    }
    if (variable.empty()) variable = file.rhs_of(text_or_empty("variable"));
    if (!variable.empty()) {
      vectors_.emplace("rhs", file.rhs(variable, column));
    } else if (column) {
      throw InputError("rhs_column needs a right-hand side: give `rhs` or `rhs_variable`");
    } else if (file.holds("b")) {
      context_.warn("the right-hand side is A times ones; rhs_variable=b would take the file's b");
    }
  }

  Context& context_;
  std::map<std::string, AnyMatrix> matrices_;
  std::map<std::string, AnyVector> vectors_;
};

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

/// False where A y = A 1 plainly has other solutions: A is wide, has an empty row or column, or
/// annihilates 1.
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

template <class T>
void read_rhs(GivenSystem<T>& system, const SystemFiles& files, const Context& context) {
  const std::size_t rows = system.matrix.rows();
  if (!files.has_vector("rhs") && !context.has("constraint_rhs")) {
    const Vector<T> ones(system.matrix.columns(), arma::fill::ones);
    system.rhs = system.matrix(ones);
    if (ones_may_be_unique(system.matrix, system.rhs)) system.solution = ones;
    return;
  }
  system.rhs.zeros(rows);
  const std::size_t first = context.has("constraint") ? system.split.value_or(rows) : rows;
  if (context.has("constraint_rhs")) files.copy_vector("constraint_rhs", rows - first, first, system.rhs);
  if (files.has_vector("rhs")) {
    const bool whole = !context.has("constraint_rhs") && files.length("rhs") != first;
    files.copy_vector("rhs", whole ? rows : first, 0, system.rhs);
  }
}

/// By powers of two, which round nothing.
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
                          "that `file` declares, else A times ones"),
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
                  .added_later()}},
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
    read_rhs(system, files, context);
    context.report("entries", static_cast<double>(system.matrix.values().size()));
    context.report("symmetric", system.matrix.is_hermitian() ? 1 : 0);
    if (context.flag("equilibrate")) equilibrate_rows(system);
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
