import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest
import scipy.sparse

SOURCE = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ["SPLITLAB_BUILD_DIR"])

needs_bridge = pytest.mark.skipif(not (BUILD / "lib/splitlab/python").exists(), reason="the bridge was not built")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{BUILD}/bin:{os.environ['PATH']}")
    monkeypatch.setenv("SPLITLAB_PYTHON", sys.executable)
    for name in ("SPLITLAB_PLUGIN_PATH", "SPLITLAB_PROGRAM", "VIRTUAL_ENV", "CONDA_PREFIX"):
        monkeypatch.delenv(name, raising=False)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(textwrap.dedent(text).lstrip("\n"))


def shell(command, code=0):
    done = subprocess.run(["bash", "-ec", command], capture_output=True, text=True, timeout=600)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def make_environment(options="--system-site-packages"):
    shell(f"{sys.executable} -m venv --without-pip {options} env")
    return Path(shell("env/bin/python -c \"import site; print(site.getsitepackages()[0])\"").stdout.strip())


def tridiagonal(order=30, lower=-1.0, upper=-1.0):
    return scipy.sparse.diags([lower, 2.5, upper], [-1, 0, 1], (order, order), format="csr")


def damped(name="damped", apply="return self.scale * x", head=""):
    """A plugin whose `apply` is on line 10."""
    return f"""
        import splitlab
        {head}

        @splitlab.splitting("{name}", hermitian=True)
        class Damped:
            def __init__(self, problem: splitlab.Problem, omega: float = 1.0):
                self.scale = omega / problem.matrix.diagonal()

            def apply(self, x):
                {apply}
        """
