"""Python versions of bundled components, whose results the tests compare with the originals."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Literal, Optional

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

import splitlab as sl
from splitlab import splitting


@splitting("py-jacobi", hermitian=True, complex=True)
class Jacobi:
    """B = D/omega.

    Not part of the summary.
    """

    def __init__(self, problem: sl.Problem, context: sl.Context, idle_products=False,
                 omega: Annotated[float, "relaxation factor", sl.Range(above=0, at_most=2)] = 1):
        self.a, self.idle_products = problem.matrix, idle_products
        self.scale = omega / self.a.diagonal()
        context.report("order", problem.shape[0])

    def apply(self, x):
        if self.idle_products:
            self.a @ x, self.a * x, self.a.dot(x), (2 * self.a) @ x
        return self.scale * x


@splitting("py-in-place", hermitian=True, complex=True)
def in_place(problem):
    diagonal = problem.operator.diagonal()

    def apply(x, out):
        assert not x.flags.writeable
        out += x / diagonal

    return apply


@splitting("py-undeclared")
def undeclared(problem):
    return lambda x: x


@splitting("py-varying", variable=True)
def varying(problem):
    return lambda x: x


@splitting("py-wrapped")
class Wrapped:
    def __init__(self, problem, inner: sl.Splitting = "jacobi", omega: float = 1):
        self.b, self.omega = inner.build(problem), omega
        self.hermitian = self.b.hermitian

    def apply(self, x):
        return self.omega * (self.b @ x)


@splitting("py-halves", complex=True)
class Halves:
    def __init__(self, problem, local: sl.Solver = sl.Solver("direct"), steps: Optional[int] = None):
        self.parts = slice(problem.shape[0] // 2), slice(problem.shape[0] // 2, None)
        self.solves = [local.build(problem.matrix[part, part].real, steps=steps) for part in self.parts]

    def apply(self, x):
        return np.concatenate([solve(x[part]) for solve, part in zip(self.solves, self.parts)])


@sl.solver("py-cg", needs_hermitian=True, needs_fixed_splitting=True)
class ConjugateGradients:
    def __init__(self, setup: sl.Setup):
        self.a, self.b = setup.matrix, setup.splitting

    def solve(self, f, y, monitor):
        r = f - self.a @ y
        p = z = self.b @ r
        while monitor.proceed(y, residual=np.linalg.norm(r)):
            q, rho = self.a @ p, r @ z
            y, r = y + rho / (p @ q) * p, r - rho / (p @ q) * q
            z = self.b @ r
            p = z + (r @ z) / rho * p


@sl.solver("py-scheme", default_strategy="optimal")
class TwoLevel:
    def __init__(self, setup):
        self.a, self.b, self.strategy = setup.matrix, setup.splitting, setup.strategy()

    def solve(self, f, y, monitor):
        self.strategy.restart()
        step = sl.Step(0)
        while monitor.proceed(lambda: y, mid_set=step.mid_set):
            r = f - self.a @ y
            v = self.b @ r
            step = self.strategy.next(r, v, self.a @ v)
            y += step.tau * v


@sl.strategy("py-optimal")
def optimal(scheme):
    step = sl.Step(2 / sum(scheme.bounds()))
    return lambda products: step


@sl.problem("py-square", variables=["h"])
class Square:
    def __init__(self, cells: int = 8):
        line = sp.diags([-1, 2, -1], [-1, 0, 1], (cells - 1, cells - 1))
        self.matrix, self.grid, self.h = sp.kronsum(line, line), (cells, cells), 1 / cells
        self.solution = np.cos(np.arange((cells - 1) ** 2))


@sl.problem("py-line")
class Line:
    def __init__(self, m: int, shift: float, has_grid: bool):
        self.matrix = sp.diags([-1, 2 + shift / m**2, -1], [-1, 0, 1], (m - 1, m - 1), dtype=float)
        self.rhs, self.grid = np.ones(m - 1), (m,) if has_grid else None


@sl.problem("py-free")
class MatrixFree:
    hermitian = True
    matrix = LinearOperator((5, 5), lambda x: np.arange(1, 6) * x, dtype=float)
    rhs = np.full(5, 1j)


@sl.problem("py-echo")
def echo(count: int, weight: float = 1, order: Literal[2, 4] = 2, text="a", absent: float | None = None,
         file: Path | None = None):
    print(json.dumps([repr(one) for one in (count, weight, order, text, absent, file)]))
    return [[1]], [1]
