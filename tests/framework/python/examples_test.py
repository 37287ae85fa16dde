"""The example's libraries against themselves, and the manual's snippets."""

import importlib.util
import json
import os
import re
import sys

import pytest
from conftest import SOURCE, needs_bridge, shell, write

import splitlab

pytestmark = needs_bridge
EXAMPLE = SOURCE / "experiments/examples/python"

COMPARISON = """
    import inspect, json, subprocess, sys
    import numpy as np, scipy.io, scipy.sparse.linalg as sla
    import splitlab

    name, problem, solver, example = sys.argv[1:]
    values = {"cells": 64} if problem == "poisson" else {"cells": 64, "peclet": 10}
    words = " ".join(f"{key}={value}" for key, value in values.items())
    subprocess.run(f"splitlab export --problem {problem} {words} --matrix a.mtx --rhs f.mtx".split(), check=True)
    a, f = scipy.io.mmread("a.mtx").tocsr(), scipy.io.mmread("f.mtx").ravel()
    if name == "spilu":
        b = sla.LinearOperator(a.shape, sla.spilu(a.tocsc(), drop_tol=1e-4, fill_factor=10).solve)
    else:
        import pyamg
        np.random.seed(0)
        symmetry = "hermitian" if problem == "poisson" else "nonsymmetric"
        b = pyamg.smoothed_aggregation_solver(a, symmetry=symmetry).aspreconditioner()
    steps = []
    stop = {"rtol" if "rtol" in inspect.signature(sla.cg).parameters else "tol": 1e-8, "atol": 0}
    if solver == "cg":
        sla.cg(a, f, M=b, callback=steps.append, **stop)
    else:
        right = sla.LinearOperator(a.shape, lambda x: a @ (b @ x))
        sla.gmres(right, f, restart=200, callback=steps.append, callback_type="pr_norm", **stop)
    ours = splitlab.solve(problem={"name": problem, **values}, splitting=name, plugin_path=example,
                          solver="cg" if solver == "cg" else {"name": "gmres", "restart": 200})
    print(json.dumps([ours.status, ours.iterations, len(steps)]))
    """


@pytest.mark.parametrize("name, problem, solver", [
    ("spilu", "poisson", "gmres"), ("spilu", "convection-diffusion", "gmres"),
    ("pyamg", "poisson", "cg"), ("pyamg", "convection-diffusion", "gmres")])
def test_counts_are_those_of_the_libraries_themselves(name, problem, solver, monkeypatch):
    python = sys.executable
    if name == "pyamg":
        python = os.environ.get("SPLITLAB_TEST_PYAMG") or pytest.importorskip("pyamg") and python
    monkeypatch.setenv("SPLITLAB_PYTHON", python)
    write("compare.py", COMPARISON)
    status, ours, theirs = json.loads(shell(f"{python} compare.py {name} {problem} {solver} {EXAMPLE}").stdout)
    assert status == "converged" and ours == theirs > 1


def test_the_example_runs_with_or_without_pyamg():
    table = shell(f"splitlab run {EXAMPLE}/libraries.toml --plugin-path {EXAMPLE} --only cells=32").stdout
    assert "spilu" in table and "pyamg" in table
    rows = splitlab.query("SELECT splitting, status FROM results")
    assert set(rows["status"][rows["splitting"] == "spilu"]) == {"converged"}
    with_pyamg = "converged" if importlib.util.find_spec("pyamg") else "unsupported"
    assert set(rows["status"][rows["splitting"] == "pyamg"]) == {with_pyamg}


def test_the_manuals_snippets_run():
    """In order and in one folder. A snippet that begins with `# NAME.py` is that file."""
    page = (SOURCE / "docs/python.md").read_text()
    script, commands = "", ""
    for language, code in re.findall(r"^```(python|sh)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if file := re.match(r"# (\S+\.py)\n", code):
            write(file[1], code)
        elif language == "python":
            script += code
        elif not re.search("pip install|micromamba", code):
            commands += f"(\n{code})\n"
    assert script and commands
    os.symlink(SOURCE / "experiments", "experiments")
    write("manual.py", script + "assert set(splitlab.query('SELECT status FROM results', 'results.db').status) == "
          "{'converged'}\n")
    shell(f"{sys.executable} -W error::UserWarning manual.py\n{commands}")
