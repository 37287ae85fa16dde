"""pip, the installed tree, and the user's environments."""

import shutil
import sys
from pathlib import Path

import pytest
from conftest import BUILD, SOURCE, damped, make_environment, needs_bridge, shell, write

SOLVE = "import splitlab; assert splitlab.solve([[2]], [1], solver='cg').y[0] == 0.5; print(splitlab.find_program())"
LIST = "splitlab list splitting --plugin-path p"


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch, scratch):
    monkeypatch.delenv("PYTHONPATH")
    monkeypatch.delenv("SPLITLAB_PYTHON")


@pytest.mark.parametrize("source", ["copy/framework/python", "-e copy/framework/python",
                                    "git+file://$PWD/copy#subdirectory=framework/python"])
def test_pip_needs_no_index(source):
    pytest.importorskip("pip")
    make_environment()
    shutil.copytree(SOURCE / "framework/python", "copy/framework/python")
    if "git+" in source:
        if not shutil.which("git"):
            pytest.skip("no git")
        shell("cd copy; git init -q; git add .; git -c user.name=t -c user.email=t@localhost commit -qm copy")
    shell(f"env/bin/python -m pip install --no-index --disable-pip-version-check {source}")
    assert shell(f'env/bin/python -c "{SOLVE}"').stdout == f"{BUILD}/bin/splitlab\n"
    version = shell("env/bin/python -c \"import importlib.metadata as m; print(m.version('splitlab'))\"").stdout
    assert version.strip() == shell("splitlab --version").stdout.split()[1]
    assert "cannot find the program" in shell(f'PATH=/absent env/bin/python -c "{SOLVE}"', code=1).stderr
    assert "is not a program" in shell(f'SPLITLAB_PROGRAM=/absent env/bin/python -c "{SOLVE}"', code=1).stderr


def test_an_installed_tree_can_be_moved():
    shell(f"cmake --install {BUILD} --prefix first; mv first 'second place'")
    prefix = Path("second place").absolute()
    found = shell(f"PYTHONPATH='{prefix}/lib/python3/dist-packages' {sys.executable} -c \"{SOLVE}\"").stdout
    assert found == f"{prefix}/bin/splitlab\n" and (prefix / "lib/python3/dist-packages/splitlab/py.typed").exists()
    if (BUILD / "lib/splitlab/python").exists():
        examples = prefix / "share/splitlab/experiments/examples/python"
        shell(f"'{prefix}/bin/splitlab' solve --problem poisson --solver gmres --splitting spilu "
              f"--plugin-path '{examples}/spilu.py'")
        shutil.rmtree(prefix / "lib/splitlab/python")
    write("p/d.py", damped())
    assert "built without the bridge" in shell(f"'{prefix}'/bin/{LIST}").stderr


@needs_bridge
@pytest.mark.parametrize("choice", ["source env/bin/activate;", "PATH=$PWD/env/bin:$PATH", "CONDA_PREFIX=$PWD/env",
                                    "SPLITLAB_PYTHON=env/bin/python"])
def test_plugins_see_the_environments_packages(choice):
    write(make_environment() / "only_here.py", "")
    write("p/d.py", damped(head="import only_here"))
    assert "No module named 'only_here'" in shell(LIST).stderr
    assert "damped" in shell(f"{choice} {LIST}").stdout


@needs_bridge
def test_a_script_lends_its_interpreter():
    write(make_environment() / "only_here.py", "")
    write("p/d.py", damped(head="import only_here"))
    write("script.py", "import splitlab\n"
          "assert splitlab.solve(problem='poisson', solver='cg', splitting='damped', plugin_path='p').converged")
    shell(f"PYTHONPATH={BUILD}/python env/bin/python script.py")


@needs_bridge
def test_an_unfit_interpreter_is_explained():
    make_environment("")
    write("p/d.py", damped())
    assert "needs NumPy" in shell(f"VIRTUAL_ENV=$PWD/env {LIST}").stderr
    absent = shell(f"SPLITLAB_PYTHON=/absent {LIST}")
    assert "no Python at '/absent'" in absent.stderr and "jacobi" in absent.stdout

    shell(f"cmake --install {BUILD} --prefix other")
    bridge = next(Path("other/lib/splitlab/python").glob("bridge.*"))
    bridge.rename(bridge.with_name("bridge.cpython-399-x86_64-linux-gnu.so"))
    assert "built for 3.99" in shell(f"other/bin/{LIST}").stderr
