"""A plugin that keeps or overwrites what it is handed harms neither the worker nor the verdict."""

import numpy as np
import pytest
from conftest import SOURCE, needs_bridge

import splitlab

pytestmark = needs_bridge
PLUGINS = SOURCE / "tests/framework/python/plugins/careless.py"
POISSON = {"name": "poisson", "cells": 8}


def two_cases(method):
    """In one worker. The first case's vectors are so large that their memory goes back to the system."""
    grid = {"problem": {"name": "poisson", "cells": [400, 4]}, "method": method, "stop": {"max_iterations": 2}}
    rows = splitlab.run(grid, plugin_path=PLUGINS, jobs=1)
    assert rows["status"][0] == "max_iterations", rows["message"][0]
    return rows["status"][1], rows["message"][1]


@pytest.mark.parametrize("use", [
    "problem.matrix", "problem.rhs", "problem.grid", "problem.operator.diagonal()", "problem.hermitian",
    "problem.null_space", "problem.restricted([0])",
    "context.report('late', 1)", "inner.build(problem)", "inner.build(np.eye(2))", "built @ f", "on_block @ [1, 1]",
    "setup.matrix @ f", "setup.splitting @ f", "setup.strategy()", "stepper.next()", "monitor.steps",
    "scheme.bounds()", "products.r_v()"])
def test_a_kept_object_raises_in_the_next_case(use):
    status, message = two_cases({"solver": {"name": "keeping", "use": use}, "strategy": "keeping"})
    assert status == "error" and "cannot be kept" in message and "careless.py" in message, message


def test_kept_vectors_and_matrices_stay_what_they_were():
    use = "copies[7], [np.testing.assert_array_equal(one, copy) for one, copy in copies]"
    status, message = two_cases({"solver": {"name": "keeping", "use": use}, "splitting": "keeping",
                                 "strategy": "keeping"})
    assert status == "max_iterations", message


@pytest.mark.parametrize("method", [{"solver": "lapack"}, {"solver": "gmres", "splitting": "lapack"},
                                    {"solver": "cg", "splitting": "lapack"}])
def test_lapack_may_overwrite_its_right_hand_side(method):
    result = splitlab.solve(problem=POISSON, plugin_path=PLUGINS, repetitions=2, **method)
    assert (result.status, result.iterations) == ("converged", 1)
    np.testing.assert_allclose(result.y, splitlab.solve(problem=POISSON, solver="direct").y)


def test_a_solver_that_scales_f_has_not_converged():
    result = splitlab.solve(problem=POISSON, solver={"name": "lapack", "factor": 2}, plugin_path=PLUGINS)
    assert result.status == "inaccurate" and result.residual == pytest.approx(1)


def test_a_problems_matrix_is_neither_changed_nor_overflows():
    result = splitlab.solve(problem="shared", solver="direct", plugin_path=PLUGINS)
    np.testing.assert_allclose(result.y, [1, 1])
