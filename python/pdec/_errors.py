"""Faults and doubts."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Diagnostic(NamedTuple):
    """An error or a warning about a problem's text. It prints as the `pdec` command shows it."""

    severity: str
    code: str
    message: str
    hint: str | None
    file: str
    line: int | None
    column: int | None
    rendered: str

    def __str__(self) -> str:
        return self.rendered


class Error(Exception):
    """A problem could not be compiled, solved, loaded or evaluated.

    `diagnostics` is empty unless the fault is in the problem's text or in an expression.
    """

    __module__ = "pdec"

    def __init__(self, message: str, diagnostics: Iterable[tuple[Any, ...]] = ()) -> None:
        super().__init__(message)
        self.diagnostics = [Diagnostic(*fields) for fields in diagnostics]


class ProblemWarning(UserWarning):
    """A doubt about a problem, or a reason not to trust its solution."""

    __module__ = "pdec"
