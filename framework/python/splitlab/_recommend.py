"""Finds the fastest method for one system, through the command `splitlab recommend`."""

import json
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _program
from ._words import KINDS, Component, Inputs, component_words, problem_table

if TYPE_CHECKING:
    from pandas import DataFrame  # type: ignore[import]


def _options_of(arguments: list[str], inputs: Inputs) -> dict[str, Any]:
    """Turns a method's words for the command `solve` into keyword arguments for the function `solve`."""
    options: dict[str, Any] = {}
    for word in arguments:
        if word.startswith("--"):
            option = word.removeprefix("--")
        elif option not in KINDS:
            options[option] = int(word) if option == "rebuild" else word
        elif option not in options:
            options[option] = {"name": word}
        else:
            key, _, value = word.partition("=")
            options[option][key] = inputs.arrays.get(value, value)
    return options


def recommend(A: Any = None, f: Any = None, *, problem: Component | None = None, budget: float | None = None,
              solver: Component | None = None, splitting: Component | None = None, strategy: Component | None = None,
              candidates: _program.FilePath | None = None, quiet: bool = True, start: Any = None,
              tolerance: float | None = None, measure: str | None = None, max_iterations: int | None = None,
              residual_factor: float | None = None, norm: str | None = None, threads: int | None = None,
              time_limit: float | None = None, memory_limit: float | None = None,
              plugin_path: _program.PluginPath = (), block_size: int | None = None, coordinates: Any = None,
              null_space: Any = None, near_null_space: Any = None, solution: Any = None, coupling: Any = None,
              initial: Any = None, steps: int | None = None, rebuild: int | None = None) -> "DataFrame":
    """Races the methods that suit the system for at most `budget` seconds, and returns a row for each, best first.

    The system and the options are given as for `solve`. A `solver`, with its splitting and strategy, enters the race
    beside the bundled candidates. The rows are those of `results`, with `tied`, `arguments`, which are the method's
    words for the command line, and `options`, so that `solve(A, f, **frame.options[0])` uses the winner. If no method
    solved the system, no row has the `status` `converged`, and the frame may be empty.
    """
    import pandas
    with tempfile.TemporaryDirectory(prefix="splitlab-") as folder:
        inputs = Inputs(Path(folder))
        words = ["recommend", *_program.plugin_options(plugin_path), *_program.options(
            json=True, quiet=quiet, budget=budget, candidates=candidates, tolerance=tolerance, measure=measure,
            start=None if start is None else inputs.path(start, "start", is_vector=True), norm=norm, threads=threads,
            max_iterations=max_iterations, residual_factor=residual_factor, time_limit=time_limit,
            memory_limit=memory_limit, rebuild=rebuild)]
        problem = problem_table(A, f, problem, inputs, dict(
            block_size=block_size, coordinates=coordinates, null_space=null_space, near_null_space=near_null_space,
            solution=solution, coupling=coupling, initial=initial, steps=steps))
        for kind, component in zip(KINDS, (problem, splitting, strategy, solver)):
            words += component_words(kind, component, inputs)
        printed = _program.call(words, reword=inputs.renamed)
    frame = pandas.DataFrame(json.loads(inputs.renamed(printed)) or {"method": [], "status": [], "arguments": []})
    frame["options"] = [_options_of(row["arguments"], inputs) for row in json.loads(printed)]
    return frame
