"""Adapters give a user's class or function the fixed interface that `bridge/components.cpp` calls.

An adapter builds the user's component in its constructor. The bridge then reads the adapter's attributes once, and
calls its methods during the solve. The user's code sees only copies of the host's vectors.
"""

import inspect
import numbers
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import COMPLEX, Scalars, Vector, as_csr, as_dense, as_vector, is_sparse, scalars_of
from .._errors import Failure
from . import nested
from .declarations import Declaration
from .host import Context, Monitor, Problem, Setup
from .layouts import LayoutArrays, Region, checked_region
from .signatures import signature_of
from .steps import Products, Scheme, Step

Action = Callable[[bytes, int], Vector]
"""A map such as B^-1 as the bridge calls it. It takes a copy of x and the length of the result."""

_NESTED = {"splitting": nested.Splitting, "solver": nested.Solver, "strategy": nested.Strategy}


def _build(declaration: Declaration, holder: nested.Holder, *first: Any) -> Any:
    """Calls the user's class or function with `first`, and with its parameters converted to their Python types."""
    values = holder.context.values()
    arguments: dict[str, Any] = {}
    for parameter in declaration.parameters:
        name, value = parameter.name, values.get(parameter.name)
        if parameter.type == "context":
            value = Context(holder.context)
        elif value is not None and parameter.type in _NESTED:
            value = _NESTED[parameter.type](value, name, holder)
        elif value is not None and parameter.type == "file":
            value = Path(value)
        elif value is not None and parameter.type == "choice":
            value = parameter.choices[value]
        arguments[name] = value
    return declaration.factory(*first, **arguments)


def _member(component: Any, *names: str) -> Any:
    return next((found for name in names if (found := getattr(component, name, None)) is not None), None)


def _value_of(component: Any, *names: str) -> Any:
    """The value of the first of these attributes that is set. If that is a method, it is called."""
    found = _member(component, *names)
    return found() if inspect.ismethod(found) else found


def _main_method(component: Any, *names: str) -> Any:
    """The first of these methods that the component has, or else the component itself if it is a function."""
    found = _member(component, *names) or component
    if not callable(found):
        raise TypeError(f"{'None' if component is None else type(component).__name__} has no method {names[0]}")
    return found


def _takes_out(function: Any) -> bool:
    is_python = inspect.ismethod(function) or inspect.isfunction(function)
    return is_python and "out" in signature_of(function).parameters


def _action(function: Any, scalars: Scalars, name: str) -> Action | None:
    if function is None:
        return None
    what, takes_out = f"the result of {name}", _takes_out(function)

    def act(x: bytes, size: int) -> Vector:
        if not takes_out:
            return as_vector(function(np.frombuffer(x, scalars)), size, scalars, what)
        out = np.zeros(size, scalars)
        result = function(np.frombuffer(x, scalars), out=out)
        return as_vector(out if result is None else result, size, scalars, what)

    return act


def _bounds(component: Any) -> tuple[float, float] | None:
    if (bounds := _value_of(component, "bounds")) is None:
        return None
    lower, upper = map(float, bounds)
    if not lower <= upper:
        raise ValueError(f"bounds must be (lower, upper), not {bounds}")
    return lower, upper


class ProblemAdapter:
    def __init__(self, declaration: Declaration, context: Any) -> None:
        built = _build(declaration, nested.Holder(context))
        if isinstance(built, tuple) and len(built) in (2, 3):
            matrix, rhs, solution = (*built, None)[:3]
        else:
            matrix, rhs, solution = (_value_of(built, name) for name in ("matrix", "rhs", "solution"))
        if matrix is None or (rhs is None and solution is None):
            raise TypeError("a problem has the attributes `matrix` and `rhs`, or is a function that returns the two")
        is_operator = hasattr(matrix, "matvec") and not is_sparse(matrix)
        if not is_operator:
            matrix = as_csr(matrix, "the matrix")
        rhs, solution = (None if one is None else as_dense(one, name)
                         for one, name in ((rhs, "rhs"), (solution, "solution")))
        scalars = scalars_of(np.dtype(matrix.dtype), *(one.dtype for one in (rhs, solution) if one is not None))
        self.is_complex = scalars == COMPLEX
        self.shape = rows, columns = tuple(map(int, matrix.shape))
        self.entries = None if is_operator else nested.csr_arrays(as_csr(matrix, "the matrix", scalars))
        self.apply = _action(_member(matrix, "matvec"), scalars, "matvec")
        self.apply_adjoint = _action(_member(matrix, "rmatvec"), scalars, "rmatvec")
        self.hermitian = bool(_value_of(built, "hermitian"))
        self.solution, self.null_vector = (
            None if one is None else as_vector(one, columns, scalars, name)
            for one, name in ((solution, "solution"), (_value_of(built, "null_vector"), "null_vector")))
        if rhs is None and self.solution is not None:
            # The solution is copied, because a user's LinearOperator may overwrite its operand.
            rhs = matrix @ self.solution.copy()
        self.rhs = as_vector(rhs, rows, scalars, "rhs")
        self.bounds = _bounds(built)
        self.variables = {name: float(getattr(built, name)) for name in declaration.variables}
        self.split = None if isinstance(built, tuple) else _value_of(built, "split")
        if self.split is not None and not 0 < self.split < rows == columns:
            raise ValueError(f"split = {self.split} does not fit a matrix of the shape {self.shape}")
        self._built, self._scalars, self._context = built, scalars, context
        # An attribute of another type, such as an array, is the author's own list of nodes.
        grid, region = _value_of(built, "grid"), getattr(built, "region", None)
        self.region = checked_region(grid if isinstance(grid, (tuple, list)) else None,
                                     region if isinstance(region, Region) else None, columns)

    def state_layout(self, accept: Callable[[LayoutArrays], None]) -> None:
        """Passes the problem's layout to `accept`, which checks it against the matrix."""
        vectors = {name: self._vectors(name) for name in ("null_space", "near_null_space")}

        def state(**facts: Any) -> None:
            arrays = LayoutArrays(self.shape[1], self._scalars, **facts)
            arrays.region = self.region
            accept(arrays)

        # A problem may use these two names for data of its own, so a misfit is no error.
        try:
            mesh = {name: _value_of(self._built, name) for name in ("block_size", "coordinates")}
            state(**mesh)
        except (TypeError, ValueError) as misfit:
            self._context.warn(f"the problem's block_size and coordinates are ignored: {misfit}")
            mesh = {}
        state(**mesh, **vectors)

    def _vectors(self, name: str) -> Any:
        """The attribute `name` if it is an array with a row for each unknown. Anything else is the author's own."""
        try:
            value = _value_of(self._built, name)
            if value is not None and len(as_dense(value, name)) != self.shape[1]:
                raise ValueError(f"it has the shape {np.shape(value)}, but there are {self.shape[1]} unknowns")
            return value
        except (TypeError, ValueError) as misfit:
            self._context.warn(f"the problem's {name} is ignored: {misfit}")
            return None


class SplittingAdapter:
    def __init__(self, declaration: Declaration, context: Any, native: Any) -> None:
        problem = Problem(native)
        holder = nested.Holder(context, problem.dtype)
        built = _build(declaration, holder, problem)
        self.apply = _action(_main_method(built, "apply", "matvec"), problem.dtype, "apply")
        self.apply_adjoint = _action(_member(built, "apply_adjoint"), problem.dtype, "apply_adjoint")
        self.multiply = _action(_member(built, "multiply"), problem.dtype, "multiply")
        stated = _value_of(built, "hermitian")
        self.hermitian = bool(declaration.hermitian and problem.hermitian if stated is None else stated)
        self.variable = bool(declaration.variable or _value_of(built, "variable") or holder.holds_variable)
        self.bounds = _bounds(built)
        self.natural_tau = _value_of(built, "natural_tau")


class StrategyAdapter:
    def __init__(self, declaration: Declaration, context: Any, native: Any) -> None:
        self._build_arguments = declaration, nested.Holder(context), Scheme(native)
        self._begin()

    def _begin(self) -> None:
        self._built = _build(*self._build_arguments)
        self._next = _main_method(self._built, "next")
        self._has_stepped = False

    def next(self, products: Any) -> tuple[float, float, float | None, bool]:
        self._has_stepped = True
        step = self._next(Products(products))
        if isinstance(step, numbers.Real):
            return float(step), 1.0, None, False
        if not isinstance(step, Step):
            raise TypeError(f"next must return a real tau or a splitlab.Step, not {step!r}")
        return float(step.tau), float(step.alpha), step.second, bool(step.mid_set)

    def restart(self) -> None:
        if (restart := _member(self._built, "restart")) is not None:
            restart()
        elif self._has_stepped:
            self._begin()

    def predicted(self, steps: int) -> float | None:
        predict = _member(self._built, "predicted")
        factor = None if predict is None else predict(steps)
        return None if factor is None else float(factor)


class SolverAdapter:
    def __init__(self, declaration: Declaration, context: Any, native: Any) -> None:
        setup = Setup(native)
        self._scalars = setup.matrix.dtype
        built = _build(declaration, nested.Holder(context, self._scalars), setup)
        self._solve = _main_method(built, "solve")
        self.direct, self.polynomial = (_value_of(built, name) is True for name in ("direct", "polynomial"))

    def solve(self, f: bytes, iterate: memoryview, native: Any) -> None:
        """Runs the user's solver. `iterate` is the host's own vector: it holds the start, and receives the answer."""
        y = np.frombuffer(iterate, self._scalars).copy()
        size, monitor = y.size, Monitor(native, y)

        def store_answer(answer: Any) -> None:
            # A loop that writes `y = y + ...` and returns nothing leaves its answer only in the monitor.
            if answer is None:
                answer = y if callable(monitor._last_iterate) else monitor._last_iterate
            np.frombuffer(iterate, self._scalars)[:] = as_vector(answer, size, self._scalars, "the result of solve")

        try:
            store_answer(self._solve(np.frombuffer(f, self._scalars), y, monitor))
        except Failure:
            store_answer(None)
            raise


ADAPTERS = {"problem": ProblemAdapter, "splitting": SplittingAdapter, "strategy": StrategyAdapter,
            "solver": SolverAdapter}
