"""A solved problem."""

import html
import json
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

REPORT_HEIGHT = 720


class Solution:
    """Fields that can be evaluated anywhere. `solve` and `load` make one."""

    __module__ = "pdec"

    def __init__(self, native: _native.Solution) -> None:
        self._native = native

    @property
    def variables(self) -> list[str]:
        """The names that `evaluate` takes."""
        return self._native.variables()

    @property
    def fields(self) -> list[str]:
        return self._native.fields()

    @property
    def unknowns(self) -> dict[str, float]:
        """The value found for each `unknown`."""
        return dict(self._native.unknowns())

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `pdec run --json` prints. It is empty if loaded from a folder without a summary."""
        summary: dict[str, Any] = json.loads(self._native.summary() or "{}")
        return summary

    @cached_property
    def report(self) -> str | None:
        """The report as one page of HTML. It is None if loaded from a folder without one."""
        return self._native.report()

    def evaluate(self, expression: str, /, **variables: ArrayLike) -> NDArray[Any]:
        """An expression such as `T`, `-k*T_x` or `integral(T)`, at the given values of variables.

        They broadcast, and the result has their shape. A vector's components lie along a further,
        first axis. Points outside the region give NaN.
        """
        arrays = np.broadcast_arrays(*(_real(*item) for item in variables.items()))
        columns = [(name, array.tobytes()) for name, array in zip(variables, arrays, strict=True)]
        real, imaginary = self._native.evaluate(expression, columns)
        shape = arrays[0].shape if arrays else ()

        def joined(parts: list[bytearray]) -> NDArray[Any]:
            stacked = np.stack([np.frombuffer(part) for part in parts])
            return stacked.reshape(shape if len(parts) == 1 else (len(parts), *shape))

        return np.asarray(joined(real) + 1j * joined(imaginary)) if imaginary else joined(real)

    def save(self, folder: str | PathLike[str]) -> None:
        """Writes a run folder, which `load` and the `pdec` command read."""
        self._native.save(folder)

    def __repr__(self) -> str:
        what = f"pdec.Solution for {', '.join(self.fields)} in {', '.join(self.variables)}"
        if "verdict" not in self.summary:
            return f"<{what}>"
        return f"<{what}: {self.summary['verdict']}; {self.summary['explanation']}>"

    def _repr_html_(self) -> str | None:
        # In a frame, the page's styles and scripts stay apart from the notebook's.
        return self.report and (
            f'<iframe srcdoc="{html.escape(self.report)}" sandbox="allow-scripts" title="Report"'
            f' style="width: 100%; height: {REPORT_HEIGHT}px; border: 0"></iframe>'
        )


def _real(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = np.asarray(values)
    # NumPy would turn dates into nanoseconds, and drop imaginary parts.
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be real numbers, not {array.dtype}")
    return array.astype(np.float64)


def load(folder: str | PathLike[str]) -> Solution:
    """Reads a run folder that `Solution.save` or `pdec run` wrote."""
    return Solution(_native.Solution.load(folder))
