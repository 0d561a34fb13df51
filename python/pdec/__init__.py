"""Solves partial differential equations with physics-informed networks.

>>> solution = pdec.solve("rod.pde", constants={"k": 2.0}, tolerance=1e-6)
>>> solution.evaluate("T", x=xs, t=0.5)
"""

from ._errors import Diagnostic, Error, ProblemWarning
from ._native import VERSION
from ._progress import Progress
from ._solution import Solution, load
from ._solve import check, solve

__version__ = VERSION
__all__ = [
    "Diagnostic",
    "Error",
    "ProblemWarning",
    "Progress",
    "Solution",
    "check",
    "load",
    "solve",
]
