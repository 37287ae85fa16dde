"""A script, and the plugin that it times. Each figure is a median, less that of a run without the thing timed."""

import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import splitlab

STEPS = 20000


@splitlab.splitting("same", hermitian=True)
def same(problem: splitlab.Problem) -> Callable[[splitlab.Vector], splitlab.Vector]:
    return lambda x: x


@splitlab.strategy("small")
def small(scheme: splitlab.Scheme) -> Callable[[splitlab.Products], float]:
    return lambda products: 1e-6


@splitlab.solver("calling")
def calling(setup: splitlab.Setup, operator: bool = False) -> Callable[..., None]:
    def solve(f: splitlab.Vector, y: splitlab.Vector, monitor: splitlab.Monitor) -> None:
        residual = 1.0
        while monitor.proceed(y, residual=(residual := residual * 0.9999)):
            if operator:
                setup.matrix.apply(y)

    return solve


def step_microseconds(**method: Any) -> float:
    result = splitlab.solve(problem={"name": "poisson", "cells": 4}, max_iterations=STEPS, repetitions=5,
                            plugin_path=__file__, **method)
    assert result.iterations == STEPS and result.solve_seconds is not None, result
    return 1e6 * result.solve_seconds / STEPS


def wall_seconds(*arguments: Any, **options: Any) -> float:
    """Of `splitlab.solve`, less the method's own time."""
    def once() -> float:
        start = time.perf_counter()
        result = splitlab.solve(*arguments, **options)
        assert result.seconds is not None, result
        return time.perf_counter() - start - result.seconds

    return statistics.median(once() for _ in range(3))


def main() -> None:
    import scipy.sparse  # type: ignore[import]

    constant = {"name": "constant", "tau": 1e-6}
    plain = step_microseconds(solver="two-level", strategy=constant)
    monitor = step_microseconds(solver="calling")
    for name, cost in {
        "a splitting's apply": step_microseconds(solver="two-level", strategy=constant, splitting="same") - plain,
        "a strategy's next": step_microseconds(solver="two-level", strategy="small") - plain,
        "monitor.proceed": monitor,
        "an operator's apply": step_microseconds(solver={"name": "calling", "operator": True}) - monitor,
    }.items():
        print(f"{name:<44}{cost:5.2f} microseconds a call")

    line = scipy.sparse.diags([-1, 2, -1], [-1, 0, 1], (1000, 1000))
    empty = wall_seconds(problem="poisson", solver="cg")
    for name, cost in {
        "a solve with nothing to pass": empty,
        "more with a Python plugin": wall_seconds(problem="poisson", solver="cg", splitting="same",
                                                  plugin_path=__file__) - empty,
        "more with a million rows, 5 entries in each": wall_seconds(
            scipy.sparse.kronsum(line, line, "csr"), np.ones(10**6), solver="bicgstab", max_iterations=1) - empty,
    }.items():
        print(f"{name:<44}{cost:5.2f} s")


if __name__ == "__main__":
    main()
