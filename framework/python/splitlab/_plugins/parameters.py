"""Reads a component's parameters from the signature of its class or function."""

import dataclasses
import inspect
import math
import types
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .host import Context
from .nested import Nested, Solver, Splitting, Strategy
from .signatures import evaluated, signature_of

_TYPES: dict[Any, str] = {bool: "flag", int: "integer", float: "real", str: "text", Path: "file", Context: "context",
                          Splitting: "splitting", Solver: "solver", Strategy: "strategy"}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Range:
    """A number's valid values, as in `omega: Annotated[float, "relaxation factor", Range(above=0, at_most=2)]`."""

    at_least: float = -math.inf
    above: float = -math.inf
    at_most: float = math.inf


@dataclasses.dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    help: str
    default: bool | int | float | str | None
    required: bool
    range: Range
    choices: dict[str, Any]


def _plain(default: Any) -> Any:
    if isinstance(default, Nested):
        return default.name
    if isinstance(default, np.generic):
        return default.item()
    return str(default) if isinstance(default, Path) else default


def _unwrapped(annotation: Any, scope: dict[str, Any]) -> tuple[Any, list[Any]]:
    """The type inside any `Annotated` and `Optional`, and the help texts and Ranges that annotate it."""
    annotation = evaluated(annotation, scope)
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        inner, notes = _unwrapped(arguments[0], scope)
        return inner, [*notes, *arguments[1:]]
    if origin in (typing.Union, types.UnionType) and len(arguments) == 2 and types.NoneType in arguments:
        return _unwrapped(arguments[1 - arguments.index(types.NoneType)], scope)
    return annotation, []


def _parameter(declared: inspect.Parameter, scope: dict[str, Any]) -> Parameter:
    name, required = declared.name, declared.default is declared.empty
    annotation = declared.annotation
    if annotation is declared.empty:
        if required or declared.default is None:
            raise TypeError(f"the parameter {name} needs a type, as in `{name}: float`")
        annotation = next((one for one in _TYPES if isinstance(declared.default, one)), type(declared.default))
    annotation, notes = _unwrapped(annotation, scope)
    choices = {str(one): one for one in typing.get_args(annotation) if typing.get_origin(annotation) is typing.Literal}
    if not choices and annotation not in _TYPES:
        raise TypeError(f"the parameter {name} is a {getattr(annotation, '__name__', annotation)}; a parameter is a "
                        "bool, int, float, str, Literal, Path, or splitlab.Splitting, Solver or Strategy")
    default = None if required else _plain(declared.default)
    if not isinstance(default, bool | int | float | str | None):
        raise TypeError(f"the default of {name} must be a number, a text or a component's name, not {default!r}")
    return Parameter(name, "choice" if choices else _TYPES[annotation],
                     help=" ".join(note for note in notes if isinstance(note, str)),
                     default=str(default) if choices and default is not None else default, required=required,
                     range=next((note for note in notes if isinstance(note, Range)), Range()), choices=choices)


def parameters_of(factory: Callable[..., Any], first: str | None, scope: dict[str, Any]) -> list[Parameter]:
    """The parameters that a user can set.

    `first` names the argument that the host passes before them, if any. `scope` resolves annotations written as text.
    """
    declared = [one for one in signature_of(factory).parameters.values()
                if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    if first is not None and not declared:
        raise TypeError(f"{factory.__name__} must take the {first} as its first argument")
    return [_parameter(one, scope) for one in declared[first is not None:]]
