"""Writes a dict as an experiment file. The standard library reads TOML but does not write it."""

import json
import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError


def _string(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False).replace("\x7f", "\\u007f")


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [f"{key if str(key).isascii() and str(key).isidentifier() else _string(key)} = {_value(value, key)}"
            for key, value in table.items() if value is not None]


def _value(value: Any, key: str) -> str:
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return str(value) if isinstance(value, numbers.Integral) else repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return _string(os.fspath(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, (list, tuple, range)) or getattr(value, "ndim", None) == 1:
        return "[" + ", ".join(_value(item, key) for item in value) + "]"
    advice = "; save it, as by scipy.sparse.save_npz, and name the file" if getattr(value, "ndim", None) == 2 else ""
    raise InputError(f"{key} is a {type(value).__name__}, which an experiment cannot hold{advice}")


def to_toml(experiment: Mapping[str, Any]) -> str:
    """Puts each value on its own line, so that an error's line number identifies the value."""
    plain, tables = {}, []
    for key, value in experiment.items():
        if isinstance(value, Mapping):
            tables += [f"[{_string(key)}]", *_pairs(value)]
        elif isinstance(value, (list, tuple)) and value and all(isinstance(item, Mapping) for item in value):
            tables += [line for item in value for line in (f"[[{_string(key)}]]", *_pairs(item))]
        else:
            plain[key] = value
    return "".join(line + "\n" for line in _pairs(plain) + tables)
