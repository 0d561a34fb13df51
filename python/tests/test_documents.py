"""The example notebook and the manual's code run as they are."""

import re
from pathlib import Path

import nbclient
import nbformat

PACKAGE = Path(__file__).resolve().parents[1]


def test_the_notebook_finds_the_diffusivity_and_draws_it() -> None:
    notebook = nbformat.read(PACKAGE / "examples" / "fit_a_diffusivity.ipynb", as_version=4)
    check = "assert abs(alpha - true_alpha) < 4 * error < 0.1 * true_alpha, (alpha, error)"
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 2
    assert any(data.get("text/html", "").startswith("<iframe") for data in shown)
    assert [output for output in outputs if output.get("name") == "stderr"] == []


def test_the_manuals_code() -> None:
    page = (PACKAGE.parent / "docs" / "python.md").read_text(encoding="utf-8")
    names: dict = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)  # noqa: S102
    assert names["T"].shape == (3, 101) and abs(names["fit"].unknowns["k"] - 0.3) < 0.01
