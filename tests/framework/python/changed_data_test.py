"""What a Python plugin does to the problem's arrays, to its own file or to its process makes no false result."""

import numpy as np
import pytest
import scipy.sparse
from conftest import damped, needs_bridge, shell, tridiagonal, write

import splitlab

pytestmark = needs_bridge


def results(columns):
    return shell(f'splitlab query --format csv "SELECT {columns} FROM results ORDER BY position"').stdout.split()[1:]


def test_blas_can_scale_only_a_copy_of_the_matrix():
    write("scaling.py", """
        import scipy.linalg.blas
        import splitlab

        @splitlab.splitting("scaling")
        class Scaling:
            def __init__(self, problem: splitlab.Problem):
                scipy.linalg.blas.dscal(2.0, problem.matrix.data)

            def apply(self, x):
                return x.copy()
        """)
    f = np.arange(1.0, 31.0)
    result = splitlab.solve(tridiagonal(), f, solver="gmres", splitting="scaling", plugin_path="scaling.py")
    assert result.status == "converged"
    assert tridiagonal() @ result.y == pytest.approx(f)


def test_a_forked_child_that_returns_answers_for_no_case():
    write("plugins/forking.py", damped("forking", head="import os").replace(
        "self.scale =", "os.fork(); self.scale ="))
    write("e.toml", """
        problem = { name = "poisson", cells = [3, 4, 5, 6, 7, 8] }
        method = { solver = "cg", splitting = "forking" }
        """)
    shell("splitlab run e.toml --plugin-path plugins")
    assert results("unknowns") == ["4", "9", "16", "25", "36", "49"]


MEDDLER = """
    import os
    import splitlab

    @splitlab.splitting("meddler", hermitian=True)
    class Meddler:
        def __init__(self, problem: splitlab.Problem):
            os.system("sh meddle; : >meddle")

        def apply(self, x):
            return x.copy()
    """


def test_a_plugin_that_is_exchanged_during_a_run_leaves_no_result_under_its_hash():
    write("plugins/meddler.py", MEDDLER)
    write("plugins/damped.py", damped())
    write("other.py", damped(apply="return x.copy()"))
    write("meddle", "cp plugins/damped.py saved.py; cp other.py plugins/damped.py")
    scipy.sparse.save_npz("A.npz", scipy.sparse.diags([1.0, 2.0, 3.0]))
    write("e.toml", """
        problem = { name = "matrix", file = "A.npz" }
        method = { solver = "cg", splitting = ["meddler", "damped"] }
        """)
    assert "damped.py has changed" in shell("splitlab run e.toml --plugin-path plugins", code=1).stderr
    shell("cp saved.py plugins/damped.py; splitlab run e.toml --plugin-path plugins")
    assert results("iterations") == ["3", "1"]


@pytest.mark.parametrize("restored", [True, False])
def test_a_file_that_a_plugin_reads_by_itself_is_watched_too(restored):
    write("plugins/reading.py", """
        import os
        import pathlib
        import splitlab

        @splitlab.splitting("reading", hermitian=True)
        class Reading:
            def __init__(self, problem: splitlab.Problem, file: pathlib.Path, context: splitlab.Context):
                os.system("sh meddle; : >meddle")
                context.report("read", float(file.read_text()))
                os.system("sh restore")

            def apply(self, x):
                return x.copy()
        """)
    write("number", "1")
    write("meddle", "echo 2 >number")
    write("restore", "printf 1 >number; : >restore" if restored else "")
    write("e.toml", """
        problem = { name = "poisson", cells = 3 }
        method = { solver = "cg", splitting = { name = "reading", file = "number" } }
        """)
    shell("splitlab run e.toml --plugin-path plugins", code=0 if restored else 1)
    assert results("status, metric(run_id, 'read') AS number") == ["converged,1" if restored else "error,"]
