"""Reads what pdec writes with NumPy, meshio and Chromium. Usage: other_programs.py PATH_TO_PDEC"""

import csv
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import meshio
import numpy as np
from playwright.sync_api import sync_playwright

TITLE = "</title><script>document.title = 1</script> & <b>温度</b>"
PROBLEM = f"""
problem "{TITLE}"
const k = 1
domain x in [0, 1], y in [0, 2]
field u
let flux = -k*grad(u)
equation laplacian(u) = 0
boundary u = exp(x)*sin(y)
exact u = exp(x)*sin(y)
network {{ hidden = [8, 8] }}
resample {{ every = 50; weights = gp(length = 0.2) }}
ntk {{ at = [50, 100]; points = 50 }}
train {{ adam(steps = 100); levenberg(steps = 40) }}
"""


def check_exports(pdec, folder):
    for extension in ["csv", "npz", "vtk"]:
        pdec("eval", "run", "--grid", "7x5", "--expr", "flux", "--expr", "u_x / max(u, 1)", "--output", f"grid.{extension}")
    pdec("eval", "run", "--at", "grid.csv", "--output", "points.vtk")

    arrays = np.load(folder / "grid.npz")
    x, y = np.meshgrid(np.linspace(0, 1, 7), np.linspace(0, 2, 5), indexing="ij")
    exact = {"x": x, "y": y, "u": np.exp(x) * np.sin(y), "flux[2]": -3 * np.exp(x) * np.cos(y)}
    for name, values in exact.items():
        np.testing.assert_allclose(arrays[name], values, atol=1e-2)
    header, *rows = csv.reader((folder / "grid.csv").read_text().splitlines())
    assert header == list(arrays)
    np.testing.assert_array_equal(np.array(rows, float).T, [arrays[name].ravel() for name in header])

    def columns(order, *names):
        return np.column_stack([arrays[name].ravel(order) if name else np.zeros(35) for name in names])

    grid, points = meshio.read(folder / "grid.vtk"), meshio.read(folder / "points.vtk")
    assert (grid.cells[0].type, len(grid.cells[0]), points.cells[0].type) == ("quad", 24, "vertex")
    np.testing.assert_array_equal(grid.points, columns("F", "x", "y", None))
    np.testing.assert_array_equal(grid.point_data["flux"], columns("F", "flux[1]", "flux[2]", None))
    np.testing.assert_array_equal(points.points, columns("C", "x", "y", None))
    np.testing.assert_array_equal(points.point_data["u"].ravel(), arrays["u"].ravel())

    kept = np.load(folder / "run/solution.npz")
    np.testing.assert_allclose(kept["u"], np.exp(kept["x"]) * np.sin(kept["y"]), atol=1e-3)


def check_page(folder):
    alone = Path(shutil.copy(folder / "run/report.html", folder)).as_uri()
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        requests, messages = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: messages.append(message.text))
        page.goto(alone)
        assert page.title() == page.inner_text("h1") == TITLE
        assert ([url for url in requests if not url.startswith("data:")], messages) == ([alone], [])
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == len(list(folder.glob("run/plots/*.svg"))) == 9 and min(widths) > 200, widths
        for width in [375, 1280]:
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def main():
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def pdec(*arguments):
            subprocess.run([program, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)

        (folder / "plate.pde").write_text(PROBLEM, encoding="utf-8")
        pdec("run", "plate.pde", "--set", "k=3", "--out", "run", "--quiet")
        check_exports(pdec, folder)
        check_page(folder)
    print("ok")


if __name__ == "__main__":
    main()
