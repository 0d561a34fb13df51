"""The forms of the language that change what `evaluate` takes or gives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pdec

XS = np.linspace(0, 1, 5)
WAVE = """
domain x in [0, 1]
complex field u
equation u_xx + k^2*u = 0
boundary u = 1 at x = 0
boundary u_x = 1i*k*u at x = 1
"""


def test_a_parameter_is_a_variable_and_numbers_are_in_the_summary() -> None:
    source = """
        parameter k in [1, 2]
        time t in [0, 1]
        field y
        equation y' = -k*y
        initial y = 1
        output last = y(k = 2, t = 1)
    """
    family = pdec.solve(source=source, tolerance=1e-5, progress=False)
    k = np.array([[1.2], [1.9]])
    assert_allclose(family.evaluate("y", k=k, t=XS), np.exp(-k * XS), atol=1e-4)
    assert_allclose(family.evaluate("diff(y, k)", k=k, t=1), -np.exp(-k), atol=1e-3)
    assert family.summary["outputs"] == {"last": pytest.approx(np.exp(-2), abs=1e-4)}


def test_a_complex_expression_gives_a_complex_array() -> None:
    wave = pdec.solve(source=f"const k = 3{WAVE}", tolerance=1e-7, progress=False)
    exact = np.exp(3j * XS)
    assert_allclose(wave.evaluate("u", x=XS), exact, atol=1e-5)
    assert_allclose(wave.evaluate("(u, u_x)", x=XS), [exact, 3j * exact], atol=1e-5)
    for expression, values in [("im(u)", exact.imag), ("abs(u)", 1)]:
        assert wave.evaluate(expression, x=XS).dtype == np.float64
        assert_allclose(wave.evaluate(expression, x=XS), values, atol=1e-5)


def test_complex_measurements_in_memory() -> None:
    source = f'unknown k = 2.5{WAVE}data u from "u.npz"'
    files = {"u.npz": {"x": XS, "u": np.exp(3j * XS)}}
    fit = pdec.solve(source=source, files=files, tolerance=1e-5, progress=False)
    assert fit.unknowns["k"] == pytest.approx(3, abs=1e-3)


def test_a_moving_end_bounds_the_values() -> None:
    source = """
        domain x in [1 - t, 2]
        time t in [0, 1]
        field u
        equation u_t = u_xx
        initial u = x
        boundary u = x
    """
    rod = pdec.solve(source=source, tolerance=1e-5, progress=False)
    assert_allclose(rod.evaluate("u", x=[0.2, 0.5, 2], t=0.5), [np.nan, 0.5, 2], atol=1e-4)
    assert_allclose(rod.evaluate("integral(u)", t=0.5), 1.875, atol=1e-4)
