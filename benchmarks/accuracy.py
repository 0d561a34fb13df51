#!/usr/bin/env python3
"""Solve problems from several seeds, one run at a time, and print a Markdown table of the medians.

    benchmarks/accuracy.py problems/*.pde --seeds 5
"""
import argparse
import json
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from release import build


def solve(pdec: Path, problem: Path, settings: str, flags: list[str]) -> dict[str, Any]:
    """Runs a copy of the problem, beside its data files, with the settings added."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(problem.parent, Path(scratch) / "problems") / problem.name
        copy.write_text(f"{problem.read_text()}\n{settings}\n")
        command = [str(pdec), "run", str(copy), "--json", "--quiet", "--out", f"{scratch}/run"]
        result = subprocess.run(command + flags, check=True, stdout=subprocess.PIPE)
        return json.loads(result.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=1, help="how many, counting from 0")
    parser.add_argument("--settings", default="", help="text to add to each file")
    arguments, flags = parser.parse_known_args()
    pdec = build()
    print("| problem | relative L2 | worst seed | largest error | seconds | warned |")
    print("|" + " --- |" * 6)
    for problem in arguments.problems:
        runs = [
            solve(pdec, problem, arguments.settings, [*flags, "--seed", str(seed)])
            for seed in range(arguments.seeds)
        ]
        # A system counts as its worst field.
        errors = [max(run["errors"].values()) for run in runs]
        largest = statistics.median(max(run["largest_errors"].values()) for run in runs)
        seconds = statistics.median(run["seconds"] for run in runs)
        warned = sum(bool(run["warnings"]) for run in runs)
        figures = f"{statistics.median(errors):.1e} | {max(errors):.1e} | {largest:.1e}"
        print(f"| {problem.stem} | {figures} | {seconds:.0f} | {warned} |", flush=True)


if __name__ == "__main__":
    main()
