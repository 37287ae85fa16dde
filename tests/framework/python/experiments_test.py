import sqlite3
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from conftest import shell, tridiagonal, write

import splitlab

GRID = {
    "id": "grid",
    "problem": [{"name": "poisson", "cells": np.array([8, 16])}],
    "method": [{"label": 'ω "a"\\', "solver": "cg", "splitting": {"name": "ssor", "omega": (1, 1.5)}},
               {"label": "short", "solver": "cg", "stop": {"max_iterations": 20}}],
    "table": [{"rows": "problem.cells", "columns": "method", "values": ["iterations"], "where": {"method": "short"}}],
}


def test_a_dict_and_a_file_share_their_cases():
    rows = splitlab.run(GRID, db="r.db")
    assert sorted(rows["problem.cells"]) == [8] * 3 + [16] * 3 and list(rows["position"]) == list(range(6))
    assert set(rows["method"]) == {'ω "a"\\', "short"} and set(rows["status"]) == {"converged", "max_iterations"}
    write("e.toml", """
        problem = { name = "poisson", cells = 16 }
        method = { solver = "cg", splitting = { name = "ssor", omega = 1.5 } }""")
    one = splitlab.run(Path("e.toml"), db="r.db")
    assert list(one["run_id"]) == list(rows[(rows["problem.cells"] == 16) & (rows["splitting.omega"] == 1.5)]["run_id"])
    assert splitlab.run("e.toml", db="r.db", force=True)["run_id"][0] > rows["run_id"].max()


def test_dicts_without_an_id_do_not_mix_and_paths_are_relative_to_here():
    scipy.sparse.save_npz("a.npz", tridiagonal())
    for solver in ("cg", "gmres"):
        rows = splitlab.run({"problem": {"name": "matrix", "file": Path("a.npz")}, "method": {"solver": solver}})
        assert list(rows["solver"]) == [solver] and list(rows["unknowns"]) == [30]
    assert len(splitlab.query("SELECT * FROM results WHERE position IS NOT NULL")) == 2


def test_a_bundled_experiment():
    assert set(splitlab.run("examples/tour", quiet=False)["experiment"]) == {"examples/tour"}


def test_query_table_and_history_agree_with_the_database():
    rows = splitlab.run(GRID)
    database = sqlite3.connect("results/results.db")
    sql = "-- a comment\nSELECT method, residual, iterations, iterations FROM results"
    assert splitlab.query(sql).values.tolist() == [list(row) for row in database.execute(sql)]
    assert list(splitlab.query("SELECT method, status FROM results WHERE 0").columns) == ["method", "status"]

    short = rows[rows["method"] == "short"]
    assert splitlab.table(GRID).values.tolist() == [[8, short["iterations"].iloc[0]], [16, "max_iterations"]]

    history = splitlab.history(rows["run_id"][0])
    stored = database.execute(f"SELECT step, value FROM history WHERE run_id = {rows['run_id'][0]} ORDER BY step")
    assert list(zip(history.step, history.value)) == list(stored) != []


def test_a_table_keeps_its_labels_and_every_digit():
    labels, omega = ["007", "1e3", "-lap", "=1+1", "12", "true", "NA", 'a\t"b"'], 1.2345678901234567
    methods = [{"label": label, "solver": "cg", "splitting": {"name": "ssor", "omega": omega},
                "stop": {"max_iterations": 1 if label == "NA" else 100, "tolerance": 10.0 ** (-2 - k)}}
               for k, label in enumerate(labels)]
    grid = {"problem": {"name": "poisson", "cells": 12}, "method": methods, "table": [
        {"rows": ["method", "splitting.omega", "problem.cells"], "values": ["residual", "residual"]},
        {"rows": "problem.cells", "columns": "method", "values": ["iterations"]},
        {"sql": "SELECT method, residual, 9e999, NULL FROM current"}]}
    rows = splitlab.run(grid)
    residuals = rows["residual"].where(rows["status"] == "converged", rows["status"])
    first = splitlab.table(grid)
    assert list(first.columns) == ["method", "omega", "cells", "residual", "residual.1"]
    assert first.values.tolist() == [[label, omega, 12, one, one] for label, one in zip(labels, residuals)]
    assert list(splitlab.table(grid, number=2).columns) == ["cells", *(f"{label} iterations" for label in labels)]
    third = splitlab.table(grid, number=3)
    assert third.iloc[:, :3].values.tolist() == [[label, one, np.inf] for label, one in zip(labels, rows["residual"])]
    assert third.dtypes.iloc[3] == float
    assert list(splitlab.query("SELECT method FROM results ORDER BY position")["method"]) == labels
    assert list(splitlab.query("SELECT -abs(h), '=1' FROM results WHERE 0").columns) == ["-abs(h)", "'=1'"]


@pytest.mark.parametrize("call, message", [
    (lambda: splitlab.run({**GRID, "method": {"solver": "cg", "stpo": 1}}), r"in `stpo = 1`.*did you mean 'stop'"),
    (lambda: splitlab.run({**GRID, "problem": {"name": "matrix", "file": tridiagonal()}}), "save_npz"),
    (lambda: splitlab.run("absent.toml"), "absent.toml"),
    (lambda: splitlab.query("SELECT 1", db="absent.db"), "absent.db"),
    (lambda: (splitlab.run(GRID), splitlab.query("DELETE FROM runs")), "read"),
    (lambda: (splitlab.run(GRID), splitlab.history(99)), "no run 99"),
    (lambda: (splitlab.run(GRID), splitlab.history(1, measure="error")), "only of residual")])
def test_bad_input_raises(call, message):
    with pytest.raises(splitlab.InputError, match=message):
        call()


def test_an_endless_standard_input_is_refused():
    assert "limit" in shell("yes '# comment' | splitlab run -", code=2).stderr
