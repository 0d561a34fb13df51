from os import PathLike
from typing import TypeAlias, TypedDict, final

__all__ = ["VERSION", "Control", "Problem", "Solution", "command_line"]

VERSION: str

_Path: TypeAlias = str | PathLike[str]
_Diagnostic: TypeAlias = tuple[str, str, str, str | None, str, int | None, int | None, str]

class _Overrides(TypedDict):
    constants: list[tuple[str, float]]
    tolerance: float | None
    method: str | None
    files: dict[str, bytes]

class _Options(TypedDict):
    seed: int
    threads: int | None
    time_limit: float | None
    device: str
    out: _Path | None
    resume: bool
    start_from: Solution | None

@final
class Control:
    def stop(self) -> None: ...
    def take_progress(self) -> tuple[str, int, float, float, float] | None: ...

@final
class Problem:
    @staticmethod
    def from_file(path: _Path, overrides: _Overrides) -> Problem: ...
    @staticmethod
    def from_source(text: str, overrides: _Overrides) -> Problem: ...
    def warnings(self) -> list[_Diagnostic]: ...
    def train(self, options: _Options, control: Control) -> Solution: ...

@final
class Solution:
    @staticmethod
    def load(folder: _Path) -> Solution: ...
    def save(self, folder: _Path) -> None: ...
    def variables(self) -> list[str]: ...
    def fields(self) -> list[str]: ...
    def unknowns(self) -> list[tuple[str, float]]: ...
    def summary(self) -> str | None: ...
    def report(self) -> str | None: ...
    def evaluate(
        self, expression: str, columns: list[tuple[str, bytes]]
    ) -> tuple[list[bytearray], list[bytearray]]: ...

def command_line(arguments: list[str]) -> int: ...
