#!/usr/bin/env python3
"""Count what one Adam step asks of a GPU at the paper's settings, and print a Markdown table.

    tests/cuda/stand_in/run benchmarks/cuda_counts.py

The stand-in only counts here, so this needs no GPU and says nothing about speed.
"""
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from release import ROOT, build

PROBLEMS = ["burgers", "allen_cahn", "helmholtz"]
PER_STEP = ["launches", "products", "fills", "uploaded_bytes", "downloaded_bytes"]


def counts(pdec: Path, problem: str, steps: int) -> dict[str, int]:
    text = (ROOT / f"problems/paper/{problem}.pde").read_text()
    text = re.sub(r"^ *(lbfgs|reference|ntk).*$", "", text, flags=re.MULTILINE)
    text = re.sub(r"adam\(steps = \w+", f"retries = 0; adam(steps = {steps}", text)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "problem.pde").write_text(text)
        subprocess.run(
            [pdec.resolve(), "run", "problem.pde", "--device", "cuda", "--quiet"],
            cwd=folder,
            env=os.environ | {"STAND_IN_DRY": "1", "STAND_IN_REPORT": "counts.json"},
            check=True,
            capture_output=True,
        )
        return json.loads((Path(folder) / "counts.json").read_text())


def main() -> None:
    pdec = build("--features", "cuda")
    print("| problem | " + " | ".join(PER_STEP) + " | peak MiB | kernels |\n|" + " --- |" * 8)
    for problem in PROBLEMS:
        fewer, more = (counts(pdec, problem, steps) for steps in (2, 3))
        row = [more[name] - fewer[name] for name in PER_STEP]
        row += [round(more["peak_bytes"] / 2**20), more["compilations"]]
        print(f"| {problem} | " + " | ".join(f"{count:,}" for count in row) + " |", flush=True)


if __name__ == "__main__":
    main()
