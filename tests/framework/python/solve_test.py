import contextlib
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import tridiagonal, wait_until

import splitlab

DENSE = np.array([[4, 1, 0], [2, 5, 1], [0, 3, 6]])
POISSON = {"name": "poisson", "cells": 16}


def unsorted_with_duplicates():
    return sp.csr_matrix(([1, 3, 1, 1, 5, 2, 6, 3], [1, 0, 0, 2, 1, 0, 2, 1], [0, 3, 6, 8]))


@pytest.mark.parametrize("a", [
    DENSE, DENSE.tolist(), np.asfortranarray(DENSE, np.float32), np.kron(DENSE, np.ones((2, 2)))[::2, ::2],
    DENSE.astype(">f8"), DENSE.astype(np.uint8), DENSE.astype(np.longdouble), sp.csr_matrix(DENSE).todense(),
    *(sp.csr_matrix(DENSE).asformat(form) for form in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")),
    sp.csc_array(DENSE.astype(np.float32)), unsorted_with_duplicates()])
def test_every_layout_is_the_same_matrix(a):
    result = splitlab.solve(a, [1, 2, 3], solver="direct")
    assert result.converged and result.y.dtype == np.float64
    np.testing.assert_allclose(result.y, np.linalg.solve(DENSE, [1, 2, 3]), rtol=1e-14)


def arrays_of(sparse):
    held = [part for one in vars(sparse).values() for part in (one if isinstance(one, tuple) else [one])]
    return [one for one in held if isinstance(one, np.ndarray)]


def with_duplicates(form, dtype):
    """[[200, 0], [1, 50]], unsorted, with 100 + 100 in the corner."""
    data = np.array([100, 100, 50, 1], dtype)
    if form == "coo":
        return sp.coo_matrix((data, ([0, 0, 1, 1], [0, 0, 1, 0])))
    if form == "csc":
        return sp.csc_matrix((data[[3, 0, 1, 2]], [1, 0, 0, 1], [0, 3, 4]))
    return getattr(sp, f"{form}_matrix")((data.reshape(4, 1, 1) if form == "bsr" else data, [0, 0, 1, 0], [0, 2, 4]))


@pytest.mark.parametrize("writeable", [True, False])
@pytest.mark.parametrize("dtype", [np.int8, np.float32, np.float64, np.complex64])
@pytest.mark.parametrize("form", ["csr", "csc", "coo", "bsr"])
def test_arguments_never_change_and_duplicates_do_not_overflow(form, dtype, writeable):
    a = with_duplicates(form, dtype)
    f = sp.coo_matrix((np.array([51, 100, 100], dtype), ([1, 0, 0], [0, 0, 0])))
    start = np.array([3, 4], dtype)
    arrays = [*arrays_of(a), *arrays_of(f), start]
    before = [one.tolist() for one in arrays]
    for one in arrays:
        one.flags.writeable = writeable
    np.testing.assert_allclose(splitlab.solve(a, f, solver="direct", start=start).y, [1, 1], rtol=1e-14)
    assert [one.tolist() for one in arrays] == before
    assert [one.tolist() for one in (*arrays_of(a), *arrays_of(f), start)] == before


def test_a_script_may_have_over_1024_files_open():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard < 1200:
        pytest.skip("this user may not open so many files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 1200), hard))
    with contextlib.ExitStack() as files:
        for _ in range(1100):
            files.enter_context(open(os.devnull))
        assert splitlab.solve(DENSE, solver="direct").converged


@pytest.mark.parametrize("a, f", [
    (DENSE + 1j * np.eye(3, k=1), np.array([1, 2, 3])), (DENSE, np.array([[1], [2j], [3]], np.complex64)),
    (sp.csr_matrix(DENSE * 1j), sp.csr_matrix([[1], [0], [3]]))])
def test_complex_data(a, f):
    y = splitlab.solve(a, f, solver="gmres").y
    np.testing.assert_allclose(a @ y, (f.toarray() if sp.issparse(f) else f).ravel(), atol=1e-12)


def test_the_history_is_the_residual_of_each_step():
    a, f = tridiagonal(upper=-0.5), np.arange(30.0)
    result = splitlab.solve(a, f, solver="gmres", history="error")
    assert list(result.steps) == list(result.histories["error"].step) == list(range(result.iterations + 1))
    early = splitlab.solve(a, f, solver="gmres", max_iterations=3)
    assert (early.status, early.iterations) == ("max_iterations", 3)
    assert result.history[3] == pytest.approx(np.linalg.norm(f - a @ early.y) / np.linalg.norm(f))


def test_a_long_history_is_whole():
    result = splitlab.solve(problem=POISSON, solver="two-level", strategy="optimal")
    assert len(result.history) == result.iterations + 1 > 600


def test_an_exact_start_takes_no_step():
    assert splitlab.solve(DENSE, DENSE @ [1, 2, 3], solver="gmres", start=[1, 2, 3]).iterations == 0


def test_nested_and_tuned_parameters():
    result = splitlab.solve(problem=POISSON, solver="fgmres", splitting={
        "name": "inner", "solver": "cg", "steps": np.int64(2),
        "splitting": {"name": "ssor", "omega": {"tune": [1.1, 1.9]}}})
    used = result.row["splitting_params"]
    assert result.converged and used["steps"] == 2 and 1.1 <= used["splitting"]["omega"] <= 1.9


def test_failures_are_results():
    refused = splitlab.solve(DENSE, solver="cg")
    assert (refused.status, refused.y, refused.history.size) == ("unsupported", None, 0)
    assert "symmetric" in refused.message
    assert splitlab.solve(np.diag([1, -1]), [1, 1], solver="cg").status == "breakdown"
    assert splitlab.solve(problem={"name": "poisson", "cells": 999}, solver="two-level", tolerance=1e-12,
                          time_limit=0.1).status == "timeout"


@pytest.mark.parametrize("arguments, message", [
    ({"A": DENSE, "solver": "gmers"}, "did you mean 'gmres'"),
    ({"A": DENSE, "f": [1, 2]}, "^f.* 2 entries"),
    ({"A": [[1, np.nan], [0, 1]]}, "^A.*finite"),
    ({"A": [[1, 2], [3]]}, "A is not an array|A must be"),
    ({"A": [["a"]]}, "of numbers"),
    ({"A": np.ones((2, 2, 2))}, "3 axes"),
    ({"A": np.ones(3)}, "A must be a matrix"),
    ({"A": np.ones((0, 0))}, "^A.*(empty|0 x 0)|no unknowns"),
    ({"A": DENSE, "problem": "poisson"}, "not both"),
    ({}, "give a matrix"),
    ({"A": DENSE, "tolerance": -1}, "tolerance"),
    ({"A": DENSE, "splitting": {"omega": 1}}, "dict of 'name'"),
    ({"A": DENSE, "splitting": {"name": "ssor", "omgea": 1}}, "did you mean 'omega'"),
    ({"A": DENSE, "splitting": {"name": "ssor", "omega": [1, 2]}}, "takes axes")])
def test_bad_input_raises(arguments, message):
    with pytest.raises(splitlab.InputError, match=message):
        splitlab.solve(**{"solver": "gmres", **arguments})


def test_the_programs_warnings_point_at_the_caller():
    with pytest.warns(splitlab.SplitlabWarning, match="no effect") as caught:
        splitlab.solve(problem={"name": "stokes", "cells": 4, "gamma": 1}, solver="minres")
    assert caught[0].filename == __file__


def descendants(process):
    children = Path(f"/proc/{process}/task/{process}/children")
    try:
        return [one for child in children.read_text().split() for one in (child, *descendants(child))]
    except OSError:
        return []


def state(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z"] + ["0"] * 20


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["notebook", "terminal"])
@pytest.mark.parametrize("call", [
    "splitlab.solve(problem=problem, solver='two-level', tolerance=1e-12)",
    "splitlab.run({'problem': problem, 'method': {'solver': 'two-level'}})"], ids=["solve", "run"])
def test_ctrl_c_leaves_nothing_behind(call, send):
    os.mkdir("tmp")
    script = ("import signal, splitlab; signal.signal(signal.SIGINT, signal.default_int_handler);"
              f"problem = {{'name': 'poisson', 'cells': 999}}; {call}")
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True, start_new_session=True,
                          env={**os.environ, "TMPDIR": os.path.abspath("tmp")}) as python:
        try:
            user_ticks = 11
            wait_until(lambda: any(int(state(one)[user_ticks]) > 20 for one in descendants(python.pid)[1:]))
            family = descendants(python.pid)
            send(python.pid, signal.SIGINT)
            assert "KeyboardInterrupt" in python.communicate(timeout=60)[1]
        finally:
            python.kill()
    wait_until(lambda: all(state(one)[0] == "Z" for one in family))
    assert os.listdir("tmp") == []
