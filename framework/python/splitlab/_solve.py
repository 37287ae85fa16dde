"""Solves one problem by one method, through the command `splitlab solve`."""

import dataclasses
import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _program
from ._arrays import Vector, as_csr, as_dense, is_sparse
from ._errors import InputError

Component: TypeAlias = str | Mapping[str, Any]
"""A component's name, or a dict of `name` and its parameters, which may themselves be components."""

KINDS = ("problem", "splitting", "strategy", "solver")


class History(NamedTuple):
    """The values of a measure at the recorded steps, with the theoretical bound at each, or NaN if there is none."""

    step: Vector
    value: Vector
    bound: Vector

    @classmethod
    def from_points(cls, points: Iterable[Iterable[float | None]]) -> "History":
        step, value, bound = np.array(list(points), float).reshape(-1, 3).T
        return cls(step.astype(int), value, bound)


@dataclasses.dataclass(frozen=True)
class Result:
    """A row of the view `results`, with the answer. A number that the case did not produce is None."""

    status: str
    message: str
    iterations: int | None
    cycles: int | None
    products: int | None
    solves: int | None
    residual: float | None
    error: float | None
    unknowns: int | None
    seconds: float | None
    setup_seconds: float | None
    solve_seconds: float | None
    metrics: dict[str, float]
    y: Vector | None = dataclasses.field(repr=False)
    """The last iterate, converged or not; None if the method never started."""
    histories: dict[str, History] = dataclasses.field(repr=False)
    row: dict[str, Any] = dataclasses.field(repr=False)
    """Every column of `results`. Those such as `splitting_params` hold the values used, including tuned ones."""

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def history(self) -> Vector:
        """The stopping measure at each of `steps`."""
        return self._stopping_history().value

    @property
    def steps(self) -> Vector:
        """The steps from 0 to `iterations`, thinned beyond 16,384, without those at which the measure is not finite."""
        return self._stopping_history().step

    def _stopping_history(self) -> History:
        return self.histories.get(self.row["measure"], History.from_points([]))


class _Inputs:
    """Saves array arguments as files for the program, and puts the arguments' names back into its messages."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: dict[str, str] = {}

    def path(self, value: Any, name: str, is_vector: bool = False) -> str:
        if isinstance(value, (str, os.PathLike)):
            return os.fspath(value)
        stem = self._folder / f"input-{len(self._names)}"
        if is_sparse(value) and not is_vector:
            from scipy.sparse import save_npz  # type: ignore[import]

            save_npz(file := f"{stem}.npz", as_csr(value, name), compressed=False)
        else:
            array = as_dense(value, name)
            if array.ndim == 1 and name in ("A", "file"):
                raise InputError(f"{name} must be a matrix, but has the shape {array.shape}")
            if array.ndim > 2:
                raise InputError(f"{name} has {array.ndim} axes: {array.shape}")
            np.save(file := f"{stem}.npy", array.ravel() if is_vector and 1 in array.shape else array)
        self._names[file] = name
        return file

    def renamed(self, text: str) -> str:
        for file, name in self._names.items():
            text = text.replace(f"{file}: {name}", name).replace(file, name)
        return text


def _word(key: str, value: Any, inputs: _Inputs) -> str:
    if isinstance(value, (bool, np.bool_)):
        return f"{key}={str(value).lower()}"
    if isinstance(value, (list, tuple, range)):
        raise InputError(f"{key} is a list, but solve takes one value of each parameter; splitlab.run takes axes")
    is_file = isinstance(value, os.PathLike) or np.ndim(value) > 0
    return f"{key}={inputs.path(value, key) if is_file else value}"


def _parameter_words(parameters: Mapping[str, Any], inputs: _Inputs, prefix: str = "") -> Iterator[str]:
    for key, value in parameters.items():
        if key == "name" or value is None:
            continue
        if not isinstance(value, Mapping):
            yield _word(f"{prefix}{key}", value, inputs)
        elif list(value) == ["tune"]:
            if np.shape(value["tune"]) != (2,):
                raise InputError(f"{prefix}{key}: write a tuning range as {{'tune': [LOW, HIGH]}}")
            yield "{}{}=tune:{}:{}".format(prefix, key, *value["tune"])
        else:
            if "name" in value:
                yield f"{prefix}{key}={value['name']}"
            yield from _parameter_words(value, inputs, f"{prefix}{key}.")


def _component_words(kind: str, component: Component | None, inputs: _Inputs) -> list[str]:
    if component is None:
        return []
    table = {"name": component} if isinstance(component, str) else component
    if not isinstance(table, Mapping) or not isinstance(table.get("name"), str):
        raise InputError(f"the {kind} must be a name, or a dict of 'name' and parameters, not {component!r}")
    return [f"--{kind}", table["name"], *_parameter_words(table, inputs)]


def _problem(a: Any, f: Any, problem: Component | None, inputs: _Inputs, **facts: Any) -> Component:
    """The problem to solve, with a parameter for each of the `facts` about its matrix that is not None."""
    table = {"name": problem} if isinstance(problem, str) else problem or {}
    if a is None and (problem is None or f is not None):
        raise InputError("give a matrix A, perhaps with f, or else a named problem")
    if a is not None:
        if "name" in table:
            raise InputError("give a matrix A or a named problem, not both")
        rhs = {} if f is None else {"rhs": inputs.path(f, "f", is_vector=True)}
        table = {"name": "matrix", "file": inputs.path(a, "A"), **rhs, **table}
    for name in (name for name, value in facts.items() if value is not None):
        if table.get(name) is not None:
            raise InputError(f"{name} is given twice: as an argument, and in `problem`")
        value = facts[name] if name == "block_size" else inputs.path(facts[name], name, is_vector=name == "solution")
        table = {**table, name: value}
    return table


def _names(names: str | Iterable[str]) -> Iterable[str]:
    return [names] if isinstance(names, str) else names


def solve(A: Any = None, f: Any = None, *, problem: Component | None = None, solver: Component,
          splitting: Component | None = None, strategy: Component | None = None, start: Any = None,
          tolerance: float | None = None, measure: str | None = None, max_iterations: int | None = None,
          residual_factor: float | None = None, norm: str | None = None, threads: int | None = None,
          repetitions: int | None = None, minimise: str | None = None, record: str | Iterable[str] = (),
          history: str | Iterable[str] = (), time_limit: float | None = None, memory_limit: float | None = None,
          plugin_path: _program.PluginPath = (), block_size: int | None = None, coordinates: Any = None,
          null_space: Any = None, near_null_space: Any = None, solution: Any = None) -> Result:
    """Solves A y = f, or a named problem, in a worker process, and stores nothing.

    A is a SciPy sparse matrix, a NumPy array or a file; f is by default A times ones. Beside A, `problem` may hold
    further parameters of the problem `matrix`. `start` is a vector, `zero`, `ones` or `random`, and `history` names
    further measures to record. The other options are those of `splitlab solve`.

    What is known of A may be given too: the `block_size`, which is the number of interleaved unknowns at each node;
    `coordinates`, with a row for each node; `null_space` and `near_null_space`, with a column for each vector; and the
    exact `solution`, against which errors are measured.

    Bad input raises InputError. A method that fails is a Result, whose `status` says how.
    """
    with tempfile.TemporaryDirectory(prefix="splitlab-") as folder:
        inputs = _Inputs(Path(folder))
        answer = Path(folder, "y.npy")
        recorded = [measure or "residual", *_names(history)]
        words = ["solve", *_program.plugin_options(plugin_path), *_program.options(
            json=True, output=answer, history=",".join(recorded), record=",".join(_names(record)) or None,
            start=None if start is None else inputs.path(start, "start", is_vector=True), tolerance=tolerance,
            measure=measure, max_iterations=max_iterations, residual_factor=residual_factor, norm=norm,
            threads=threads, repetitions=repetitions, minimise=minimise, time_limit=time_limit,
            memory_limit=memory_limit)]
        problem = _problem(A, f, problem, inputs, block_size=block_size, coordinates=coordinates, null_space=null_space,
                           near_null_space=near_null_space, solution=solution)
        for kind, component in zip(KINDS, (problem, splitting, strategy, solver)):
            words += _component_words(kind, component, inputs)
        row = json.loads(inputs.renamed(_program.call(words, reword=inputs.renamed)))
        columns = {field.name: row.get(field.name) for field in dataclasses.fields(Result) if field.repr}
        histories = {name: History.from_points(points) for name, points in row.pop("history").items()}
        return Result(**columns, y=np.load(answer) if answer.exists() else None, histories=histories, row=row)
