"""Solving, evaluating, saving and showing."""

import html
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pdec

ROD = """
const k = 1
domain x in [0, 1]
time t in [0, 0.1]
field T
let flux = -k*T_x
equation T_t = k*T_xx
initial T = sin(pi*x)
boundary T = 0
"""
DISK = """
domain x in [-1, 1], y in [-1, 1]
geometry disk((0, 0), 1)
field u
equation laplacian(u) = -4
boundary u = 0
"""
XS = np.linspace(0, 1, 11)


def decay(t: float | np.ndarray) -> np.ndarray:
    return np.exp(-2 * np.pi**2 * t)


@pytest.fixture(scope="module")
def rod(tmp_path_factory: pytest.TempPathFactory) -> pdec.Solution:
    path = tmp_path_factory.mktemp("rod") / "rod.pde"
    path.write_text(ROD)
    return pdec.solve(path, constants={"k": 2.0}, tolerance=1e-7, method="cells", progress=False)


def test_arrays_broadcast(rod: pdec.Solution) -> None:
    times = np.array([[0.0], [0.05], [0.1]])
    values = rod.evaluate("T", x=XS, t=times)
    assert_allclose(values, decay(times) * np.sin(np.pi * XS), atol=1e-6)
    assert_array_equal(rod.evaluate("T", t=times.T, x=XS[::-2, None]), values.T[::-2])
    assert rod.evaluate("T", x=0.5, t=0).shape == ()
    assert rod.evaluate("T", x=[], t=0).shape == (0,)
    assert values.flags.writeable


def test_expressions_have_the_problems_names(rod: pdec.Solution) -> None:
    flux = -2 * np.pi * decay(0.05) * np.cos(np.pi * XS)
    assert_allclose(rod.evaluate("flux", x=XS, t=0.05), flux, atol=1e-4)
    assert_allclose(rod.evaluate("integral(T)", t=0.05), 2 / np.pi * decay(0.05), atol=1e-6)
    assert_array_equal(rod.evaluate("k"), 2)
    assert_array_equal(rod.evaluate("x", x=XS), XS)
    assert_array_equal(rod.evaluate("k", x=XS), np.full(11, 2))


def test_vectors_and_points_outside_the_region() -> None:
    disk = pdec.solve(source=DISK, tolerance=1e-6, method="cells", progress=False)
    x, y = np.array([0.3, 0.6, 0.9, np.nan]), np.array([-0.2, 0.8, 0.9, 0])
    expected = np.where([True, True, False, False], [-2 * x, -2 * y], np.nan)
    assert_allclose(disk.evaluate("grad(u)", x=x, y=y), expected, atol=1e-4)


def test_the_summary_is_the_commands(rod: pdec.Solution) -> None:
    assert (rod.variables, rod.fields, rod.unknowns) == (["x", "t"], ["T"], {})
    assert (rod.summary["verdict"], rod.summary["method"]) == ("good", "cells")
    assert rod.summary["estimated_errors"]["T"] < 1e-7
    assert repr(rod).startswith("<pdec.Solution for T in x, t: good; expect")


def test_a_saved_solution_keeps_its_constants_and_its_report(rod: pdec.Solution) -> None:
    rod.save("runs/rod")
    files = sorted(Path("runs/rod").rglob("*"))
    loaded = pdec.load("runs/rod")
    loaded.save("runs/rod")
    assert sorted(Path("runs/rod").rglob("*")) == files
    shutil.rmtree("runs")
    loaded.save(Path("copy"))
    for solution in (loaded, pdec.load("copy")):
        assert_array_equal(solution.evaluate("flux", x=XS, t=0), rod.evaluate("flux", x=XS, t=0))
        assert (solution.summary, solution.report) == (rod.summary, rod.report)


def test_saving_never_replaces_a_file_of_the_users(rod: pdec.Solution) -> None:
    Path("report.html").write_text("mine")
    with pytest.raises(pdec.Error, match="report.html"):
        rod.save(".")
    assert Path("report.html").read_text() == "mine"


def test_a_lone_model_still_evaluates(rod: pdec.Solution) -> None:
    rod.save("run")
    shutil.copy("run/model.safetensors", ".")
    lone = pdec.load(".")
    assert (lone.summary, lone._repr_html_()) == ({}, None)
    assert lone.evaluate("T_x", x=0.2, t=0.1) == rod.evaluate("T_x", x=0.2, t=0.1)


def test_a_notebook_shows_the_report_in_a_frame(rod: pdec.Solution) -> None:
    frame = rod._repr_html_()
    assert frame is not None and rod.report is not None and "<img" in rod.report
    assert html.unescape(frame.split('"')[1]) == rod.report


def test_a_fault_is_rendered_and_located() -> None:
    source = ROD.replace("k*T_xx", "kk*T_xx")
    with pytest.raises(pdec.Error, match=r"(?s)`kk` is not declared.*T_t = kk\*T_xx") as raised:
        pdec.solve(source=source)
    (fault,) = raised.value.diagnostics
    assert (fault.severity, fault.code, fault.line, fault.column) == (
        "error",
        "unknown-name",
        7,
        16,
    )
    assert pdec.check(source=source) == [fault] and pdec.check(source=ROD) == []
    assert pickle.loads(pickle.dumps(raised.value)).diagnostics == [fault]


def test_doubts_are_warnings() -> None:
    with pytest.warns(pdec.ProblemWarning, match="spare") as caught:
        pdec.solve(source=f"{ROD}const spare = 1", tolerance=1e-2, method="cells", progress=False)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("expression", "variables", "kind", "message"),
    [
        ("T", {"x": 0.5}, pdec.Error, "depends on `t`"),
        ("T", {"x": 0, "t": 0, "y": 0}, pdec.Error, "no variable `y`"),
        ("U", {"x": 0, "t": 0}, pdec.Error, "`U` is not declared"),
        ("T", {"x": [0, 1], "t": [0, 0, 0]}, ValueError, "broadcast"),
        ("T", {"x": 1j, "t": 0}, TypeError, "x must be real"),
    ],
)
def test_bad_evaluations(
    rod: pdec.Solution, expression: str, variables: dict, kind: type[Exception], message: str
) -> None:
    with pytest.raises(kind, match=message):
        rod.evaluate(expression, **variables)


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        ({"source": None}, TypeError, "either"),
        ({"source": None, "path": ROD}, TypeError, "source="),
        ({"source": None, "path": "absent.pde"}, pdec.Error, "absent.pde"),
        ({"constants": {"kk": 1}}, pdec.Error, "kk"),
        ({"constants": {"k": np.nan}}, pdec.Error, "k"),
        ({"tolerance": 2}, pdec.Error, "between 0 and 1"),
        ({"method": "mesh"}, ValueError, "'cells'"),
        ({"device": "tpu"}, ValueError, "'cpu'"),
        ({"time_limit": -1}, ValueError, "positive"),
        ({"threads": 0}, ValueError, "at least 1"),
        ({"resume": True}, ValueError, "out"),
    ],
)
def test_bad_arguments(arguments: dict, kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        pdec.solve(**{"source": ROD, **arguments})
