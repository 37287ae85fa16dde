"""Reads signatures whose annotations may use names that are imported only under `if TYPE_CHECKING:`."""

import ast
import inspect
import sys
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any


def signature_of(function: Callable[..., Any]) -> inspect.Signature:
    """The signature, in which an annotation that cannot be evaluated stays a string or a ForwardRef."""
    if sys.version_info >= (3, 14):
        import annotationlib

        return inspect.signature(function, annotation_format=annotationlib.Format.FORWARDREF)
    return inspect.signature(function)


def _run_import_of(name: str | None, scope: dict[str, Any]) -> bool:
    """Runs the statement of the module's source that imports `name`, if there is one."""
    source = Path(scope["__file__"]).read_bytes() if "__file__" in scope else b""
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, (ast.Import, ast.ImportFrom)):
            continue
        node.names = [one for one in node.names if (one.asname or one.name.partition(".")[0]) == name]
        if node.names:
            exec(compile(ast.Module([node], []), scope["__file__"], "exec"), scope)
            return True
    return False


def evaluated(annotation: Any, scope: dict[str, Any]) -> Any:
    """Evaluates an annotation that is a string or a ForwardRef, in the module whose globals are `scope`."""
    if not isinstance(annotation, (str, typing.ForwardRef)):
        return annotation
    scope = dict(scope)
    try:
        if hasattr(annotation, "evaluate"):
            meaning = annotation.evaluate(globals=scope)
        else:
            meaning = eval(annotation if isinstance(annotation, str) else annotation.__forward_arg__, scope)
    except NameError as error:
        if error.name in scope or not _run_import_of(error.name, scope):
            raise
        meaning = annotation
    return evaluated(meaning, scope)
