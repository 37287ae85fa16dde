#pragma once

#define OMPI_SKIP_MPICXX
#include <petscksp.h>

#include <mutex>
#include <type_traits>

#include <splitlab/problem.hpp>

#include "options.hpp"

// PETSc's global state, errors and handles, in this project's terms.
namespace splitlab::petsc {

static_assert(std::is_same_v<PetscScalar, double>, "the plugin needs a PETSc built for real doubles");

/// Throws what a failed call's code means: InputError, Unsupported, Breakdown or std::bad_alloc.
void check(PetscErrorCode code);

/// The products and solves that PETSc has logged since the last call of either.
WorkCount take_logged_work();
void count_logged_work();

/// Owns a PETSc object.
template <class Object, PetscErrorCode (*Destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  ~Handle() { Destroy(&object_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  Object* out() { return &object_; }
  operator Object() const { return object_; }

 private:
  Object object_ = nullptr;
};

/// Shows PETSc a vector of ours, without a copy.
class View {
 public:
  explicit View(const Vector<double>& x) {
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, static_cast<PetscInt>(x.n_elem), x.memptr(), vec_.out()));
  }
  operator Vec() const { return vec_; }

 private:
  Handle<Vec, VecDestroy> vec_;
};

/// One component's options and its copy of A. Several may be alive at once, one inside another.
class Session {
 public:
  /// Starts PETSc if need be. It is not timed: a user of PETSc would have it running, and the matrix in its
  /// format.
  Session(const Problem<double>& problem, Context& context);

  /// While it lives PETSc reads this session's options, and serves no other thread. Hold one for every call.
  class Scope {
   public:
    explicit Scope(const Session& session);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    std::scoped_lock<std::recursive_mutex> lock_;
  };

  Mat matrix() const { return matrix_; }
  const std::vector<PetscOption>& options() const { return given_; }
  bool has_option(const char* name) const;
  /// Refuses a preconditioner that is not a B^-1, and gives the problem's coordinates to one that can use
  /// them. Call it after the type has been set from the options, and before the set-up.
  void prepare(PC preconditioner) const;
  /// Throws InputError if an option has not been read, as a mistyped one never is.
  void check_options_were_used() const;

 private:
  void assemble(const Operator<double>& matrix);
  void attach_null_spaces(Context& context);

  const Layout<double>* layout_ = nullptr;
  std::vector<PetscOption> given_;
  Handle<PetscOptions, PetscOptionsDestroy> options_;
  std::vector<PetscInt> starts_, indices_;
  std::vector<double> values_;
  arma::mat null_basis_, near_null_basis_;
  Handle<Mat, MatDestroy> matrix_;
};

/// A KSP or a PC is of this type.
template <class Object>
bool has_type(Object object, const char* type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

}  // namespace splitlab::petsc
