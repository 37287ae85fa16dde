#pragma once

#include <deque>

#include <splitlab/linalg/operator.hpp>

namespace splitlab {

/// The start `projected`: the combination of earlier answers that has the least residual in the new system,
/// after Fischer, "Projection techniques for iterative solution of Ax = b with successive right-hand sides".
///
/// It keeps vectors z_i that span those answers, and whose images q_i = A z_i are orthonormal. The best
/// combination is then the sum of (q_i, f) z_i.
template <class T>
class ProjectedStart {
 public:
  /// Adds the answer to a system. The work on it is left to the next call of `project`, which is timed.
  void remember(const Vector<T>& answer) {
    if (answers_.size() == latest_answers) answers_.pop_front();
    answers_.push_back(answer);
    has_new_answer_ = true;
  }

  /// Sets y to the best combination for A y = f.
  void project(const Operator<T>& a, const Vector<T>& f, Vector<T>& y) {
    if (&a != matrix_ || (has_new_answer_ && directions_.size() == most_directions)) {
      matrix_ = &a;
      directions_.clear();
      images_.clear();
      for (auto answer = answers_.rbegin(); answer != answers_.rend(); ++answer) add_answer(*answer);
    } else if (has_new_answer_) {
      // What the solver added to its start is the new part of the answer, and nearly orthogonal already.
      add_direction(answers_.back() - start_, answers_.back());
    }
    has_new_answer_ = false;
    y.zeros();
    for (std::size_t i = 0; i < images_.size(); ++i) axpy<T>(dot(images_[i], f), directions_[i], y);
    start_ = y;
  }

 private:
  /// When the basis is full, or the matrix changes, it is made anew from the latest answers.
  static constexpr std::size_t most_directions = 32, latest_answers = 16;

  /// Most of an answer lies in the span of the others. So its new part is found first, and then treated as a
  /// vector of its own, whose image has no lost digits.
  void add_answer(const Vector<T>& answer) {
    Vector<T> z = answer, image = (*matrix_)(z);
    remove_known_part(z, image);
    add_direction(std::move(z), answer);
  }

  /// Extends the basis by z, the new part of `answer`, unless that is no more than its rounding errors.
  void add_direction(Vector<T> z, const Vector<T>& answer) {
    constexpr double rounding = 1e-14;
    Vector<T> image = (*matrix_)(z);
    const double before = norm(image);
    remove_known_part(z, image);
    const double length = norm(image);
    if (!std::isnormal(length) || length < 1e-6 * before || norm(z) <= rounding * norm(answer)) return;
    scale<T>(1 / length, z, z);
    scale<T>(1 / length, image, image);
    directions_.push_back(std::move(z));
    images_.push_back(std::move(image));
  }

  void remove_known_part(Vector<T>& z, Vector<T>& image) const {
    for (std::size_t i = 0; i < images_.size(); ++i) {
      const T part = dot(images_[i], image);
      axpy<T>(-part, images_[i], image);
      axpy<T>(-part, directions_[i], z);
    }
  }

  const Operator<T>* matrix_ = nullptr;
  std::deque<Vector<T>> answers_, directions_, images_;
  /// The last start that `project` gave.
  Vector<T> start_;
  bool has_new_answer_ = false;
};

}  // namespace splitlab
