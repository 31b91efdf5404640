"""Arguments on their way to the native module, which checks their values."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, SupportsFloat, SupportsIndex, TypeAlias

from . import _native

Number: TypeAlias = SupportsIndex | Decimal | str | SupportsFloat
Element: TypeAlias = Number | Sequence[Number]
Elements: TypeAlias = Iterable[Element] | Mapping[Any, Element]
Counts: TypeAlias = Iterable[Number] | Mapping[Any, Number]
Modulus: TypeAlias = SupportsIndex | Sequence[SupportsIndex]
Size: TypeAlias = int | tuple[int | None, int | None] | range
# Python objects, or an array's bytes, dtype and numbers to a row.
Column: TypeAlias = list[Any] | tuple[bytes, str, int]


class Question(NamedTuple):
    """What is asked of a subset."""

    target: Element | None
    tolerance: Number | None
    closest: str | None
    size: Size | None
    fewest: bool
    unbounded: bool
    allow_empty: bool
    shard: tuple[int, int] | None = None


class Solver(NamedTuple):
    """How to solve. ``stop`` is asked now and then whether to give up."""

    engine: str
    seed: int
    threads: int | None
    time_limit: float | None
    memory_limit: int | str | None
    stop: Callable[[], bool] | None = None


def read_items(items: Elements, mod: Modulus | None, counts: Counts | None) -> _native.Items:
    """Take a snapshot of the items, with their counts and labels."""
    values, labels = _column("item", items, mod)
    if counts is None:
        return _native.Items(values, mod, None, labels)
    copies, count_labels = _column("count", counts, None)
    if labels is not None and count_labels is not None and list(labels) != list(count_labels):
        raise ValueError("items and counts must have the same labels, in the same order")
    return _native.Items(values, mod, copies, labels)


def _column(what: str, source: Any, mod: Modulus | None) -> tuple[Column, Any]:
    """Return the values in ``source``, and their labels if it has any."""
    if type(source) in (list, tuple):
        return list(source), None
    # Whoever holds an array has imported NumPy already, so neither library is imported here.
    numpy, pandas = sys.modules.get("numpy"), sys.modules.get("pandas")
    if pandas and isinstance(source, pandas.Series):
        return _array(what, source.to_numpy(), mod), source.index
    if pandas and isinstance(source, pandas.DataFrame):
        # A common dtype for unlike columns could round large integers.
        dtype = object if len(set(source.dtypes)) > 1 else None
        return _array(what, source.to_numpy(dtype), mod), source.index
    if numpy and isinstance(source, numpy.ndarray):
        return _array(what, source, mod), None
    if isinstance(source, Mapping):
        return list(source.values()), list(source)
    if isinstance(source, str | bytes | bytearray) or not isinstance(source, Iterable):
        raise TypeError(f"{what}s: expected a collection of numbers, not {type(source).__name__}")
    return list(source), None


def _array(what: str, array: Any, mod: Any) -> Column:
    numpy = sys.modules["numpy"]
    row = numpy.shape(mod)
    if array.ndim == 1 and array.dtype.kind in "OUT" and not hasattr(array, "mask"):
        return list(array.tolist())
    if array.ndim == 0 or array.shape[1:] != row:
        wanted = f"rows of {row[0]} coordinates" if row else "a single column"
        raise ValueError(f"{what}s: expected {wanted}, not the shape {array.shape}")
    if hasattr(array, "mask") and array.mask.any():
        raise ValueError(f"the {what} at position {array.mask.nonzero()[0][0]}: it is masked")
    array, kind = numpy.asarray(array), array.dtype.kind
    if kind in "OUT":
        return list(array.tolist())
    if kind not in "biuf":
        raise TypeError(f"{what}s: expected numbers, not the dtype {array.dtype}")
    if kind == "f" and array.itemsize == 2 and mod is None:
        # Widening would add digits that the caller never saw. There are few distinct values.
        distinct, places = numpy.unique(array, return_inverse=True)
        array = distinct.astype(str).astype("float64")[places]
    wide = {"u": "uint64", "f": "float32" if array.itemsize == 4 else "float64"}.get(kind, "int64")
    return array.astype(wide, copy=False).tobytes(), wide, row[0] if row else 1
