"""A layout travels from `solve` and from Python problems to Python methods, and on to the components inside them."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import BUILD, SOURCE, needs_bridge, shell, tridiagonal
from scipy.io import mmread

import splitlab

pytestmark = needs_bridge
PLUGINS = SOURCE / "tests/framework/python/plugins/layouts.py"
needs_petsc = pytest.mark.skipif(not (BUILD / "lib/splitlab/plugins/petsc-solvers.so").exists(), reason="no PETSc")

# A free chain of six nodes, with two unknowns at each. Each of the two may be shifted by a constant.
DIFFERENCES = sp.diags([-1, 1], [0, 1], (5, 6))
CHAIN = sp.kron(DIFFERENCES.T @ DIFFERENCES, np.eye(2), "csr")
SHIFTS = np.tile(np.eye(2), (6, 1))
POINTS = np.column_stack([np.arange(6.0), np.arange(6.0) ** 2])
MODES = np.arange(36.0).reshape(12, 3) ** 2
FACTS = {"coordinates": POINTS, "null_space": SHIFTS @ [[1, 2], [3, 4]], "near_null_space": MODES}


def seen(*arguments, splitting="spy", **options):
    """What the splitting `spy` was built on."""
    result = splitlab.solve(*arguments, solver="fgmres", splitting=splitting, plugin_path=PLUGINS, **options)
    assert result.converged, result.message
    return pickle.loads(Path("seen.pickle").read_bytes())


def stated(matrix_free=False, **attributes):
    Path("stated.pickle").write_bytes(pickle.dumps(attributes))
    return {"name": "stated", "matrix_free": matrix_free}


def assert_span(basis, vectors):
    np.testing.assert_allclose(basis @ basis.conj().T, vectors @ np.linalg.pinv(vectors), atol=1e-12)


def test_a_bare_matrix_has_no_layout():
    assert seen(tridiagonal()) == {"shape": (30, 30), "grid": None, "region": None, "block_size": 1,
                                   "coordinates": None, "null_space": None, "near_null_space": None}


@pytest.mark.parametrize("phase", [1, 1j])
@pytest.mark.parametrize("source", ["solve", "problem", "operator", "build"])
def test_a_method_sees_what_was_stated(source, phase):
    a, facts = CHAIN * (1 + 0j if phase == 1j else 1), {**FACTS, "near_null_space": phase * MODES}
    if source == "solve":
        layout = seen(a, a @ MODES[:, 0], **facts)
    elif source == "build":
        stated(matrix=a, **facts)
        how = "inner.build((f := np.load('stated.pickle', allow_pickle=True)).pop('matrix'), **f)"
        layout = seen(phase * tridiagonal(), splitting={"name": "building", "how": how})
    else:
        layout = seen(problem=stated(source == "operator", matrix=a, **facts))
    assert layout["block_size"] == 2 and layout["coordinates"].tolist() == POINTS.tolist()
    assert layout["near_null_space"].tolist() == (phase * MODES).tolist()
    assert_span(layout["null_space"], SHIFTS)


def test_coordinates_imply_the_rigid_body_modes():
    modes = seen(tridiagonal(12), coordinates=POINTS.tolist())["near_null_space"]
    assert_span(np.linalg.qr(modes)[0], np.column_stack([SHIFTS, (POINTS[:, ::-1] * [-1, 1]).ravel()]))


def test_errors_are_measured_against_a_solution_and_modulo_the_null_space():
    exact = MODES[:, 0]
    given = {"A": CHAIN, "f": CHAIN @ exact, "solver": "cg", "solution": exact + 7}
    assert splitlab.solve(**given, null_space=SHIFTS).error < 1e-8
    assert splitlab.solve(**given).error > 0.1


def test_one_null_vector_may_be_a_flat_array_under_either_name():
    line = CHAIN[::2, ::2]
    for layout in (seen(line, line @ np.arange(6), null_space=np.ones(6)),
                   seen(problem=stated(matrix=line, null_space=np.ones(6))),
                   seen(problem=stated(matrix=line, null_vector=np.ones(6)))):
        assert_span(layout["null_space"], np.ones((6, 1)))


@pytest.mark.parametrize("facts, message", [
    ({"block_size": 5}, "^block_size is 5"), ({"coordinates": POINTS[:5]}, "^coordinates has 5 rows"),
    ({"coordinates": 1j * POINTS}, "^coordinates.*(complex|real)"), ({"null_space": SHIFTS.T}, "^null_space is 2 x 12"),
    ({"null_space": MODES}, "^null_space: column 1 is not a null vector"), ({"solution": [1, 2]}, "^solution is 2 x"),
    ({"near_null_space": [["a"]]}, "^near_null_space must be"), ({"near_null_space": MODES * np.nan}, "^near_null_"),
    ({"coordinates": POINTS, "problem": {"coordinates": POINTS}}, "^coordinates is given twice")])
def test_solve_names_the_argument_that_is_wrong(facts, message):
    with pytest.raises(splitlab.InputError, match=message) as caught:
        splitlab.solve(CHAIN, CHAIN @ MODES[:, 0], solver="cg", **facts)
    assert "input-" not in str(caught.value)


def test_so_does_a_warning():
    with pytest.warns(splitlab.SplitlabWarning, match="^null_space has 4 columns"):
        splitlab.solve(CHAIN, CHAIN @ MODES[:, 0], solver="cg", null_space=np.hstack([SHIFTS, SHIFTS]))


@pytest.mark.parametrize("matrix_free", [False, True])
def test_a_problems_null_space_is_checked(matrix_free):
    with pytest.raises(splitlab.InputError, match="null_space: column 1 is not a null vector"):
        seen(problem=stated(matrix_free, matrix=CHAIN, null_space=MODES))


@pytest.mark.parametrize("own", [{"coordinates": POINTS[:5]}, {"coordinates": {"x": 1}}, {"block_size": (2, 2)}])
def test_a_problem_may_use_the_names_of_a_mesh_for_its_own_data(own):
    with pytest.warns(splitlab.SplitlabWarning, match=f"are ignored: {next(iter(own))}"):
        layout = seen(problem=stated(matrix=CHAIN, null_space=SHIFTS, **own))
    assert layout["coordinates"] is None and layout["null_space"].shape == (12, 2)


@pytest.mark.parametrize("name", ["null_space", "near_null_space"])
@pytest.mark.parametrize("own", [True, "constants", SHIFTS.T, list(SHIFTS.T)])
def test_a_problem_may_use_the_names_of_the_null_spaces_for_its_own_data(name, own):
    with pytest.warns(splitlab.SplitlabWarning, match=f"the problem's {name} is ignored"):
        layout = seen(problem=stated(matrix=CHAIN, block_size=2, **{name: own}))
    assert layout[name] is None and layout["block_size"] == 2


@pytest.mark.parametrize("row_weights", [np.ones(6), np.arange(1.0, 7.0)])
def test_a_problem_keeps_the_free_pressure_that_the_host_finds(row_weights):
    a = sp.bmat([[tridiagonal(5), DIFFERENCES], [sp.diags(row_weights) @ DIFFERENCES.T, None]], "csr")
    null_space = seen(problem=stated(matrix=a))["null_space"]
    assert null_space is not None
    assert_span(null_space, np.repeat([[0.0], [1.0]], [5, 6], axis=0))


def test_a_region_is_seen_and_may_be_stated():
    box = seen(problem={"name": "poisson", "cells": 4, "cells_y": 3, "length": 2})
    assert box["grid"] == box["region"].grid == ((4, 3), (2, 2)) and list(box["region"].nodes) == list(range(6))
    corner = seen(problem={"name": "elliptic", "cells": 4, "domain": "x<0.6||y<0.6"})
    assert corner["grid"] is None and corner["region"].grid.cells == (4, 4)
    assert list(corner["region"].nodes) == list(range(8))
    region = splitlab.Region(splitlab.Grid((4, 4)), np.array([0, 1, 2, 4, 7]))
    assert list(seen(problem=stated(matrix=tridiagonal(5), region=region))["region"].nodes) == [0, 1, 2, 4, 7]
    with pytest.raises(splitlab.InputError, match="ascending from 0 to 8"):
        seen(problem=stated(matrix=tridiagonal(5), region=region._replace(nodes=[0, 1, 2, 4, 9])))


def test_a_block_keeps_its_part_of_the_layout():
    how = "local.build(problem.restricted(slice(1, None, 2)), inner)"
    block = seen(CHAIN, CHAIN @ MODES[:, 0], splitting={"name": "building", "how": how}, **FACTS)
    assert (block["shape"], block["block_size"], block["coordinates"].tolist()) == ((6, 6), 1, POINTS.tolist())
    assert block["near_null_space"].tolist() == MODES[1::2].tolist()
    assert_span(block["null_space"], np.ones((6, 1)))
    refused = {"name": "building", "how": "problem.restricted([1, 1])"}
    with pytest.raises(splitlab.InputError, match="none is repeated"):
        seen(tridiagonal(), splitting=refused)


@pytest.mark.parametrize("shift", [0, 1])
def test_a_matrix_of_the_same_order_inherits_what_holds_for_it(shift):
    how = f"inner.build(2 * problem.matrix + {shift} * sp.identity(12))"
    layout = seen(CHAIN, CHAIN @ MODES[:, 0], splitting={"name": "building", "how": how}, **FACTS)
    assert layout["coordinates"].tolist() == POINTS.tolist() and (layout["null_space"] is None) == (shift == 1)


def test_multigrid_solves_the_blocks_of_a_grid():
    cycles, exact = (splitlab.solve(problem={"name": "poisson", "cells": 33}, solver="cg", plugin_path=PLUGINS,
                                    splitting={"name": "halves", "inner": inner})
                     for inner in ("multigrid", {"name": "inner", "solver": "direct"}))
    assert cycles.converged and exact.converged and cycles.iterations < 2 * exact.iterations


@pytest.mark.parametrize("nested", [
    {"inner": "multigrid"}, {"local": "cg", "inner": "multigrid"}, pytest.param({"local": "petsc"}, marks=needs_petsc),
    pytest.param({"inner": {"name": "petsc", "options": "-pc_type hypre"}}, marks=needs_petsc)])
def test_a_real_block_of_a_complex_problem_is_solved(nested):
    result = splitlab.solve(problem={"name": "helmholtz", "cells": 32}, solver="fgmres", plugin_path=PLUGINS,
                            splitting={"name": "real-part", **nested})
    assert result.converged and result.iterations < 16, result
    shell("splitlab export --problem helmholtz cells=32 --matrix a.mtx --rhs f.mtx")
    exact = np.linalg.solve(mmread("a.mtx").toarray(), mmread("f.mtx").ravel())
    np.testing.assert_allclose(result.y, exact, atol=1e-7 * abs(exact).max())
