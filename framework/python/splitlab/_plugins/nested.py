"""Components inside a component. A parameter annotated with one of these classes names any component of that kind."""

import dataclasses
from typing import Any

import numpy as np

from .._arrays import REAL, Scalars, as_csr
from .host import Operator, Problem
from .layouts import LayoutArrays


def csr_arrays(matrix: Any) -> tuple[Any, ...]:
    """The number of columns and the three arrays of a CSR matrix, as the bridge takes them."""
    if max(*matrix.shape, matrix.nnz) >= 2**31 - 1:
        raise ValueError(f"a matrix of the shape {matrix.shape} with {matrix.nnz} entries is over the limit of 2^31")
    matrix.check_format()
    starts, indices = (np.ascontiguousarray(one, np.int32) for one in (matrix.indptr, matrix.indices))
    return matrix.shape[1], starts, indices, np.ascontiguousarray(matrix.data)


@dataclasses.dataclass
class Holder:
    """The outer component, whose parameters name the nested ones. It notes whether any of those is variable."""

    context: Any
    dtype: Scalars = REAL
    holds_variable: bool = False

    def problem(self, target: Any, layout: dict[str, Any]) -> Any:
        if isinstance(target, Problem):
            if layout:
                raise TypeError(f"a Problem has its own layout; {', '.join(layout)} may be given only with a matrix")
            return target._native
        matrix = as_csr(target, "a nested component's matrix", self.dtype)
        make = self.context.real_problem if matrix.dtype == REAL else self.context.complex_problem
        return make(csr_arrays(matrix), LayoutArrays(matrix.shape[1], matrix.dtype, **layout) if layout else None)

    def note_nested(self, native: Any) -> Operator:
        operator = Operator(native)
        self.holds_variable |= operator.variable
        return operator


@dataclasses.dataclass(frozen=True)
class Nested:
    """The value of a parameter that names a component. The outer component builds it as often as it needs."""

    name: str
    _parameter: str = dataclasses.field(default="", repr=False)
    _holder: Holder | None = dataclasses.field(default=None, repr=False)

    def _required_holder(self) -> Holder:
        if self._holder is None:
            raise TypeError(f"{self} was not passed by the host; declare it as a parameter, with '{self.name}' for "
                            "its default")
        return self._holder


class Splitting(Nested):
    """A parameter that names a splitting, as in `smoother: splitlab.Splitting = "ssor"`."""

    def build(self, target: Any, **layout: Any) -> Operator:
        """Builds the splitting on a Problem, or on a SciPy or NumPy matrix such as a block, and returns its B^-1.

        A matrix may come with `grid` or `region`, `block_size`, `coordinates`, `null_space` and `near_null_space`.
        With none of them, it inherits the layout of the holder's problem if that has as many unknowns.
        """
        holder = self._required_holder()
        return holder.note_nested(holder.problem(target, layout).nested_splitting(holder.context, self._parameter))


class Strategy(Nested):
    """A parameter that names a strategy, to be passed to `Solver.build`."""


class Solver(Nested):
    """A parameter that names a solver, as in `coarse: splitlab.Solver = "direct"`."""

    def build(self, target: Any, splitting: Splitting | None = None, strategy: Strategy | None = None, *,
              tolerance: float | None = None, steps: int | None = None, **layout: Any) -> Operator:
        """Builds an operator that solves from zero with the matrix of `target`; see `Splitting.build` for `layout`.

        Without `tolerance`, a solve takes exactly `steps` steps, or else runs to a relative residual of 1e-12.
        """
        holder = self._required_holder()
        if tolerance is None:
            tolerance = 1e-12 if steps is None else 0
        partners = ("" if one is None else one._parameter for one in (splitting, strategy))
        return holder.note_nested(
            holder.problem(target, layout).nested_solver(holder.context, self._parameter, *partners, tolerance, steps))
