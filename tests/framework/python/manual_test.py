"""The snippets of docs/your-system.md, in order and in one folder."""

import re

import numpy as np
from conftest import SOURCE, shell, write

import splitlab


def snippets(page, languages):
    return re.findall(rf"^```({languages})\n(.*?)^```", (SOURCE / "docs" / page).read_text(), re.MULTILINE | re.DOTALL)


def test_the_way_from_a_stiffness_matrix_to_a_time_loop():
    names = {}
    for language, code in snippets("your-system.md", "python|sh"):
        shell(code) if language == "sh" else exec(code, names)
    loop, varying, mass, stiffness, f = (names[name] for name in ("loop", "varying", "M", "K", "f"))
    assert loop.metrics["setups"] == 1 and varying.metrics["setups"] + varying.metrics["updates"] == 10
    for result, sizes in ((loop, names["dt"]), (names["best"], names["dt"]), (varying, names["sizes"])):
        change = mass @ np.diff(result.y, prepend=0)
        assert result.y.shape == (len(f), 50)
        np.testing.assert_allclose(change / sizes + stiffness @ result.y, np.tile(f[:, None], 50), atol=1e-4 * f.max())
    np.testing.assert_array_equal(np.load("steps.npy"), loop.y)
    assert np.load("answers.npy").shape == (len(f), 2)


def test_the_example_of_a_file_of_candidates():
    write("candidates.toml", snippets("choosing.md", "toml")[0][1])
    frame = splitlab.recommend(problem={"name": "poisson", "cells": 40}, candidates="candidates.toml")
    assert set(frame.splitting) == {"ssor"} and frame.status[0] == "converged"
