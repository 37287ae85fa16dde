#pragma once

#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/capabilities/series.hpp>

namespace splitlab {

/// One matrix from the user's files, with the right-hand side that is being solved for.
template <class T>
class FileSystem final : public SaddleProblem<T> {
 public:
  /// `row_factors` are those by which the rows of the matrix have been scaled; empty if they have not.
  FileSystem(GivenSystem<T> system, Vector<T> row_factors, Context& context)
      : SaddleProblem<T>(std::move(system), context), row_factors_(std::move(row_factors)) {}

  /// Takes a right-hand side as the user gave it. If that is empty, it is A times the solution.
  void pose(Vector<T> rhs, std::optional<Vector<T>> solution) {
    if (rhs.is_empty()) {
      rhs = this->given().matrix(solution.value());
    } else if (!row_factors_.is_empty()) {
      rhs %= row_factors_;
    }
    this->set_rhs(std::move(rhs), std::move(solution));
  }

 private:
  Vector<T> row_factors_;
};

/// The systems A_k y_k = f_k + C y_(k-1) from the user's files. Where there is just one matrix, one column of
/// right-hand sides or one of solutions, it serves every system.
template <class T>
struct SeriesData {
  std::size_t count = 0;
  /// Neighbours that were read from the same file are one object.
  std::vector<std::shared_ptr<FileSystem<T>>> matrices;
  /// Each is empty if it was not given.
  arma::Mat<T> rhs, solutions;
  std::optional<Sparse<T>> coupling;
  /// The y_0 that C multiplies in the first system.
  Vector<T> initial;
};

template <class T>
class FileSeries final : public Problem<T>, public HasSeries<T> {
 public:
  explicit FileSeries(SeriesData<T> data) : data_(std::move(data)) {
    first_rhs_ = FileSeries::select(0, {}).rhs();
  }

  const Operator<T>& matrix() const override { return data_.matrices.front()->matrix(); }
  const Vector<T>& rhs() const override { return first_rhs_; }

  std::size_t system_count() const override { return data_.count; }
  bool is_coupled() const override { return data_.coupling.has_value(); }

  std::size_t matrix_count() const override {
    std::size_t count = 1;
    for (std::size_t k = 1; k < data_.matrices.size(); ++k)
      count += data_.matrices[k] != data_.matrices[k - 1];
    return count;
  }

  const Problem<T>& select(std::size_t index, const Vector<T>& previous) const override {
    const auto column = [index](const arma::Mat<T>& array) {
      return array.is_empty() ? Vector<T>() : Vector<T>(array.col(index % array.n_cols));
    };
    FileSystem<T>& system = *data_.matrices[index % data_.matrices.size()];
    Vector<T> rhs = column(data_.rhs), solution = column(data_.solutions);
    if (data_.coupling) {
      const Vector<T> carried = (*data_.coupling)(index == 0 ? data_.initial : previous);
      rhs = rhs.is_empty() ? carried : Vector<T>(rhs + carried);
    }
    // Without either, the system keeps the right-hand side that was manufactured for its matrix.
    if (!rhs.is_empty() || !solution.is_empty())
      system.pose(std::move(rhs), solution.is_empty() ? std::nullopt : std::optional(std::move(solution)));
    return system;
  }

 private:
  SeriesData<T> data_;
  Vector<T> first_rhs_;
};

}  // namespace splitlab
