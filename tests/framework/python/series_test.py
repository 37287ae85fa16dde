"""Series, the rules and the race from Python, against NumPy's dense solves."""

import numpy as np
import pytest
import scipy.sparse
from conftest import damped, needs_bridge, tridiagonal, write

import splitlab

N = 40
RANDOM = np.random.default_rng(5)


def iterations(result):
    return [system["iterations"] for system in result.systems]


@pytest.mark.parametrize("start", ["zero", "previous", "projected", "ones"])
@pytest.mark.parametrize("scalar", [1, 1 + 0.5j])
def test_each_column_is_solved(start, scalar):
    a, f = tridiagonal(N, upper=-0.6 * scalar), RANDOM.normal(size=(N, 45))
    f[:, 7] = 0
    result = splitlab.solve(a, f, solver="gmres", splitting="jacobi", start=start, tolerance=1e-11)
    np.testing.assert_allclose(result.y, np.linalg.solve(a.toarray(), f), atol=1e-9)
    assert result.iterations == sum(iterations(result)) == result.steps[-1]
    assert result.metrics["setups"] == 1 and result.method_memory_bytes >= 0


@pytest.mark.parametrize("method", [
    dict(solver="direct"), dict(solver="cg", splitting="amg"), dict(solver="cg", splitting="ilu", rebuild=2),
    dict(solver="cg", splitting="ssor", rebuild=0), dict(solver="two-level", strategy="chebyshev"),
    dict(solver="gmres", splitting={"name": "inner", "solver": "direct"}, rebuild=0, start="projected"), {}])
def test_matrices_that_change(method):
    matrices = [k * tridiagonal(N) + scipy.sparse.diags(RANDOM.uniform(0, 1, N)) for k in range(1, 6)]
    matrices.insert(3, tridiagonal(N) @ tridiagonal(N))
    f = RANDOM.normal(size=(N, 6))
    result = splitlab.solve(matrices, f, tolerance=1e-11, **method)
    assert result.converged
    for k, a in enumerate(matrices):
        np.testing.assert_allclose(result.y[:, k], np.linalg.solve(a.toarray(), f[:, k]), atol=1e-9)


@pytest.mark.parametrize("changes", [False, True])
def test_the_projected_start_is_the_best_combination_of_the_earlier_answers(changes):
    matrices = [tridiagonal(N, upper=-0.5 - 0.05 * k * changes) for k in range(6)]
    f = RANDOM.normal(size=(N, 6))
    # The last right-hand side is 1e-5 away from what the earlier answers can give, so its start is accepted as it is.
    earlier = splitlab.solve(matrices[:5], f[:, :5], solver="direct").y
    f[:, 5] = matrices[5] @ earlier @ RANDOM.normal(size=5) + 1e-5 * RANDOM.normal(size=N)
    result = splitlab.solve(matrices if changes else matrices[0], f, solver="direct", start="projected", tolerance=1e-3)
    assert iterations(result) == [1, 1, 1, 1, 1, 0]
    best = earlier @ np.linalg.lstsq(matrices[5] @ earlier, f[:, 5], rcond=None)[0]
    np.testing.assert_allclose(result.y[:, 5], best, atol=1e-12)


def test_a_zero_load_costs_the_projected_start_no_answer():
    f = RANDOM.normal(size=(N, 3))[:, [0, 1, 2, 1, 0]] * [1, 1, 0, 1, 1]
    assert iterations(splitlab.solve(tridiagonal(N), f, solver="direct", start="projected")) == [1, 1, 0, 0, 0]


def test_a_limit_that_ends_the_survey_still_gives_a_result():
    assert splitlab.solve(problem={"name": "fem-diffusion", "cells": 500}, memory_limit=5).status == "out_of_memory"


def test_a_singular_matrix_does_not_pass_for_rounding_errors():
    line = tridiagonal(110) - 0.5 * scipy.sparse.identity(110)
    a = scipy.sparse.kronsum(line, line)
    a, f = a - scipy.sparse.diags(a @ np.ones(110**2)), RANDOM.uniform(size=110**2)
    assert splitlab.solve(a, f).residual == pytest.approx(f.sum() / 110 / np.linalg.norm(f), rel=1e-3)


def test_the_options_of_a_ranked_method_keep_its_arrays():
    write("none.toml", "")
    method = dict(solver="cg", splitting={"name": "deflated", "vectors": RANDOM.normal(size=(N, 2))})
    frame = splitlab.recommend(tridiagonal(N), candidates="none.toml", **method)
    assert splitlab.solve(tridiagonal(N), **frame.options[0]).metrics["deflated_vectors"] == 2


def test_previous_starts_from_the_last_answer():
    f = np.tile(RANDOM.normal(size=(N, 1)), 3)
    assert iterations(splitlab.solve(tridiagonal(N), f, solver="direct", start="previous")) == [1, 0, 0]


@pytest.mark.parametrize("equilibrate", [False, True])
def test_coupled_steps_are_a_time_integration(equilibrate):
    a, c, u, load = 9 * tridiagonal(N), tridiagonal(N, 0.3, 0.1), RANDOM.normal(size=N), RANDOM.normal(size=N)
    result = splitlab.solve(a, load, coupling=c, initial=u, steps=12, problem={"equilibrate": equilibrate})
    assert result.y.shape == (N, 12)
    for answer in result.y.T:
        u = np.linalg.solve(a.toarray(), load + c @ u)
        np.testing.assert_allclose(answer, u, atol=1e-12)


@pytest.mark.parametrize("form", ["negated", "augmented"])
def test_each_column_takes_the_form_of_a_saddle_point_system(form):
    e = RANDOM.normal(size=(5, N))
    a, f = np.block([[tridiagonal(N).toarray(), e.T], [e, np.zeros((5, 5))]]), RANDOM.normal(size=(N + 5, 3))
    result = splitlab.solve(a, f, problem={"form": form}, solver="direct", solution=np.linalg.solve(a, f))
    assert result.converged and result.error < 1e-11


def test_a_singular_matrix_in_the_series_loses_only_its_own_answer():
    matrices = [tridiagonal(N), 0 * tridiagonal(N), 2 * tridiagonal(N)]
    result = splitlab.solve(matrices, np.ones(N), solver="direct")
    assert [system["status"] for system in result.systems] == ["converged", "breakdown", "converged"]
    assert result.status == "breakdown" and result.message.startswith("system 2 of 3")
    assert np.isnan(result.y[:, 1]).all()
    np.testing.assert_allclose(result.y[:, 0], 2 * result.y[:, 2])

    # Time steps cannot go on without it.
    result = splitlab.solve(matrices, np.ones(N), coupling=tridiagonal(N), solver="direct")
    assert len(result.systems) == 2 and np.isnan(result.y[:, 1:]).all() and "not tried" in result.message


def test_arguments_that_do_not_fit():
    a = tridiagonal(N)
    with pytest.raises(splitlab.InputError, match="transpose"):
        splitlab.solve(a, np.ones((3, N)))
    with pytest.raises(splitlab.InputError, match=r"A\[1\]"):
        splitlab.solve([a, tridiagonal(N + 1)])
    assert splitlab.solve([[2, 0], [0, 4]], [2, 4]).y.tolist() == pytest.approx([1, 1])
    assert splitlab.solve(a, np.ones((N, 3)), problem={"rhs_column": 2}).y.shape == (N,)


def test_a_rule_does_not_accept_an_answer_that_a_penalty_row_hides():
    a = scipy.sparse.kronsum(tridiagonal(120), tridiagonal(120)).tolil()
    f = np.ones(a.shape[0])
    a[0, 0] = f[0] = 1e30
    result = splitlab.solve(a, f)
    assert result.row["tried"][0]["status"] == "converged" and result.reason
    np.testing.assert_allclose(a @ result.y, f)


@needs_bridge
def test_recommend_races_a_python_plugin_and_its_options_repeat_a_row():
    write("plugins/damped.py", damped())
    a, f = tridiagonal(N), RANDOM.normal(size=(N, 4))
    frame = splitlab.recommend(a, f, plugin_path="plugins")
    assert "damped" in set(frame.splitting)
    solved = frame[frame.status == "converged"]
    assert list(solved.index) == list(range(len(solved))) and solved.seconds.is_monotonic_increasing
    for row in solved.iloc[[0, len(solved) // 2, -1]].itertuples():
        assert splitlab.solve(a, f, plugin_path="plugins", **row.options).iterations == row.iterations
