"""Runs experiments and reads the database, through the commands `splitlab run`, `query` and `table`."""

import csv
import hashlib
import io
import itertools
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _program
from ._errors import InputError
from ._solve import History
from ._toml import to_toml
from ._words import KINDS

if TYPE_CHECKING:
    from pandas import DataFrame  # type: ignore[import]

Experiment: TypeAlias = _program.FilePath | Mapping[str, Any]
"""An experiment file, the name of a bundled experiment, or a dict with the same keys as a file."""

_PRESENTATION = ("title", "source", "description", "limits", "table", "claim", "published", "plot")
"""The keys that affect only how results are shown. They are left out of the id that is made for a dict."""


def _call_on(command: str, experiment: Experiment, words: list[str]) -> str:
    if isinstance(experiment, (str, os.PathLike)):
        return _program.call([command, *words, "--", os.fspath(experiment)])
    if not isinstance(experiment, Mapping):
        raise InputError(f"an experiment is a file's name or a dict, not a {type(experiment).__name__}")
    if experiment.get("id") is None:
        grid = to_toml({key: value for key, value in experiment.items() if key not in _PRESENTATION})
        experiment = {**experiment, "id": "script-" + hashlib.sha256(grid.encode()).hexdigest()[:8]}
    text = to_toml(experiment)
    lines = text.split("\n")
    return _program.call([command, *words, "-"], text,
                         lambda message: re.sub(r"<stdin>:(\d+)", lambda at: f"in `{lines[int(at[1]) - 1]}`", message))


def run(experiment: Experiment, db: _program.FilePath | None = None, *, jobs: int | None = None,
        only: str | Iterable[str] = (), force: bool = False, quiet: bool = True,
        slurm: bool | Mapping[str, Any] = False, plugin_path: _program.PluginPath = ()) -> "DataFrame":
    """Computes the cases that the database lacks, and gives the experiment's rows of `results`, in its order.

    Each parameter has a column too, such as `problem.cells` or `splitting.smoother.omega`. Paths in a dict are relative
    to the current directory. `slurm` may be a dict of Slurm's options, such as `{"tasks": 8, "time": "1:00:00"}`.
    """
    import pandas

    words = _program.options(json=True, db=db, jobs=jobs, force=force, quiet=quiet, slurm=slurm is not False)
    words += _program.options(**slurm) if isinstance(slurm, Mapping) else []
    words += [f"--only={text}" for text in ([only] if isinstance(only, str) else only)]
    rows = json.loads(_call_on("run", experiment, words + _program.plugin_options(plugin_path)))
    parameters = pandas.json_normalize(
        [{kind: json.loads(row[f"{kind}_params"] or "{}") for kind in KINDS} for row in rows])
    return pandas.DataFrame(rows).join(parameters)


def _rows(sql: str, words: list[str]) -> list[list[tuple[str, Any]]]:
    """Runs a query. Each row is a list of (column, value) pairs, since two columns may share a name."""
    text = _program.call(["query", "--format=json", *words, "--", sql])
    return list(json.loads(text, object_pairs_hook=list))


def query(sql: str, db: _program.FilePath | None = None, *, time_limit: float | None = None) -> "DataFrame":
    """The result of one read-only SQL statement."""
    import pandas

    words = _program.options(db=db, time_limit=time_limit)
    if rows := _rows(sql, words):
        return pandas.DataFrame([[value for _, value in row] for row in rows], columns=[name for name, _ in rows[0]])
    heading = _program.call(["query", "--format=csv", *words, "--", sql])
    # Remove the apostrophe that the CSV puts before a name which a spreadsheet would take for a formula.
    names = [re.sub(r"^'(?=\s*[=+@-].*[^']$)", "", name) for name in next(csv.reader(io.StringIO(heading)))]
    return pandas.DataFrame(columns=names)


def _distinct(names: Iterable[str]) -> list[str]:
    """Makes column names distinct. A repeated name becomes `name.1`, as when pandas reads a CSV file."""
    distinct: list[str] = []
    for name in names:
        spellings = (f"{name}.{copy}" if copy else name for copy in itertools.count())
        distinct.append(next(one for one in spellings if one not in distinct))
    return distinct


def table(experiment: Experiment, db: _program.FilePath | None = None, *, number: int = 1) -> "DataFrame":
    """The experiment's table with this number, counted from 1. It is made from the stored results, unrounded."""
    import pandas

    sheet = json.loads(_call_on("table", experiment, _program.options(db=db, format="json", number=number)))
    rows = [[math.nan if cell is None else cell for cell in row] for row in sheet["rows"]]
    return pandas.DataFrame(rows, columns=_distinct(sheet["columns"]))


def history(run_id: int, db: _program.FilePath | None = None, *, measure: str | None = None) -> History:
    """A stored run's history of one measure, by default the one that stopped it."""
    words = _program.options(db=db)
    stopping = _rows(f"SELECT measure FROM runs JOIN cases USING (case_id) WHERE run_id = {int(run_id)}", words)
    if not stopping:
        raise InputError(f"the database has no run {run_id}")
    points: dict[str, list[list[Any]]] = {stopping[0][0][1]: []}
    for row in _rows(f"SELECT measure, step, value, bound FROM history WHERE run_id = {int(run_id)} ORDER BY 2", words):
        points.setdefault(row[0][1], []).append([value for _, value in row[1:]])
    if measure is not None and measure not in points:
        raise InputError(f"run {run_id} has no history of '{measure}', only of {', '.join(points)}")
    return History.from_points(points[measure or stopping[0][0][1]])
