"""The objects that the host hands to a component. Each wraps a `native` object of the C++ bridge, and raises an
exception if it is used after the component has been destroyed."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arrays import COMPLEX, REAL, Scalars, Vector, as_vector
from .._errors import InputError
from .layouts import Grid, Region, from_columns
from .steps import Stepper


class Operator:
    """The host's A or B^-1, whose applications are counted. SciPy accepts it as a LinearOperator."""

    def __init__(self, native: Any) -> None:
        self._native = native
        self.shape: tuple[int, int] = native.shape()
        self.dtype: Scalars = COMPLEX if native.is_complex else REAL

    @property
    def hermitian(self) -> bool:
        return bool(self._native.is_hermitian())

    @property
    def variable(self) -> bool:
        """True if it is not one fixed linear map, as when it is an inner iteration."""
        return bool(self._native.is_variable())

    def apply(self, x: Vector) -> Vector:
        """Applies the operator to x and returns a new vector. `operator @ x` and `operator(x)` do the same."""
        y = np.empty(self.shape[0], self.dtype)
        self._native.apply(as_vector(x, self.shape[1], self.dtype, "the operand"), y)
        return y

    def apply_adjoint(self, x: Vector) -> Vector:
        y = np.empty(self.shape[1], self.dtype)
        self._native.apply_adjoint(as_vector(x, self.shape[0], self.dtype, "the operand"), y)
        return y

    def diagonal(self) -> Vector:
        y = np.empty(min(self.shape), self.dtype)
        self._native.diagonal(y)
        return y

    __call__ = __matmul__ = matvec = dot = apply
    rmatvec = apply_adjoint


class Problem:
    """The system A y = f, and what is known about it."""

    def __init__(self, native: Any) -> None:
        self._native = native
        self.operator = Operator(native.matrix())
        """A as an Operator, which is neither assembled nor copied."""
        self.shape = self.operator.shape
        self.dtype = self.operator.dtype

    @functools.cached_property
    def matrix(self) -> Any:
        """A as a SciPy CSR matrix: the component's own copy."""
        def copied(starts: memoryview, indices: memoryview, values: memoryview) -> Any:
            # SciPy is imported here, because the time of this function is not charged to the method.
            from .counted_matrix import CountedMatrix

            arrays = np.frombuffer(values, self.dtype), *(np.frombuffer(one, np.int32) for one in (indices, starts))
            return CountedMatrix(arrays, shape=self.shape, copy=True)

        matrix = self._native.with_entries(copied)
        matrix.count_products = self._native.count_products
        return matrix

    @functools.cached_property
    def rhs(self) -> Vector:
        return np.frombuffer(self._native.rhs(), self.dtype).copy()

    @property
    def hermitian(self) -> bool:
        return self.operator.hermitian

    @property
    def grid(self) -> Grid | None:
        """The box whose interior nodes are the unknowns. It is None if they fill only a part of a box: see `region`."""
        region = self.region
        return region.grid if region and region.nodes.size == np.prod(np.subtract(region.grid.cells, 1)) else None

    @property
    def region(self) -> Region | None:
        """The grid and its active nodes, if the unknowns lie at some or all of the nodes of a grid."""
        if (found := self._native.region()) is None:
            return None
        cells, length, nodes = found
        active = np.frombuffer(nodes, np.int32).astype(int) if nodes else np.arange(self.shape[1])
        return Region(Grid(tuple(cells), tuple(length)), active)

    @property
    def block_size(self) -> int:
        """The number of unknowns at each node of a mesh. They are interleaved."""
        return int(self._native.block_size())

    @functools.cached_property
    def coordinates(self) -> Vector | None:
        """A row for each node of the mesh, and a column for each axis."""
        return from_columns(self._native.coordinates(), REAL)

    @functools.cached_property
    def null_space(self) -> Vector | None:
        """An orthonormal basis of the null space of A, with a column for each vector."""
        return from_columns(self._native.null_space(), self.dtype)

    @functools.cached_property
    def near_null_space(self) -> Vector | None:
        """A column for each vector of low energy, such as a rigid-body mode."""
        return from_columns(self._native.near_null_space(), self.dtype)

    def restricted(self, unknowns: Any) -> "Problem":
        """The block of A on some unknowns, given as indices, a mask or a slice, with their layout and with f = 0."""
        chosen = np.arange(min(self.shape))[unknowns]
        if chosen.ndim != 1 or not 0 < chosen.size == np.unique(chosen).size:
            raise InputError("a problem is restricted to a list of one or more unknowns, in which none is repeated")
        return Problem(self._native.restricted(chosen.tolist()))

    @property
    def bounds(self) -> tuple[float, float] | None:
        """Bounds on the spectrum of a Hermitian A, if theory gives them."""
        bounds: tuple[float, float] | None = self._native.bounds()
        return bounds

    @property
    def split(self) -> int:
        """The order of the first saddle-point block. Raises Unsupported if A has no such blocks."""
        return int(self._native.split())


class Setup:
    """What a solver's constructor is given: the problem, the operators A and B^-1, and the stopping rule."""

    def __init__(self, native: Any) -> None:
        self._native = native
        self.problem = Problem(native.problem())
        self.matrix = Operator(native.matrix())
        self.splitting = Operator(native.splitting())
        """The operator B^-1."""
        self.tolerance: float = native.tolerance()
        self.max_iterations: int = native.max_iterations()

    def strategy(self, three_level: bool = False) -> Stepper:
        """Builds the strategy that the user chose. The solver must declare a `default_strategy`."""
        return Stepper(self._native.strategy(three_level))


class Monitor:
    """Decides when a loop ends, and keeps its history: `while monitor.proceed(y): ...`."""

    def __init__(self, native: Any, y: Vector) -> None:
        self._native = native
        self._size, self._dtype = y.size, y.dtype
        self._last_iterate: Vector | Callable[[], Vector] = y

    def proceed(self, y: Vector | Callable[[], Vector], residual: float | None = None, *,
                preconditioned_residual: float | None = None, tau: float | None = None, mid_set: bool = False) -> bool:
        """Call it with the start, and then once after each step. It returns False when the solver must stop.

        y may be a function that forms the iterate on demand. `residual` is |f - A y| if the solver knows it. That
        saves the host a product at each step, but the host checks it before it ends the run.
        """
        self._last_iterate = y
        return bool(self._native.proceed(self._iterate, residual, preconditioned_residual, tau, mid_set))

    @property
    def steps(self) -> int:
        return int(self._native.steps())

    def begin_cycle(self) -> None:
        """Counts a restart cycle."""
        self._native.begin_cycle()

    def record(self, series: str, value: float, bound: float | None = None) -> None:
        """Adds a point to the solver's own history `series`, at the step that was last passed to `proceed`."""
        self._native.record(series, value, bound)

    def _iterate(self) -> Vector:
        shown = self._last_iterate() if callable(self._last_iterate) else self._last_iterate
        return as_vector(shown, self._size, self._dtype, "the iterate")


class Context:
    """Lets a component report metrics and warnings. A parameter with this annotation receives one."""

    def __init__(self, native: Any) -> None:
        self._native = native

    def report(self, metric: str, value: float) -> None:
        """Stores a number that tables and claims can use."""
        self._native.report(metric, value)

    def warn(self, message: str) -> None:
        self._native.warn(message)

    def use(self, parameter: str, value: float | str) -> None:
        """Stores a value that the component has worked out as the value that the parameter had in this run."""
        self._native.use(parameter, value.item() if isinstance(value, np.generic) else value)

    def count(self, products: int = 0, solves: int = 0) -> None:
        """Adds applications of A and B^-1 that the host cannot see, such as those inside a library."""
        self._native.count_products(products)
        self._native.count_solves(solves)
