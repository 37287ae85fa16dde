"""Turns Python's matrices, vectors and dicts of parameters into the files and words of a command line."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ._arrays import as_csr, as_dense, is_sparse
from ._errors import InputError

Component: TypeAlias = str | Mapping[str, Any]
"""A component's name, or a dict of `name` and its parameters, which may themselves be components."""

KINDS = ("problem", "splitting", "strategy", "solver")


class Inputs:
    """Saves array arguments as files for the program, and puts the arguments' names back into its messages."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: dict[str, str] = {}
        self.arrays: dict[str, Any] = {}
        """The arguments that were saved, by their files."""

    def paths(self, values: Sequence[Any], name: str) -> str:
        """The value of a parameter that takes several files. An object that occurs twice is saved once."""
        saved: dict[int, str] = {}
        for index, value in enumerate(values):
            if id(value) not in saved:
                saved[id(value)] = self.path(value, f"{name}[{index}]")
            if "," in saved[id(value)]:
                raise InputError(f"the files of a series cannot have a comma in their paths: {saved[id(value)]}")
        return ",".join(saved[id(value)] for value in values)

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
        self._names[file], self.arrays[file] = name, value
        return file

    def renamed(self, text: str) -> str:
        for file, name in self._names.items():
            text = text.replace(f"{file}: {name}", name).replace(file, name)
        return text


def _word(key: str, value: Any, inputs: Inputs) -> str:
    if isinstance(value, (bool, np.bool_)):
        return f"{key}={str(value).lower()}"
    if isinstance(value, (list, tuple, range)):
        raise InputError(f"{key} is a list, but solve takes one value of each parameter; splitlab.run takes axes")
    is_file = isinstance(value, os.PathLike) or np.ndim(value) > 0
    return f"{key}={inputs.path(value, key) if is_file else value}"


def _parameter_words(parameters: Mapping[str, Any], inputs: Inputs, prefix: str = "") -> Iterator[str]:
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


def component_words(kind: str, component: Component | None, inputs: Inputs) -> list[str]:
    if component is None:
        return []
    table = {"name": component} if isinstance(component, str) else component
    if not isinstance(table, Mapping) or not isinstance(table.get("name"), str):
        raise InputError(f"the {kind} must be a name, or a dict of 'name' and parameters, not {component!r}")
    return [f"--{kind}", table["name"], *_parameter_words(table, inputs)]


def _is_list_of_matrices(a: Any) -> bool:
    """Tells a list of matrices or files from a dense matrix that is written as a list of rows."""
    if not isinstance(a, (list, tuple)) or not a:
        return False
    return isinstance(a[0], (str, os.PathLike)) or is_sparse(a[0]) or as_dense(a[0:1], "A").ndim == 3


def _system_table(a: Any, f: Any, given: Mapping[str, Any], inputs: Inputs) -> dict[str, Any]:
    """The problem `matrix` or `series` for A and f, with the parameters that the caller has `given`."""
    rhs = {} if f is None else {"rhs": inputs.path(f, "f", is_vector=True)}
    if _is_list_of_matrices(a):
        return {"name": "series", "files": inputs.paths(a, "A"), **rhs, **given}
    if any(given.get(name) is not None for name in ("coupling", "initial", "steps")):
        return {"name": "series", "files": inputs.path(a, "A"), **rhs, **given}
    shape = np.shape(f)
    columns = {"rhs_column": "all"} if len(shape) == 2 and min(shape) > 1 else {}
    return {"name": "matrix", "file": inputs.path(a, "A"), **rhs, **columns, **given}


def problem_table(a: Any, f: Any, problem: Component | None, inputs: Inputs, facts: Mapping[str, Any]) -> Component:
    """The problem to solve, with a parameter for each of the `facts` about its matrix that is not None."""
    table = {"name": problem} if isinstance(problem, str) else problem or {}
    if a is None and (problem is None or f is not None):
        raise InputError("give a matrix A, perhaps with f, or else a named problem")
    if a is not None and "name" in table:
        raise InputError("give a matrix A or a named problem, not both")
    for name in (name for name, value in facts.items() if value is not None):
        if table.get(name) is not None:
            raise InputError(f"{name} is given twice: as an argument, and in `problem`")
        is_number, is_vector = name in ("block_size", "steps"), name in ("solution", "initial")
        table = {**table, name: facts[name] if is_number else inputs.path(facts[name], name, is_vector)}
    return table if a is None else _system_table(a, f, table, inputs)
