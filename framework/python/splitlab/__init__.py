"""Scripts, queries and plugins for splitlab, a workbench for iterative methods for linear systems.

`solve`, `recommend`, `run`, `query`, `table` and `history` call the program `splitlab`. The decorators `problem`,
`splitting`, `strategy` and `solver` make a file on its plugin path a plugin.
"""

from ._arrays import Vector
from ._errors import Breakdown, Error, InputError, ProgramNotFound, SplitlabWarning, Unsupported
from ._experiments import history, query, run, table
from ._plugins.declarations import problem, solver, splitting, strategy
from ._plugins.host import Context, Monitor, Operator, Problem, Setup
from ._plugins.layouts import Grid, Region
from ._plugins.nested import Solver, Splitting, Strategy
from ._plugins.parameters import Range
from ._plugins.steps import Products, Scheme, Step, Stepper
from ._program import find_program
from ._recommend import recommend
from ._solve import History, Result, solve

__all__ = [
    "Breakdown", "Context", "Error", "Grid", "History", "InputError", "Monitor", "Operator", "Problem", "Products",
    "ProgramNotFound", "Range", "Region", "Result", "Scheme", "Setup", "Solver", "SplitlabWarning", "Splitting",
    "Step", "Stepper", "Strategy", "Unsupported", "Vector", "find_program", "history", "problem", "query",
    "recommend", "run", "solve", "solver", "splitting", "strategy", "table",
]
