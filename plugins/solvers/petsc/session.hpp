#pragma once

#define OMPI_SKIP_MPICXX
#include <petscksp.h>

#include <mutex>

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/plugin.hpp>

#include "options.hpp"

// What the solver and the splitting `petsc` share: PETSc's start-up, its error codes as exceptions, owners of
// its objects, and the copy of A.
namespace splitlab::petsc {

static_assert(std::is_same_v<PetscScalar, double>, "the plugin needs a PETSc built for real doubles");

/// Does nothing if a call to PETSc has succeeded. Otherwise throws the exception that matches its error code:
/// InputError, Unsupported, Breakdown or std::bad_alloc.
void check(PetscErrorCode code);

/// Returns the products and solves that PETSc has logged since this function last ran.
WorkCount take_logged_work();
/// Takes that work, and adds it to the counts of the current run.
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

/// A PETSc vector that uses the memory of one of ours, so that nothing is copied.
class View {
 public:
  explicit View(const Vector<double>& x) {
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, static_cast<PetscInt>(x.n_elem), x.memptr(), vec_.out()));
  }
  operator Vec() const { return vec_; }

 private:
  Handle<Vec, VecDestroy> vec_;
};

/// The options of one `petsc` component, and its copy of A with the block size and the null spaces. Several
/// sessions may exist at once, as when PETSc's solver applies a splitting that holds PETSc's preconditioner.
class Session {
 public:
  /// Starts PETSc if need be, and copies the matrix. Neither is timed, because a user of PETSc would already
  /// have it running, with the matrix in its format.
  Session(const Problem<double>& problem, Context& context);

  /// While a Scope exists, PETSc reads this session's options and no other thread can use PETSc. Hold one
  /// during every call to PETSc.
  class Scope {
   public:
    explicit Scope(const Session& session);
    ~Scope();

   private:
    std::scoped_lock<std::recursive_mutex> lock_;
  };

  Mat matrix() const { return matrix_; }
  const std::vector<PetscOption>& options() const { return given_; }
  bool has_option(const char* name) const;
  /// Refuses a preconditioner that is not a B^-1, and gives the problem's coordinates to one that can use
  /// them. Call it after the type has been set from the options, and before the set-up.
  void prepare(PC preconditioner) const;
  /// Throws InputError if PETSc has not read one of the options, which is how a mistyped option shows.
  void check_options_were_used() const;

 private:
  void assemble(const Operator<double>& matrix);
  void attach_null_spaces(Context& context);

  const Layout<double>* layout_ = nullptr;
  std::vector<PetscOption> given_;
  Handle<PetscOptions, PetscOptionsDestroy> options_;
  /// PETSc's matrix and null spaces use the memory of these arrays, so the arrays must outlive them.
  std::vector<PetscInt> starts_, indices_;
  std::vector<double> values_;
  arma::mat null_basis_, near_null_basis_;
  Handle<Mat, MatDestroy> matrix_;
};

/// True if `object`, which is a KSP or a PC, has the type of that name.
template <class Object>
bool has_type(Object object, const char* type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

}  // namespace splitlab::petsc
