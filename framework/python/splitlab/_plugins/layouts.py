"""Where the unknowns lie and what A annihilates, in the forms that plugins use and that `bridge/layouts.hpp` takes."""

import operator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._arrays import REAL, Scalars, Vector, as_dense
from .._errors import InputError

Columns: TypeAlias = tuple[int, Any]
"""A dense matrix as the bridge passes it: the number of its columns, and a buffer of its entries, column by column."""


class Grid(NamedTuple):
    """A uniform grid on a box. The unknowns are its interior nodes, x fastest."""

    cells: tuple[int, ...]
    length: tuple[float, ...] | None = None
    """The sides of the box. None means 1 along each axis."""


class Region(NamedTuple):
    """The nodes of a grid that carry unknowns: all of them, or those of a domain inside the box."""

    grid: Grid
    nodes: Vector
    """The number of each unknown's node among the grid's interior nodes, in ascending order."""


def from_columns(columns: Columns, scalars: Scalars) -> Vector | None:
    count, entries = columns
    return np.frombuffer(entries, scalars).reshape(count, -1).T.copy() if entries else None


def _to_columns(value: Any, scalars: Scalars, name: str) -> Columns | None:
    if value is None:
        return None
    array = as_dense(value, name)
    if array.ndim > 2 or not np.can_cast(array.dtype, scalars):
        raise InputError(f"{name} must be a matrix of {scalars}, not {array.dtype} of the shape {array.shape}")
    return (array.size // len(array), array.astype(scalars).ravel("F")) if array.size else None


def checked_region(grid: Any, region: Region | None, unknowns: int) -> Any:
    """The cells, lengths and active nodes of `region`, or else of `grid`, which may be a mere tuple of cells."""
    grid, nodes = (grid, None) if region is None else region
    if grid is None:
        return None
    cells, length = grid if isinstance(grid, Grid) else Grid(tuple(grid))
    length = length or (1.0,) * len(cells)
    if not 1 <= len(cells) == len(length) <= 3 or min(cells) < 2 or min(length) <= 0:
        raise ValueError(f"a grid has 1 to 3 axes, each with 2 or more cells and a length, unlike {grid}")
    size = np.prod(np.subtract(cells, 1))
    if nodes is None and size != unknowns:
        raise ValueError(f"the grid has {size} interior nodes, but the matrix has {unknowns} columns")
    active = [] if nodes is None else list(map(operator.index, nodes))
    if nodes is not None and (len(active) != unknowns or np.diff([-1, *active, size]).min() <= 0):
        raise InputError(f"a region needs {unknowns} nodes, one for each unknown, ascending from 0 to {size - 1}")
    return list(map(int, cells)), list(map(float, length)), active


class LayoutArrays:
    """What a plugin has stated about a matrix, converted for the bridge. The host checks it against that matrix."""

    def __init__(self, unknowns: int, scalars: Scalars, *, grid: Any = None, region: Region | None = None,
                 block_size: Any = None, coordinates: Any = None, null_space: Any = None,
                 near_null_space: Any = None) -> None:
        if block_size is not None and not (isinstance(block_size, (int, np.integer)) and block_size > 0):
            raise InputError(f"block_size must be a positive integer, not {block_size!r}")
        self.region = checked_region(grid, region, unknowns)
        self.block_size = None if block_size is None else int(block_size)
        self.coordinates = _to_columns(coordinates, REAL, "coordinates")
        self.null_space = _to_columns(null_space, scalars, "null_space")
        self.near_null_space = _to_columns(near_null_space, scalars, "near_null_space")
