"""Tables in memory in place of data files."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pdec

FIT = """
unknown k = 0.5
time t in [0, 10]
field y
equation y' = -k*y
initial y = 1
data y from "measured.csv"
"""
TIMES = np.arange(11.0)
VALUES = np.exp(-0.3 * TIMES)
GAP = TIMES == 4
SPOILT = np.where(GAP, 99, VALUES)


def rate(table: object) -> float:
    files: dict = {"measured.csv": table}
    return pdec.solve(source=FIT, files=files, method="cells", progress=False).unknowns["k"]


@pytest.mark.parametrize(
    "table",
    [
        {"t": TIMES, "y": VALUES},
        {"t": range(11), "y": list(VALUES), "file": [0] * 11},
        {"t": TIMES, "y": np.ma.array(SPOILT, mask=GAP)},
        {"t": TIMES, "y": [None if gap else value for gap, value in zip(GAP, VALUES, strict=True)]},
        pd.DataFrame({"Time (s)": TIMES, "y (mol/l)": VALUES}),
        pd.DataFrame({"y": VALUES}, index=pd.Index(TIMES, name="t")),
        pd.DataFrame({"note": ['#1, "a"\nb'] * 11, "t": TIMES, "y": VALUES}),
        pd.DataFrame({"t": TIMES, "y": pd.Series(SPOILT, dtype="Float64").mask(GAP)}),
        pd.DataFrame({"t": pd.to_timedelta(TIMES, unit="s"), "y": VALUES}),
    ],
)
def test_a_table_stands_in_for_the_file(table: object) -> None:
    Path("measured.csv").write_text("t,y\n1,0.1\n2,0.01\n")
    assert rate(table) == pytest.approx(0.3, abs=1e-8)


@pytest.mark.parametrize("zone", [None, "UTC"])
def test_dates_are_seconds_since_the_first(zone: str | None) -> None:
    times = pd.date_range("2024-03-01", periods=11, freq="s", tz=zone)
    with pytest.warns(pdec.ProblemWarning, match="seconds since"):
        assert rate(pd.DataFrame({"t": times, "y": VALUES})) == pytest.approx(0.3, abs=1e-8)


def test_a_grid_serves_a_table_and_outlives_it() -> None:
    source = """
        domain x in [0, 1], y in [0, 1]
        table f(x, y) from "f.npz"
        field u
        equation laplacian(u) = 0
        boundary u = f(x, y)
    """
    x, y = np.linspace(0, 1, 5), np.linspace(0, 1, 7)
    files = {"f.npz": {"x": x, "y": y, "f": x[:, None] + 2 * y}}
    pdec.solve(source=source, files=files, tolerance=1e-6, progress=False).save("run")
    assert_allclose(pdec.load("run").evaluate("(u, f(x, y))", x=0.3, y=0.6), 1.5, atol=1e-5)


@pytest.mark.parametrize(
    ("table", "kind", "message"),
    [
        ({"t": TIMES, "z": VALUES}, pdec.Error, "named `y`"),
        ({"t": TIMES, "y": VALUES[1:]}, pdec.Error, "measured.csv"),
        ({"t": TIMES, "y": ["high"] * 11}, pdec.Error, "`high`"),
        ({"t": TIMES, "y": ["high"] * 10}, ValueError, "one length"),
        (pd.DataFrame([[1, 2, 3]], columns=["t", "y", "y"]), ValueError, "name of its own"),
        (VALUES, TypeError, "DataFrame or a dict"),
    ],
)
def test_bad_tables(table: object, kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        rate(table)


def test_a_misspelt_name_does_not_leave_the_file_in_use() -> None:
    Path("measured.csv").write_text("t,y\n1,0.1\n2,0.01\n")
    with pytest.raises(pdec.Error, match="reads no such file"):
        pdec.solve(source=FIT, files={"measure.csv": {"t": TIMES, "y": VALUES}})
