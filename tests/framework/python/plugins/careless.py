"""Plugins that keep the host's objects for too long, or overwrite their arguments."""

import numpy as np
import scipy.sparse
from scipy.linalg import lu_factor, lu_solve
from scipy.linalg.blas import dscal

import splitlab

KEPT = {"np": np, "copies": []}
"""What the first case was handed."""


def keep(**objects):
    for name, one in objects.items():
        KEPT.setdefault(name, one)


def keep_arrays(*arrays):
    KEPT["copies"] += [(one, one.copy()) for one in arrays]


@splitlab.solver("keeping", default_strategy="optimal")
def keeping_solver(setup, context: splitlab.Context, use: str, inner: splitlab.Splitting = "jacobi"):
    if "f" in KEPT:
        eval(use, KEPT)
    stepper = setup.strategy()
    keep(setup=setup, problem=setup.problem, context=context, inner=inner, stepper=stepper,
         built=inner.build(setup.problem), on_block=inner.build(np.eye(2)))

    def solve(f, y, monitor):
        while monitor.proceed(y):
            y += stepper.next().tau * (setup.splitting @ (f - setup.matrix @ y))
        keep(f=f, monitor=monitor)
        keep_arrays(f, y)

    return solve


@splitlab.strategy("keeping")
def keeping_strategy(scheme):
    def step(products):
        keep(scheme=scheme, products=products)
        return 1e-7

    return step


@splitlab.splitting("keeping")
def keeping_splitting(problem):
    keep_arrays(problem.matrix.data, problem.matrix.indices, problem.matrix.indptr, problem.rhs)

    def apply(x, out):
        out[:] = x
        keep_arrays(x, out)

    return apply


@splitlab.solver("lapack")
def lapack_solver(setup, factor: float = 1):
    factors = lu_factor(setup.problem.matrix.toarray())

    def solve(f, y, monitor):
        monitor.proceed(y)
        if factor != 1:
            y = lu_solve(factors, dscal(factor, f))
        else:
            y = lu_solve(factors, f, overwrite_b=True)
        monitor.proceed(y)

    return solve


@splitlab.splitting("lapack", hermitian=True)
def lapack_splitting(problem):
    factors = lu_factor(problem.matrix.toarray())
    return lambda x: lu_solve(factors, x, overwrite_b=True)


@splitlab.problem("shared")
def shared():
    matrix = scipy.sparse.csr_matrix((np.array([100, 100, 50, 1], np.int8), [0, 0, 1, 0], [0, 2, 4]))
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.flags.writeable = False
    return matrix, [200, 51]
