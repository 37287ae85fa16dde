"""The decorators that declare components.

They return the class or function unchanged, so a plugin can be imported like any other module.
"""

import dataclasses
import inspect
import re
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from .parameters import Parameter, parameters_of

Factory = TypeVar("Factory", bound=Callable[..., Any])

DECLARED = "__splitlab_components__"
"""The name under which a module lists its Declarations."""

_FIRST_ARGUMENTS = {"problem": None, "splitting": "problem", "strategy": "scheme", "solver": "setup"}


@dataclasses.dataclass(frozen=True)
class Declaration:
    """What a decorator records about a component. `place` is its file and line, for error messages."""

    kind: str
    name: str
    factory: Callable[..., Any]
    summary: str
    parameters: list[Parameter]
    place: str
    complex: bool = True
    hermitian: bool = False
    variable: bool = False
    variables: tuple[str, ...] = ()
    default_splitting: str = "identity"
    default_strategy: str = ""
    needs_hermitian: bool = False
    needs_fixed_splitting: bool = False
    takes_rectangular: bool = False
    keeps_state: bool = False


def _decorator(kind: str, name: str, **traits: Any) -> Callable[[Factory], Factory]:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.+-]*", name):
        raise TypeError(f'a {kind} needs a name of letters, digits, - and _, as in @splitlab.{kind}("my-{kind}")')
    caller = sys._getframe(2)
    scope, place = caller.f_globals, f"{caller.f_code.co_filename}, line {caller.f_lineno}"

    def declare(factory: Factory) -> Factory:
        summary = " ".join(inspect.cleandoc(factory.__doc__ or "").split("\n\n")[0].split())
        parameters = parameters_of(factory, _FIRST_ARGUMENTS[kind], scope)
        scope.setdefault(DECLARED, []).append(Declaration(kind, name, factory, summary, parameters, place, **traits))
        return factory

    return declare


def problem(name: str, *, variables: Iterable[str] = ()) -> Callable[[Factory], Factory]:
    """Declares a class with the attributes `matrix` and `rhs`, or a function that returns the two.

    `variables` names further attributes, such as `h`, that a method's formulas may use.
    """
    return _decorator("problem", name, variables=(variables,) if isinstance(variables, str) else tuple(variables))


def splitting(name: str, *, hermitian: bool = False, variable: bool = False, complex: bool = False,
              needs_hermitian: bool = False) -> Callable[[Factory], Factory]:
    """Declares a class built from a Problem, with `apply(x)` giving B^-1 x, or a function that returns that `apply`.

    hermitian: B is Hermitian whenever A is. variable: `apply` is not one linear map. complex: it takes complex data
    too. needs_hermitian: A must be Hermitian.
    """
    return _decorator("splitting", name, hermitian=hermitian, variable=variable, complex=complex,
                      needs_hermitian=needs_hermitian)


def strategy(name: str) -> Callable[[Factory], Factory]:
    """Declares a class built from a Scheme, with `next(products)` giving the next tau or Step."""
    return _decorator("strategy", name)


def solver(name: str, *, complex: bool = False, needs_hermitian: bool = False, needs_fixed_splitting: bool = False,
           takes_rectangular: bool = False, keeps_state: bool = False, default_splitting: str | None = "identity",
           default_strategy: str | None = None) -> Callable[[Factory], Factory]:
    """Declares a class built from a Setup, with `solve(f, y, monitor)`.

    complex: it takes complex data too. needs_hermitian: A and B must be Hermitian. needs_fixed_splitting: B must not
    vary. keeps_state: it carries something from one solve to the next, such as a recycled subspace. A default of None
    means that the solver takes no such component.
    """
    return _decorator("solver", name, complex=complex, needs_hermitian=needs_hermitian,
                      needs_fixed_splitting=needs_fixed_splitting, takes_rectangular=takes_rectangular,
                      keeps_state=keeps_state, default_splitting=default_splitting or "",
                      default_strategy=default_strategy or "")
