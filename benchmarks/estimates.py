#!/usr/bin/env python3
"""Hold each run's estimate of its error against the true error, by default and cut short at 2 s.

    benchmarks/estimates.py --plot docs/figures/estimates.png

It takes every file with a truth in problems/, but for problems/paper. The plot needs Matplotlib.
"""

import argparse
import json
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from release import ROOT, build

RUNS = {"default": [], "cut short at 2 s": ["--time-limit", "2s"]}
# Smaller errors are the rounding of the truth itself, or of its file's eleven digits.
LEAST_FLOOR = 1e-11
FACTOR = 10.0


@dataclass
class Result:
    name: str
    run: str
    method: str
    verdict: str
    # Each is of the worst scored field, and no less than the truth's own error.
    estimate: float
    error: float

    def is_near(self) -> bool:
        return 1 / FACTOR <= self.estimate / self.error <= FACTOR


def floor_of(problem: Path) -> float:
    """The truth's own error, which a header states as "good to 1e-7"."""
    stated = re.search(
        r"^#.* good to (?:about )?([0-9.]+e-[0-9]+)", problem.read_text(), re.MULTILINE
    )
    return float(stated[1]) if stated else LEAST_FLOOR


def solve(pdec: Path, problem: Path, flags: list[str], folder: Path) -> dict[str, Any]:
    command = [str(pdec), "run", str(problem), "--json", "--quiet", "--out", str(folder)]
    return json.loads(subprocess.run(command + flags, capture_output=True, check=True).stdout)


def result_of(problem: Path, run: str, summary: dict[str, Any]) -> Result:
    def worst(key: str) -> float:
        # An error that is not finite is null.
        errors = [summary[key][field] for field in summary["errors_over_variation"]]
        return max(floor_of(problem), *(1.0 if error is None else error for error in errors))

    figures = worst("estimated_errors"), worst("errors_over_variation")
    return Result(problem.stem, run, summary["method"], summary["verdict"], *figures)


def plot(results: list[Result], path: Path) -> None:
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(5.5, 5), layout="constrained")
    ends = [LEAST_FLOOR / 3, 3]
    below, above = [end / FACTOR for end in ends], [end * FACTOR for end in ends]
    axes.fill_between(ends, below, above, color="0.9", label="within a factor of 10")
    for run, marker in zip(RUNS, "ox"):
        for method, colour in [("network", "C0"), ("cells", "C1")]:
            own = [result for result in results if (result.run, result.method) == (run, method)]
            points = [result.error for result in own], [result.estimate for result in own]
            axes.loglog(*points, marker, color=colour, markersize=4, label=f"{method}, {run}")
    axes.set(xlim=ends, ylim=ends, xlabel="true error", ylabel="estimated error")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", type=Path, help="in place of the bundled ones")
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--kept", type=Path, help="default runs that the `problems` command kept")
    parser.add_argument("--jobs", type=int, default=1, help="more than one get a thread each")
    arguments = parser.parse_args()
    pdec, bundled = build(), ROOT / "problems"
    problems = arguments.problems or sorted(
        set(bundled.rglob("*.pde")) - set(bundled.glob("paper/*"))
    )
    problems = [
        path for path in problems if re.search("^(exact|reference)", path.read_text(), re.MULTILINE)
    ]

    def examine(problem: Path, run: str) -> Result:
        if arguments.kept and not RUNS[run]:
            folder = arguments.kept / "_".join(problem.relative_to(bundled).with_suffix("").parts)
            return result_of(problem, run, json.loads((folder / "summary.json").read_text()))
        flags = RUNS[run] + (["--threads", "1"] if arguments.jobs > 1 else [])
        with tempfile.TemporaryDirectory() as scratch:
            return result_of(problem, run, solve(pdec, problem, flags, Path(scratch) / "run"))

    with ThreadPoolExecutor(arguments.jobs) as pool:
        pending = [pool.submit(examine, problem, run) for problem in problems for run in RUNS]
        results = [future.result() for future in pending]
    for result in results:
        if not result.is_near():
            print(
                f"{result.name}, {result.run}: estimated {result.estimate:.1e}, true {result.error:.1e}"
            )
    good = [result.error for result in results if result.verdict == "good"]
    print(f"within a factor of {FACTOR:.0f}: {sum(map(Result.is_near, results))} of {len(results)}")
    print(f"called good: {len(good)}, of which the worst is wrong by {max(good, default=0):.1e}")
    if arguments.plot:
        plot(results, arguments.plot)


if __name__ == "__main__":
    main()
