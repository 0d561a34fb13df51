#!/usr/bin/env python3
"""Time pdec's training step and hand-tuned JAX's back to back, and print a Markdown table.

    pip install jax optax
    benchmarks/speed.py
"""
import json
import statistics
import subprocess
import sys

from release import ROOT, build

PROBLEMS = ["burgers", "helmholtz", "allen_cahn"]
ROUNDS = 3


def output(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    pdec = build()
    print("| problem | pdec, ms | JAX, ms | ratio | range of the ratio |\n|" + " --- |" * 5)
    for problem in PROBLEMS:
        ours: list[float] = []
        theirs: list[float] = []
        # Taking turns keeps a change in the machine's load from favouring either.
        for _ in range(ROUNDS):
            timing = output(pdec, "bench", ROOT / f"problems/paper/{problem}.pde", "--json")
            ours.append(json.loads(timing)["ms_per_step"])
            peer = ROOT / "benchmarks/peer_step_time.py"
            theirs.append(float(output(sys.executable, peer, problem, "jax-taylor")))
        ratios = [b / a for a, b in zip(ours, theirs)]
        medians = " | ".join(f"{statistics.median(row):.1f}" for row in (ours, theirs, ratios))
        print(f"| {problem} | {medians} | {min(ratios):.1f} to {max(ratios):.1f} |", flush=True)


if __name__ == "__main__":
    main()
