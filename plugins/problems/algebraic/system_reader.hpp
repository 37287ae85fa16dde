#pragma once

#include "file_series.hpp"
#include "given_system.hpp"
#include "stated_layout.hpp"

namespace splitlab {

/// Makes the problem from the contents of the user's files, and checks that they fit one another.
template <class T>
class SystemReader {
 public:
  SystemReader(SystemFiles& files, Context& context)
      : files_(files),
        context_(context),
        layout_{.coordinates = files.take_array<double>("coordinates"),
                .null_space = files.take_array<T>("null_space"),
                .near_null_space = files.take_array<T>("near_null_space")} {
    if (context.has("block_size")) layout_.block_size = context.integer("block_size");
  }

  std::unique_ptr<AnyProblem> problem() {
    if (!files_.is_series()) return system(0);
    for (std::size_t k = 0; k < files_.paths().size(); ++k)
      series_.matrices.push_back(files_.repeats_matrix(k) ? series_.matrices.back() : system(k));
    series_.count = system_count();
    if (context_.has("files") && series_.matrices.size() == 1 && !context_.has("coupling") &&
        !context_.has("steps")) {
      context_.warn(
          "`files` names only one matrix; for several, separate them by commas, since a list or a glob in an "
          "experiment file gives a case for each");
    }
    return std::make_unique<FileSeries<T>>(std::move(series_));
  }

 private:
  std::unique_ptr<FileSystem<T>> system(std::size_t index) {
    GivenSystem<T> system;
    read_blocks(system, files_, index, context_);
    if (index > 0) require_first_shape(system.matrix, files_.paths()[index]);
    state_layout(system, layout_, context_);
    if (index == 0) read_vectors(system);
    set_rhs_and_solution(system, series_.rhs, series_.solutions, index, context_);
    Vector<T> row_factors;
    if (context_.flag("equilibrate")) {
      row_factors = equilibrate_rows(system);
      // Scaling the rows keeps the null space of A, but changes that of A*.
      state_layout(system, layout_, context_);
    }
    return std::make_unique<FileSystem<T>>(std::move(system), std::move(row_factors), context_);
  }

  /// Reads all that is measured against the first matrix, and reports that matrix's metrics.
  void read_vectors(const GivenSystem<T>& first) {
    rows_ = first.matrix.rows();
    columns_ = first.matrix.columns();
    context_.report("entries", static_cast<double>(first.matrix.values().size()));
    context_.report("symmetric", first.matrix.is_hermitian() ? 1 : 0);
    if (context_.has("solution")) series_.solutions = given_solutions<T>(columns_, files_, context_);
    if (files_.has_array("rhs") || files_.has_array("constraint_rhs")) {
      series_.rhs = given_rhs(first, files_, context_);
    } else {
      gather_own_rhs();
    }
    if (context_.has("coupling")) read_coupling();
  }

  /// Takes the right-hand sides that the matrices' own files hold, if they do.
  void gather_own_rhs() {
    const Names& paths = files_.paths();
    const bool has_own = files_.has_array(SystemFiles::own_rhs_name(0));
    if (has_own) series_.rhs.set_size(rows_, paths.size());
    arma::Mat<T> own;
    for (std::size_t k = 0; k < paths.size(); ++k) {
      if (!files_.repeats_matrix(k)) own = files_.take_array<T>(SystemFiles::own_rhs_name(k));
      if (own.is_empty() == has_own) {
        throw InputError("only one of {} and {} holds a right-hand side; give them all in `rhs`", paths[0],
                         paths[k]);
      }
      if (!has_own) continue;
      if (own.n_rows != rows_ || own.n_cols != 1) {
        throw InputError("{}: its right-hand side is {} x {}, but must be one vector of {} entries", paths[k],
                         own.n_rows, own.n_cols, rows_);
      }
      series_.rhs.col(k) = own;
    }
  }

  void read_coupling() {
    series_.coupling = files_.take_matrix<T>("coupling");
    require_first_shape(*series_.coupling, context_.text("coupling"));
    series_.initial =
        context_.has("initial") ? Vector<T>(files_.take_array<T>("initial")) : Vector<T>(columns_);
    if (series_.initial.n_elem != columns_) {
      throw InputError("{}: initial has {} entries, but there are {} unknowns", context_.text("initial"),
                       series_.initial.n_elem, columns_);
    }
    if (series_.rhs.is_empty() && !context_.has("initial"))
      throw InputError("coupling needs `rhs` or `initial`, or else every answer is zero");
    if (series_.rhs.is_empty()) series_.rhs.zeros(rows_, 1);
  }

  void require_first_shape(const Sparse<T>& matrix, const std::string& path) const {
    if (matrix.rows() == rows_ && matrix.columns() == columns_) return;
    throw InputError("{}: the matrix is {} x {}, but the first of the series, {}, is {} x {}", path,
                     matrix.rows(), matrix.columns(), files_.paths().front(), rows_, columns_);
  }

  /// The number of systems, on which all the parameters that show one must agree.
  std::size_t system_count() const {
    std::size_t count = context_.has("steps") ? context_.integer("steps") : 0;
    std::string witness = fmt::format("steps is {}", count);
    const auto agree = [&](std::size_t shown, const std::string& statement) {
      if (shown <= 1) return;
      if (count != 0 && shown != count)
        throw InputError("{}, but {}; there must be one for each system, or one for all", witness, statement);
      count = shown;
      witness = statement;
    };
    agree(series_.matrices.size(), fmt::format("files names {} matrices", series_.matrices.size()));
    agree(series_.rhs.n_cols, fmt::format("rhs has {} columns", series_.rhs.n_cols));
    agree(series_.solutions.n_cols, fmt::format("solution has {} columns", series_.solutions.n_cols));
    return std::max<std::size_t>(count, 1);
  }

  SystemFiles& files_;
  Context& context_;
  GivenLayout<T> layout_;
  /// The right-hand sides and solutions are kept here for a single system too.
  SeriesData<T> series_;
  /// The shape of the first matrix.
  std::size_t rows_ = 0, columns_ = 0;
};

}  // namespace splitlab
