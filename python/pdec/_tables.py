"""Tables in memory, as the bytes of a file, so that they follow every rule of the one reader."""

import csv
import datetime
import io
import zipfile
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Frame(Protocol):
    """A DataFrame of pandas, Polars or the like."""

    @property
    def columns(self) -> Any: ...  # noqa: ANN401
    def __getitem__(self, name: Any, /) -> Any: ...  # noqa: ANN401


Table = Frame | Mapping[str, ArrayLike]


def encode(name: str, table: Table) -> bytes:
    """Numbers go as `.npz`, which may hold grids. With any dates or text, columns go as CSV."""
    arrays = _arrays(name, table)
    if all(array.dtype.kind in "biufc" for array in arrays.values()):
        return _as_npz(arrays)
    if len({array.shape for array in arrays.values()}) > 1 or any(
        array.ndim != 1 for array in arrays.values()
    ):
        raise ValueError(f"files[{name!r}] has dates or text, so it must be columns of one length")
    return _as_csv(arrays)


def _arrays(name: str, table: Table) -> dict[str, NDArray[Any]]:
    if isinstance(table, Mapping):
        named = list(table.items())
    elif hasattr(table, "columns"):
        named = [(column, table[column]) for column in table.columns]
        # pandas often has the time as the index.
        index: Any = getattr(table, "index", None)
        levels = [level for level in getattr(index, "names", []) if level is not None]
        named += [
            (level, index.get_level_values(level)) for level in levels if level not in table.columns
        ]
    else:
        kind = type(table).__name__
        raise TypeError(f"files[{name!r}] must be a DataFrame or a dict of arrays, not {kind}")
    arrays = {str(column): _array(values) for column, values in named}
    if not arrays or len(arrays) < len(named):
        raise ValueError(f"files[{name!r}] needs columns, each with a name of its own")
    return arrays


def _array(values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind == "m":
        array = np.asarray(array / np.timedelta64(1, "s"))
    if array.dtype.kind in "biuf":
        array = array.astype(np.float64)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, array)
    return array


def _as_npz(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    # `numpy.savez` takes the names as keywords, and has keywords of its own.
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    return content.getvalue()


def _as_csv(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    content = io.StringIO()
    writer = csv.writer(content)
    # The reader skips a row that begins like a comment, so each begins with its number.
    writer.writerow(["(row)", *arrays])
    for number, row in enumerate(zip(*arrays.values(), strict=True)):
        writer.writerow([number, *map(_cell, row)])
    return content.getvalue().encode()


def _cell(value: object) -> str:
    text = value.isoformat() if isinstance(value, datetime.date) else str(value)
    return "" if text in ("NaT", "<NA>") else " ".join(text.split())
