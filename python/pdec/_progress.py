"""Showing training as it goes."""

import sys
from typing import NamedTuple

# A log should not fill up with progress.
SECONDS_BETWEEN_LINES = 5.0
BAR_LENGTH = 12


class Progress(NamedTuple):
    """The state of training after a step. For cells, `loss` is the estimated error squared."""

    stage: str
    step: int
    loss: float
    seconds: float
    fraction: float


class Display:
    """One line that is rewritten in a terminal or a notebook, and plain lines otherwise."""

    def __init__(self) -> None:
        self._stream = sys.stderr
        is_notebook = type(self._stream).__module__.startswith("ipykernel")
        # A notebook shows standard error in red.
        if is_notebook:
            self._stream = sys.stdout
        self._rewrites = is_notebook or (self._stream is not None and self._stream.isatty())
        self._shown: Progress | None = None
        self._width = 0

    def show(self, progress: Progress) -> None:
        stage, step, loss, seconds, fraction = progress
        figures = f"step {step:<6} loss {loss:.2e}  {seconds:.1f} s"
        if self._rewrites:
            bar = "█" * int(BAR_LENGTH * min(fraction, 1)) if fraction > 0 else ""
            self._rewrite(f"{stage:>9} {bar:░<{BAR_LENGTH}} {figures}")
        elif (
            self._shown is None
            or self._shown.stage != stage
            or seconds >= self._shown.seconds + SECONDS_BETWEEN_LINES
        ):
            print(f"{stage:>9} {figures}", file=self._stream, flush=True)
            self._shown = progress

    def clear(self) -> None:
        if self._width:
            self._rewrite("")
            print(end="\r", file=self._stream, flush=True)

    def _rewrite(self, line: str) -> None:
        print(f"\r{line:{self._width}}", end="", file=self._stream, flush=True)
        self._width = len(line)
