"""Which files are run, what goes wrong in them, and what an edit reruns."""

import os
import re
import sys
from pathlib import Path

import pytest
from conftest import damped, needs_bridge, shell, write

import splitlab

pytestmark = needs_bridge
POISSON = {"name": "poisson", "cells": 8}


def solve(splitting="damped", **options):
    return splitlab.solve(problem=POISSON, solver="cg", splitting=splitting, plugin_path="p", **options)


def run(*splittings, path="p"):
    return splitlab.run({"problem": POISSON, "method": {"solver": "cg", "splitting": splittings}}, plugin_path=path)


@pytest.mark.parametrize("body, status, message", [
    ("return 1 / 0", "error", r"ZeroDivisionError: division by zero \(.*/p/d.py, line 10\)"),
    ("import json; json.loads('')", "error", r"JSONDecodeError.*/p/d.py, line 10"),
    ("import sys; sys.exit(3)", "error", r"SystemExit: 3 .*line 10"),
    ("raise ValueError('\\udc80')", "error", r"ValueError.*line 10"),
    ("x *= 2", "error", r"read-only.*line 10"),
    ("pass", "error", r"the result of apply must be a vector of numbers, not None \(.*/p/d.py, line 4\)"),
    ("return x[1:]", "error", "must have 49 entries"),
    ("return 1j * x", "error", "is complex, but the problem is real"),
    ("raise splitlab.Breakdown('no pivot')", "breakdown", "^no pivot"),
    ("raise splitlab.Unsupported('not this')", "unsupported", "^not this"),
    ("return x / 0", "breakdown", "not finite.*d.py, line 4"),
    ("raise MemoryError", "out_of_memory", "MemoryError"),
    ("import os; os.abort()", "crashed", "signal 6")])
def test_a_fault_is_a_status(body, status, message):
    write("p/d.py", damped(apply=body))
    result = solve()
    assert result.status == status and re.search(message, result.message), result.message


def test_a_fault_keeps_its_place_through_a_python_solver():
    write("p/d.py", damped(apply="return 1 / 0"))
    shell("splitlab new solver outer --python --dir p")
    result = splitlab.solve(problem=POISSON, solver="outer", splitting="damped", plugin_path="p")
    assert result.status == "error" and re.fullmatch(r"ZeroDiv.*zero \(\S*/p/d.py, line 10\)", result.message)


def test_an_endless_loop_meets_the_time_limit():
    write("p/d.py", damped(apply="while True: pass"))
    assert solve(time_limit=1).status == "timeout"


@pytest.mark.parametrize("text, message", [
    (damped("bad", head="def ("), r"SyntaxError.*bad.py, line 2"),
    (damped("bad", head="import absent"), r"No module named 'absent' \(.*bad.py, line 2\); the interpreter is"),
    (damped("bad", head="splitlab.solve(problem='poisson', solver='cg', plugin_path='p')"), "__main__"),
    (damped("bad").replace("float", "list"), "omega is a list.*line 4"),
    (damped("bad").replace("1.0", "'x'"), "omega must be a finite number.*line 4"),
    (damped("bad").replace('("bad", hermitian=True)', ""), "needs a name")],
    ids=["syntax", "import", "recursion", "type", "default", "bare"])
def test_a_file_that_does_not_import_is_a_warning(text, message):
    write("p/bad.py", text)
    write("p/d.py", damped())
    with pytest.warns(splitlab.SplitlabWarning, match=message):
        assert solve().converged


def test_print_goes_to_standard_error(capfd):
    write("p/d.py", damped(head="print('{loading')", apply="print('x' * 9000, end=''); return x"))
    assert solve().converged
    printed = capfd.readouterr()
    assert printed.out == "" and "{loading" in printed.err and "x" * 9000 in printed.err


def test_scripts_on_the_path_are_not_run():
    trace = "open('ran', 'a').write(__file__)\n"
    for name in ("numpy", "random", "sitecustomize", "splitlab", "scikits", "org", "__init__", "plain"):
        write(f"p/{name}.py", trace)
    write("p/user.py", "import splitlab\n" + trace + "@staticmethod\ndef f(): splitlab.solve()\n")
    write("p/quoting.py", trace + '"""\nimport splitlab\n@splitlab.splitting("x")\nclass X: pass\n"""\n')
    write("p/d.py", damped(head="import random, copy, scipy.sparse.linalg; assert __name__ != '__main__'"))
    with pytest.warns(splitlab.SplitlabWarning, match="quoting.py.*was not run") as caught:
        assert solve().converged
    assert len(caught) == 1
    assert "was not run" in shell("splitlab check-plugin p/plain.py", code=2).stderr
    assert not Path("ran").exists()


def test_an_experiment_file_loads_nothing():
    write("d.py", damped(head="open('ran', 'w')"))
    for name in ("damped", "d.py", "./d.py"):
        write("e.toml", f"problem = {{name = 'poisson'}}\nmethod = {{solver = 'cg', splitting = '{name}'}}")
        assert "unknown splitting" in shell("splitlab run e.toml", code=2).stderr
    assert not Path("ran").exists()


def test_an_edit_reruns_its_cases_and_no_others():
    write("p/a.py", damped("a", head="import helper; from tools.deep import more",
                           apply="import importlib, lazy; importlib.import_module('comp' + 'uted'); return x"))
    write("p/b.py", damped("b", head="from shared import *; import sys; sys.path.append('far'); import away"))
    write("p/helper.py", "import shared")
    write("p/tools/deep/__init__.py", "from . import more")
    modules = ["p/shared.py", "p/lazy.py", "p/computed.py", "p/tools/deep/more.py", "p/unused.py", "far/away.py"]
    for name in modules:
        write(name, f"# {name}\n")
    before = run("a", "b", "jacobi")
    assert set(before["status"]) == {"converged"}
    for name, expected in [("p/unused.py", ""), ("p/a.py", "a"), ("p/shared.py", "ab"), ("p/lazy.py", "a"),
                           ("p/computed.py", "a"), ("p/tools/deep/more.py", "a"), ("far/away.py", "b")]:
        Path(name).write_text(Path(name).read_text() + "\n# edited")
        after = run("a", "b", "jacobi")
        assert "".join(after["splitting"][after["run_id"] != before["run_id"]]) == expected, name
        before = after


FAR = "import sys; sys.path.append('far')"
BY_FILE = ("from importlib.util import *; spec = spec_from_file_location('helper', 'far/helper.py'); "
           "helper = module_from_spec(spec); spec.loader.exec_module(helper)")


@pytest.mark.parametrize("file, head, late", [
    ("p/helper.py", "import helper", "pass"), ("far/helper.py", f"{FAR}; import helper", "pass"),
    ("far/helper.py", FAR, "import helper"), ("far/helper.py", BY_FILE, "pass")],
    ids=["beside", "on the path", "imported late", "by its file"])
def test_a_helper_runs_from_its_source_and_is_a_dependency(file, head, late):
    write("p/d.py", damped(head=head, apply=f"{late}; raise splitlab.Breakdown(helper.TEXT)"))
    write(file, "TEXT = 'old'")
    shell(f"{sys.executable} -m compileall .")
    assert run("damped")["message"][0].startswith("old")
    stamp = os.stat(file)
    write(file, "TEXT = 'new'")
    os.utime(file, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert run("damped")["message"][0].startswith("new")


@pytest.mark.parametrize("head", ["from __future__ import annotations", pytest.param("", marks=pytest.mark.skipif(
    sys.version_info < (3, 14), reason="annotations are evaluated at once before Python 3.14"))])
def test_annotations_may_be_imported_for_the_type_checker_alone(head):
    write("p/kinds.py", "Weight = float")
    write("p/d.py", f"""
        {head}
        from typing import TYPE_CHECKING
        import splitlab
        if TYPE_CHECKING:
            from pathlib import Path
            from typing import Annotated
            from absent import Array, Problem
            from kinds import Weight

        @splitlab.splitting("damped", hermitian=True)
        class Damped:
            def __init__(self, problem: Problem, omega: Annotated[Weight, splitlab.Range(above=0)] = 1,
                         file: Path | None = None) -> Array:
                assert type(omega) is float

            def apply(self, x: Array, out: Array) -> Array:
                out[:] = x
        """)
    assert solve().converged
    with pytest.raises(splitlab.InputError, match="omega"):
        solve({"name": "damped", "omega": -1})


@pytest.mark.parametrize("start", [None, "spawn", "forkserver"])
def test_plugins_may_use_pools_of_processes(start):
    for name in "ab":
        write(f"{name}/helper.py", f"def name(): return '{name}'")
        write(f"{name}/{name}.py", f"""
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context
            import helper, splitlab

            def work():
                return helper.name()

            @splitlab.splitting("{name}", hermitian=True)
            def pooled(problem):
                with ProcessPoolExecutor(1, get_context({start!r})) as pool:
                    assert pool.submit(work).result() == pool.submit(helper.name).result() == '{name}'
                return lambda x: x
            """)
    rows = run("a", {"name": "combined", "first": "a", "second": "b", "mode": "additive"}, path=["a", "b"])
    assert list(rows["status"]) == ["converged"] * 2, list(rows["message"])


def test_two_folders_keep_their_own_helpers():
    for name in "ab":
        write(f"{name}/{name}.py", damped(name, f"assert helper.NAME == '{name}'; return x", head="import helper"))
        write(f"{name}/helper.py", f"NAME = '{name}'")
    both = {"name": "combined", "first": "a", "second": "b", "mode": "additive"}
    assert list(run(both, path=["a", "b"])["status"]) == ["converged"]


def test_a_plugin_may_be_named_after_the_library_that_it_wraps():
    write("p/pytest.py", damped(head="import pytest; pytest.approx"))
    assert solve().converged


def test_a_case_without_python_has_no_interpreter():
    write("p/d.py", damped(head="ballast = b'x' * 100_000_000"))
    python, plain = run("damped", "jacobi")["peak_memory_bytes"]
    assert python > 100e6 > plain
    loaded = shell("LD_DEBUG=files splitlab solve --problem poisson cells=4 --solver cg").stderr
    assert "grid-problems.so" in loaded and "libpython" not in loaded
