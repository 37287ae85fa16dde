"""Python components compute what their C++ twins do, alone and nested."""

import json

import numpy as np
import pytest
from conftest import SOURCE, needs_bridge, shell, tridiagonal, write

import splitlab

pytestmark = needs_bridge
POISSON = {"name": "poisson", "cells": 16}
PLUGINS = SOURCE / "tests/framework/python/plugins/twins.py"


def solve(*arguments, **options):
    return splitlab.solve(*arguments, **options, plugin_path=PLUGINS)


def assert_twins(python, bundled, work=("iterations", "products", "solves")):
    assert python.converged and bundled.converged, (python, bundled)
    assert [getattr(python, name) for name in work] == [getattr(bundled, name) for name in work]
    np.testing.assert_allclose(python.y, bundled.y, atol=1e-9 * abs(bundled.y).max())


@pytest.mark.parametrize("kind", ["problem", "splitting", "strategy", "solver"])
def test_new_writes_a_short_plugin_that_works(kind):
    steps = shell(f"splitlab new {kind} my-own --python").stdout.splitlines()[1:]
    assert len(open("my-own/my-own.py").readlines()) < 25
    assert "1 component: 1 passed" in shell("\n".join(steps)).stdout
    assert set(splitlab.query("SELECT status FROM results", "my-own/results/results.db")["status"]) == {"converged"}


@pytest.mark.parametrize("name", ["py-jacobi", "py-in-place"])
@pytest.mark.parametrize("phase", [1, 1j])
def test_a_splitting(name, phase):
    a = tridiagonal(lower=-phase, upper=-np.conj(phase)) + np.diag(np.arange(30))
    assert_twins(solve(a, solver="cg", splitting=name), solve(a, solver="cg", splitting="jacobi"))


def test_our_ilu_inside_a_python_solver():
    python, bundled = (solve(problem=POISSON, solver=name, splitting="ilu") for name in ("py-cg", "cg"))
    assert_twins(python, bundled, ["iterations"])
    assert (python.products, python.solves) == (python.iterations + 1, python.iterations + 1)


def test_a_python_smoother_inside_our_multigrid():
    assert_twins(*(solve(problem=POISSON, solver="gmres", splitting={"name": "multigrid", "smoother": smoother})
                   for smoother in ({"name": "py-jacobi", "omega": 0.8}, {"name": "py-wrapped", "omega": 0.8})),
                 ["iterations"])


def test_a_python_splitting_on_several_threads():
    assert_twins(*(solve(problem={"name": "poisson", "cells": 64}, solver="multicomponent", threads=2,
                         splitting={"name": "subdomains", "local": local})
                   for local in ({"name": "py-wrapped", "inner": "ilu"}, "ilu")), ["iterations"])


def test_nested_parameters_reach_inside():
    wrapped = solve(problem=POISSON, solver="cg",
                    splitting={"name": "py-wrapped", "inner": {"name": "ssor", "omega": 1.5}})
    assert_twins(wrapped, solve(problem=POISSON, solver="cg", splitting={"name": "ssor", "omega": 1.5}), ["iterations"])
    assert wrapped.row["splitting_params"]["inner"]["omega"] == 1.5


@pytest.mark.parametrize("f", [np.ones(30), 1j * np.arange(30)])
def test_nested_solves_on_blocks(f):
    a = tridiagonal().toarray()
    a[14, 15] = a[15, 14] = 0
    assert solve(a, f, solver="gmres", splitting="py-halves").iterations == 1


def test_what_holds_a_variable_component_is_variable():
    halves = {"name": "py-halves", "local": "cg", "steps": 2}
    assert "fgmres" in solve(tridiagonal(), solver="gmres", splitting=halves).message
    assert solve(tridiagonal(), solver="fgmres", splitting=halves).converged


@pytest.mark.parametrize("a, solver, word", [
    (tridiagonal(), "cg", "Hermitian"), (tridiagonal(), "gmres", "fgmres"), (tridiagonal() * 1j, "fgmres", "real")])
def test_declarations_are_held_to(a, solver, word):
    result = solve(a, solver=solver, splitting="py-varying" if solver != "cg" else "py-undeclared")
    assert result.status == "unsupported" and word in result.message


def test_products_with_the_scipy_matrix_are_counted():
    plain, busy = (solve(problem=POISSON, solver="cg", splitting={"name": "py-jacobi", "idle_products": count})
                   for count in (False, True))
    assert busy.products == plain.products + 3 * plain.solves


def test_strategies_in_both_directions():
    bundled = solve(problem=POISSON, solver="two-level", strategy="optimal")
    assert_twins(solve(problem=POISSON, solver="two-level", strategy="py-optimal"), bundled, ["iterations"])
    for name in ("steepest-descent", "chebyshev", "py-optimal"):
        assert_twins(*(solve(problem=POISSON, solver=solver, strategy=name) for solver in ("py-scheme", "two-level")),
                     ["iterations"])


def test_a_problem_on_a_grid_meets_multigrid_and_formulas():
    result = solve(problem={"name": "py-square", "cells": 32}, solver="cg", splitting="multigrid")
    assert result.converged and result.iterations < 12 and result.error < 1e-7
    stepped = solve(problem="py-square", solver="two-level", strategy={"name": "constant", "tau": "h"})
    assert stepped.row["strategy_params"]["tau"] == 1 / 8


@pytest.mark.parametrize("has_grid", [True, False])
def test_a_size_of_any_name_gives_an_order_and_a_scaling_plot(has_grid):
    write("e.toml", f"""
        problem = {{ name = "py-line", m = [32, 8, 16], shift = [0, 1], has_grid = {str(has_grid).lower()} }}
        method = {{ solver = "cg" }}
        table = [{{ values = ["order.iterations"] }}]
        plot = [{{ kind = "scaling" }}]""")
    rows = splitlab.run("e.toml", plugin_path=PLUGINS)
    shell("splitlab plot e.toml scaling --output scaling.csv")
    heading, *points = open("scaling.csv").read().split()
    assert heading.count(".order.") == 4
    assert [point.split(",")[0] for point in points] == (["8", "16", "32"] if has_grid else ["7", "15", "31"])
    if has_grid:
        assert list(rows["h"]) == list(1 / rows["problem.m"])
        assert splitlab.table("e.toml").values.tolist() == [[shift, pytest.approx(1, abs=0.1)] for shift in (0, 1)]


def test_a_matrix_free_problem():
    result = solve(problem="py-free", solver="cg")
    np.testing.assert_allclose(result.y, 1j / np.arange(1, 6))
    refused = solve(problem="py-free", solver="gmres", splitting="ilu")
    assert refused.status == "unsupported" and "entries" in refused.message


def test_axes_tuning_and_reports():
    rows = splitlab.run({"problem": POISSON, "method": [
        {"solver": "cg", "splitting": {"name": "py-jacobi", "omega": [0.5, "8*h"], "idle_products": True}},
        {"solver": "cg", "splitting": {"name": "py-wrapped", "inner": {"name": "ssor", "omega": {"tune": [1, 1.99]}}}},
    ]}, plugin_path=PLUGINS, jobs=2)
    assert list(rows["splitting.omega"][:2]) == [0.5, 0.5] and 1.3 < rows["splitting.inner.omega"][2] < 1.9
    assert splitlab.query("SELECT value FROM metrics WHERE name = 'order'").values.tolist() == [[225], [225]]


def test_describe_shows_the_signature():
    text = shell(f"splitlab describe splitting py-jacobi --plugin-path {PLUGINS}").stdout
    assert "B = D/omega." in text and "Not part" not in text and "context" not in text
    assert [line.split() for line in text.splitlines() if line.startswith("  omega")] == [
        "omega real > 0, <= 2 1 relaxation factor".split()]


def test_a_solver_can_declare_that_it_keeps_state():
    source = """import splitlab
@splitlab.solver("remembering", keeps_state=True)
def remembering(setup):
    return lambda f, y, monitor: y
"""
    with open("remembering.py", "w") as file:
        file.write(source)
    assert "Keeps state" in shell("splitlab describe solver remembering --plugin-path remembering.py").stdout
    assert "Keeps state" not in shell(f"splitlab describe solver py-cg --plugin-path {PLUGINS}").stdout


def test_parameters_arrive_in_their_types(capfd):
    open("data", "w").close()
    solve(problem={"name": "py-echo", "count": 3.0, "order": 4, "file": "data"}, solver="cg")
    assert json.loads(capfd.readouterr().err) == ["3", "1.0", "4", "'a'", "None", "PosixPath('data')"]


def test_check_plugin_catches_a_false_declaration():
    text = shell(f"splitlab check-plugin {PLUGINS.parent}/liar.py", code=1).stdout
    assert "FAILED   is symmetric" in text or "FAILED  is symmetric" in text
