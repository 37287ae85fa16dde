"""Solves one problem by one method, through the command `splitlab solve`."""

import dataclasses
import json
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import _program
from ._arrays import Vector
from ._words import KINDS, Component, Inputs, component_words, problem_table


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
    """The last iterate, converged or not; None if the method never started. A series has a column for each system,
    which is NaN if the system has no answer."""
    histories: dict[str, History] = dataclasses.field(repr=False)
    row: dict[str, Any] = dataclasses.field(repr=False)
    """Every column of `results`. Those such as `splitting_params` hold the values used, including tuned ones."""
    method_memory_bytes: int | None = None
    reason: str | None = None
    """Why the method was chosen, if a rule chose it. Its components are in `row`."""
    systems: list[dict[str, Any]] = dataclasses.field(default_factory=list, repr=False)
    """For a series, the rows of the table `systems`."""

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


def _names(names: str | Iterable[str]) -> Iterable[str]:
    return [names] if isinstance(names, str) else names


def _answers(file: Path, row: dict[str, Any]) -> Vector | None:
    if not file.exists():
        return None
    written: Vector = np.load(file)
    if "systems" not in row or row["status"] == "converged":
        return written
    answers = np.full((len(written), int(row["metrics"]["systems"])), np.nan, written.dtype)
    for column, system in enumerate(row["systems"][:written.shape[1]]):
        if system["residual"] is not None:
            answers[:, column] = written[:, column]
    return answers


def solve(A: Any = None, f: Any = None, *, problem: Component | None = None, solver: Component | None = None,
          splitting: Component | None = None, strategy: Component | None = None, start: Any = None,
          tolerance: float | None = None, measure: str | None = None, max_iterations: int | None = None,
          residual_factor: float | None = None, norm: str | None = None, threads: int | None = None,
          repetitions: int | None = None, minimise: str | None = None, record: str | Iterable[str] = (),
          history: str | Iterable[str] = (), time_limit: float | None = None, memory_limit: float | None = None,
          plugin_path: _program.PluginPath = (), block_size: int | None = None, coordinates: Any = None,
          null_space: Any = None, near_null_space: Any = None, solution: Any = None, coupling: Any = None,
          initial: Any = None, steps: int | None = None, rebuild: int | None = None) -> Result:
    """Solves A y = f, or a named problem, in a worker process, and stores nothing.

    A is a SciPy sparse matrix, a NumPy array or a file; f is by default A times ones. Beside A, `problem` may hold
    further parameters of the problem `matrix`. `start` is a vector, `zero`, `ones` or `random`, and `history` names
    further measures to record. The other options are those of `splitlab solve`. Without a solver, a method is chosen
    by rule.

    If f has several columns, or A is a list of matrices, the systems are solved in turn as a series, and `start` may
    also be `previous` or `projected`. With a `coupling` C they are time steps: C times each answer is added to the
    next right-hand side, beginning with C times `initial`. `steps` is their number, if neither A nor f shows it.

    What is known of A may be given too: the `block_size`, which is the number of interleaved unknowns at each node;
    `coordinates`, with a row for each node; `null_space` and `near_null_space`, with a column for each vector; and the
    exact `solution`, against which errors are measured.

    Bad input raises InputError. A method that fails is a Result, whose `status` says how.
    """
    with tempfile.TemporaryDirectory(prefix="splitlab-") as folder:
        inputs = Inputs(Path(folder))
        answer = Path(folder, "y.npy")
        recorded = [measure or "residual", *_names(history)]
        words = ["solve", *_program.plugin_options(plugin_path), *_program.options(
            json=True, output=answer, history=",".join(recorded), record=",".join(_names(record)) or None,
            start=None if start is None else inputs.path(start, "start", is_vector=True), tolerance=tolerance,
            measure=measure, max_iterations=max_iterations, residual_factor=residual_factor, norm=norm,
            threads=threads, repetitions=repetitions, minimise=minimise, time_limit=time_limit,
            memory_limit=memory_limit, rebuild=rebuild)]
        problem = problem_table(A, f, problem, inputs, dict(
            block_size=block_size, coordinates=coordinates, null_space=null_space, near_null_space=near_null_space,
            solution=solution, coupling=coupling, initial=initial, steps=steps))
        for kind, component in zip(KINDS, (problem, splitting, strategy, solver)):
            words += component_words(kind, component, inputs)
        row = json.loads(inputs.renamed(_program.call(words, reword=inputs.renamed)))
        columns = {field.name: row.get(field.name) for field in dataclasses.fields(Result) if field.repr}
        histories = {name: History.from_points(points) for name, points in row.pop("history").items()}
        return Result(**columns, y=_answers(answer, row), histories=histories, row=row, systems=row.get("systems", []))
