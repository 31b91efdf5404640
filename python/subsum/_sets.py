"""Sets of attainable sums: found in one call, or grown an item at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from itertools import islice
from typing import TYPE_CHECKING, Any

from . import _native
from ._arguments import Counts, Element, Elements, Modulus, Solver, read_items
from ._certificates import Destination, writing
from ._results import Subset, Value

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

# Sums copied into an array between two chances for Ctrl-C.
_BATCH = 1 << 16
_SHOWN = 8


class _SumSet(Set[Value]):
    """What `Sums` and `Online` share."""

    _set: _native.Sums

    def count(self) -> int:
        """Return how many sums there are. Unlike ``len``, this may pass 2^63."""
        return self._set.count()

    def ranges(self, *, missing: bool = False) -> Iterator[tuple[Value, Value]]:
        """List the sums, or what is missing, as ``(first, last)`` with both ends included."""
        return self._set.ranges(missing)

    def missing(self) -> Iterator[Value]:
        """List what is no sum: in the whole group, or between the least and the greatest sum."""
        return self._set.values(True)

    def to_numpy(self, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """Return the sums in ascending order, one row each in a product group.

        The dtype is by default ``int64`` where that is exact, and ``object`` otherwise.
        """
        import numpy

        width = self._set.width()
        shape = (self.count(),) if width is None else (self.count(), width)
        array = numpy.empty(shape, numpy.int64)
        values = self._set.values(False)
        for start in range(0, len(array), _BATCH):
            packed = values.pack(_BATCH)
            if packed is None:
                array = self._to_objects(numpy.empty(shape, object))
                break
            array[start : start + _BATCH] = numpy.frombuffer(packed, numpy.int64).reshape(
                -1, *shape[1:]
            )
        return array if dtype is None else array.astype(dtype, copy=False)

    def _to_objects(self, array: NDArray[Any]) -> NDArray[Any]:
        values = iter(self)
        for start in range(0, len(array), _BATCH):
            array[start : start + _BATCH] = list(islice(values, _BATCH))
        return array

    def __len__(self) -> int:
        return self._set.count()

    def __bool__(self) -> bool:
        return True

    def __contains__(self, value: object) -> bool:
        return self._set.contains(value)

    def __iter__(self) -> Iterator[Value]:
        return self._set.values(False)

    def __repr__(self) -> str:
        count = self.count()
        shown = f": {', '.join(map(str, self))}" if count <= _SHOWN else ""
        return f"<subsum.{type(self).__name__} with {count} sum{'s' * (count > 1)}{shown}>"

    @classmethod
    def _from_iterable(cls, values: Iterable[Any]) -> frozenset[Any]:
        """Make ``&``, ``|``, ``-`` and ``^`` give plain sets."""
        return frozenset(values)


class Sums(_SumSet):
    """The result of `sums`: a read-only set that iterates in ascending order.

    It always holds 0, for the empty subset. Under a modulus, ``in`` reduces the value first. A
    pickle holds the items rather than the sums, which may be far more, so loading it solves again.
    """

    def __init__(self, found: _native.Sums, items: _native.Items, solver: Solver) -> None:
        self._set, self._items, self._solver = found, items, solver

    def __getstate__(self) -> tuple[Any, ...]:
        return self._items, self._solver

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._items, self._solver = state
        self._set = _native.Sums.of(self._items, self._solver._replace(time_limit=None))


def sums(
    items: Elements,
    *,
    mod: Modulus | None = None,
    counts: Counts | None = None,
    certificate: Destination | None = None,
    engine: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Sums:
    """Find every attainable sum. The arguments are those of `find`.

    >>> list(sums([6, 9, 20], counts=[9, 9, 9]).missing())[:6]
    [1, 2, 3, 4, 5, 7]
    >>> len(sums([3], counts=[10**12], mod=2**61 - 1))
    1000000000001
    """
    snapshot = read_items(items, mod, counts)
    solver = Solver(engine, seed, threads, time_limit, memory_limit)
    if certificate is None:
        return Sums(_native.Sums.of(snapshot, solver), snapshot, solver)
    with writing(certificate) as file:
        return Sums(_native.sums_certified(snapshot, solver, file), snapshot, solver)


class Online(_SumSet):
    """The attainable sums of the items pushed so far: a set like `Sums`, which starts as {0}.

    The arguments are those of `find`, and ``time_limit`` is for each call. Once a limit or Ctrl-C
    has ended a push, the set is incomplete, and every later call raises `LimitReached`.

    >>> online = Online(mod=10)
    >>> online.push(3), online.push(9)
    (True, True)
    >>> list(online.new_sums())
    [2, 9]
    >>> online.subset(2).values
    [3, 9]
    """

    def __init__(
        self,
        *,
        mod: Modulus | None = None,
        engine: str = "auto",
        seed: int = 0,
        threads: int | None = None,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
    ) -> None:
        self._arguments = mod, Solver(engine, seed, threads, time_limit, memory_limit)
        self._set = _native.Sums.online(*self._arguments)

    def push(self, item: Element, count: int = 1) -> bool:
        """Add ``count`` copies of an item, and return whether that made new sums."""
        return self._set.push(item, count)

    def new_sums(self) -> Iterator[Value]:
        """List the sums that the last push made attainable, ascending."""
        return self._set.new_sums()

    def subset(self, target: Element) -> Subset | None:
        """Return a subset with this sum, the empty one included. Its indices count the pushes."""
        return self._set.subset(target)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._arguments, *self._set.history()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._arguments, pushes, useful, zero = state
        self._set = _native.Sums.online(*self._arguments)
        for index in range(pushes):
            self._set.push(*useful.get(index, (zero, 0)))
