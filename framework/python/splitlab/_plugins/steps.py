"""The objects that a solver and its strategy exchange: steps, inner products, and facts about the scheme."""

from typing import Any, NamedTuple

import numpy as np

from .._arrays import Vector
from .._errors import Unsupported


class Step(NamedTuple):
    """The parameters of y' = alpha (y + tau v) + (1 - alpha) y_before, where v = B^-1 r and r = f - A y."""

    tau: float
    alpha: float = 1.0
    second: float | None = None
    """The second parameter of a scheme that has two, such as the tau of the second direction in ADI."""
    mid_set: bool = False
    """True if a planned set of steps, such as Chebyshev's, is unfinished, so the new iterate must not be judged."""


class Products:
    """Inner products at the current iterate, computed on demand. For complex data they are the real parts."""

    def __init__(self, source: Any) -> None:
        self._source = source

    def r_v(self) -> float:
        """(r, v)"""
        return float(self._source.r_v())

    def av_v(self) -> float:
        """(A v, v)"""
        return float(self._source.av_v())

    def least_residual_tau(self) -> float:
        """(A v, r) / (A v, A v)"""
        return float(self._source.least_residual_tau())


class Scheme:
    """What a solver tells its strategy before the first step."""

    def __init__(self, native: Any) -> None:
        self._native = native
        self.hermitian: bool = native.hermitian()
        """True if the operator that the solver iterates on is self-adjoint."""
        self.three_level: bool = native.three_level()
        """True if the solver uses `Step.alpha`."""
        self.tolerance: float = native.tolerance()
        """The factor by which the error is to fall."""
        self.steps: int | None = native.steps()
        """The exact number of steps, if this is a nested solve that fixes it."""

    def bounds(self) -> tuple[float, float]:
        """Bounds on the spectrum of the iterated operator. Unless theory gives them, they cost a Lanczos run."""
        lower, upper = self._native.bounds()
        return lower, upper


def _dot(x: Vector | None, y: Vector | None) -> float:
    if x is None or y is None:
        raise Unsupported("the strategy needs inner products of the iterates, which this solver does not give")
    return float(np.vdot(x, y).real)


class Stepper:
    """The strategy that the user chose, as a solver sees it."""

    def __init__(self, native: Any) -> None:
        self._native = native

    def next(self, r: Vector | None = None, v: Vector | None = None, av: Vector | None = None) -> Step:
        """The next step. A strategy such as steepest descent needs r = f - A y, v = B^-1 r and A v."""
        products = {"r_v": lambda: _dot(r, v), "av_v": lambda: _dot(av, v),
                    "least_residual_tau": lambda: _dot(av, r) / _dot(av, av)}
        return Step(*self._native.next(products))

    def restart(self) -> None:
        """Tells the strategy that its next step is the first of a new solve."""
        self._native.restart()
