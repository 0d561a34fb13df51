"""Checking and solving a problem."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from typing import Literal

from . import _native
from ._errors import Diagnostic, Error, ProblemWarning
from ._progress import Display, Progress
from ._solution import Solution
from ._tables import Table, encode
from ._training import train


def solve(
    path: str | PathLike[str] | None = None,
    *,
    source: str | None = None,
    constants: Mapping[str, float] | None = None,
    files: Mapping[str, Table] | None = None,
    tolerance: float | None = None,
    method: Literal["auto", "network", "cells"] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    device: Literal["cpu", "cuda", "reference"] = "cpu",
    start_from: Solution | None = None,
    out: str | PathLike[str] | None = None,
    resume: bool = False,
    progress: bool | Callable[[Progress], object] = True,
) -> Solution:
    """Solves the problem in a `.pde` file, or in the text `source`.

    Ctrl-C ends training, and the solution so far is returned. A fault raises `Error`, and each
    doubt about the problem or the result is a `ProblemWarning`.

    Args:
        constants: New values for the problem's `const`s.
        files: DataFrames or dicts of arrays, each in place of the data file of that name.
        tolerance: The estimated relative error at which to stop.
        method: In place of the file's `method`.
        time_limit: In seconds, in place of the default amount of work.
        seed: The same seed and number of threads give the same result.
        threads: All cores by default.
        device: What trains the whole network.
        start_from: An earlier solution with the same variables and fields.
        out: A folder for checkpoints and the results. Without one, nothing is written.
        resume: Go on from the checkpoint in `out`.
        progress: Whether to show it, or a function to call with it up to ten times a second.
    """
    if resume and out is None:
        raise ValueError("resume needs the folder `out` that holds the checkpoint")
    if threads is not None and threads < 1:
        raise ValueError("threads must be at least 1")
    problem = _compile(path, source, constants, files, tolerance, method)
    doubts = [Diagnostic(*fields) for fields in problem.warnings()]
    for doubt in doubts:
        warnings.warn(doubt.rendered, ProblemWarning, stacklevel=2)

    options: _native._Options = {
        "seed": seed,
        "threads": threads,
        "time_limit": time_limit,
        "device": device,
        "out": out,
        "resume": resume,
        "start_from": None if start_from is None else start_from._native,
    }
    display = Display()
    watch = progress if callable(progress) else display.show if progress else lambda _: None
    try:
        solution = Solution(train(problem, options, watch))
    finally:
        display.clear()

    # The summary's warnings begin with the compiler's.
    later = solution.summary["warnings"][len(doubts) :]
    if solution.summary["stop"] == "interrupted":
        later = ["training was interrupted, and this is the solution so far", *later]
    for warning in later:
        warnings.warn(warning, ProblemWarning, stacklevel=2)
    return solution


def check(
    path: str | PathLike[str] | None = None,
    *,
    source: str | None = None,
    constants: Mapping[str, float] | None = None,
    files: Mapping[str, Table] | None = None,
) -> list[Diagnostic]:
    """Every error and warning about a problem, without solving it."""
    try:
        problem = _compile(path, source, constants, files, None, None)
    except Error as error:
        if error.diagnostics:
            return error.diagnostics
        raise
    return [Diagnostic(*fields) for fields in problem.warnings()]


def _compile(
    path: str | PathLike[str] | None,
    source: str | None,
    constants: Mapping[str, float] | None,
    files: Mapping[str, Table] | None,
    tolerance: float | None,
    method: str | None,
) -> _native.Problem:
    overrides: _native._Overrides = {
        "constants": [(name, float(value)) for name, value in (constants or {}).items()],
        "tolerance": tolerance,
        "method": method,
        "files": {name: encode(name, table) for name, table in (files or {}).items()},
    }
    if isinstance(path, str) and "\n" in path:
        raise TypeError("the first argument is a file's path; give a problem's text as `source=`")
    if path is not None and source is None:
        return _native.Problem.from_file(path, overrides)
    if path is None and source is not None:
        return _native.Problem.from_source(source, overrides)
    raise TypeError("give either the path of a .pde file or `source=`")
