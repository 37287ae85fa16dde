import subprocess

import pytest
from conftest import damped, make_environment, needs_bridge, shell, write


@needs_bridge
def test_slurm_tasks_use_the_submitters_interpreter():
    local = 'test -n "$SLURM_CONF" && test "$(sinfo -h -o %N)" = "$(hostname -s)"'
    if subprocess.run(local, shell=True, capture_output=True).returncode != 0:
        pytest.skip("SLURM_CONF names no Slurm cluster whose one node is this machine")
    write(make_environment() / "only_here.py", "")
    write("p/d.py", damped(head="import only_here, helper"))
    write("p/helper.py", "")
    write("script.py", """
        import splitlab
        grid = {"problem": {"name": "poisson", "cells": [4, 8]}, "method": {"solver": "cg", "splitting": "damped"}}
        rows = splitlab.run(grid, plugin_path="p", slurm={"tasks": 2, "sbatch": "--export=SLURM_CONF"})
        assert list(rows["status"]) == ["converged"] * 2 and rows["provenance_id"].nunique() == 2
        assert list(splitlab.run(grid, plugin_path="p")["run_id"]) == list(rows["run_id"])""")
    shell("env -u SPLITLAB_PYTHON env/bin/python script.py")
