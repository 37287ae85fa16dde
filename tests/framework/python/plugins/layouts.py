"""Plugins that state a layout, pass one on, or show the one that they get."""

import pickle

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

import splitlab

FACTS = ("grid", "region", "block_size", "coordinates", "null_space", "near_null_space")


@splitlab.splitting("spy", hermitian=True, complex=True)
def spy(problem):
    """B = E. It saves the matrix's shape and layout."""
    with open("seen.pickle", "wb") as file:
        pickle.dump({name: getattr(problem, name) for name in ("shape", *FACTS)}, file)
    return lambda x: x


@splitlab.problem("stated")
class Stated:
    """Its attributes are those that the test has saved."""

    def __init__(self, matrix_free: bool = False):
        with open("stated.pickle", "rb") as file:
            vars(self).update(pickle.load(file))
        self.solution, self.hermitian = np.cos(np.arange(self.matrix.shape[1])), True
        if matrix_free:
            self.matrix = aslinearoperator(self.matrix)


@splitlab.splitting("building", hermitian=True, complex=True)
def building(problem, how: str, inner: splitlab.Splitting = "spy", local: splitlab.Solver = "cg"):
    """B = E, after it has built a nested component as `how` says."""
    eval(how, {"np": np, "sp": sp, "problem": problem, "inner": inner, "local": local})
    return lambda x: x


@splitlab.splitting("halves", hermitian=True)
def halves(problem, inner: splitlab.Splitting = "multigrid"):
    """Block Jacobi on the two halves of the unknowns."""
    first = np.arange(problem.shape[0]) < problem.shape[0] // 2
    blocks = [(part, inner.build(problem.restricted(part))) for part in (first, ~first)]
    return lambda x: np.concatenate([inverse @ x[part] for part, inverse in blocks])


@splitlab.splitting("real-part", complex=True)
def real_part(problem, inner: splitlab.Splitting | None = None, local: splitlab.Solver | None = None):
    """B is the real part of A plus a shift."""
    shifted = problem.matrix.real + 32 * sp.identity(problem.shape[0])
    return inner.build(shifted) if local is None else local.build(shifted, inner)
