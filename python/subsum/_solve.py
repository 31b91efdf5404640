"""Questions about a target: find one subset, list them all, or count them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, overload

from . import _native
from ._arguments import (
    Counts,
    Element,
    Elements,
    Modulus,
    Number,
    Question,
    Size,
    Solver,
    read_items,
)
from ._certificates import Destination, find_certified
from ._results import Subset, Value

if TYPE_CHECKING:
    from concurrent.futures import Executor


def find(
    items: Elements,
    target: Element,
    *,
    mod: Modulus | None = None,
    tolerance: Number | None = None,
    closest: Literal["any", "below", "above"] | None = None,
    size: Size | None = None,
    fewest: bool = False,
    unbounded: bool = False,
    allow_empty: bool = False,
    counts: Counts | None = None,
    certificate: Destination | None = None,
    shard: tuple[int, int] | None = None,
    executor: Executor | None = None,
    shards: int | None = None,
    engine: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Subset | None:
    """Find items that add up to ``target``. ``None`` is a proof that there are none.

    Args:
        items: Ints, Decimals, strs or floats, in any iterable, a NumPy array, a pandas Series or
            a mapping. With several moduli, each item is a sequence of ints.
        target: The sum to reach, given like an item.
        mod: Take sums modulo this int, or each coordinate modulo its own.
        tolerance: Accept any sum at most this far from the target.
        closest: Take the attainable sum nearest to the target, on this side.
        size: How many items to take: an int, ``(least, most)`` with both ends included and
            ``None`` for an open one, or a range.
        fewest: Take as few items as possible.
        unbounded: Let each item be taken any number of times.
        allow_empty: Let the empty subset be the answer.
        counts: How many copies there are of each item.
        certificate: A path or a binary file to write a proof of the answer to.
        shard: ``(i, n)`` searches only part i of n, counted from 0, with the halves engine.
        executor: Runs all the shards, until one finds a match.
        shards: How many shards ``executor`` is given. By default it grows with the items.
        engine: Force an algorithm.
        seed: Seeds the engines that draw random numbers.
        threads: Use at most this many. By default one for each core, or one for each shard.
        time_limit: Give up after this many seconds.
        memory_limit: Bytes, or a size such as ``"2G"``. By default 3/4 of the machine's.

    Raises:
        LimitReached: The answer is unknown. The exception carries the best subset so far.
        ValueError: An item or an option is out of range. The message names it.

    >>> find([0.1, 0.2, 0.7], 0.3).values
    [Decimal('0.1'), Decimal('0.2')]
    """
    snapshot = read_items(items, mod, counts)
    question = Question(target, tolerance, closest, size, fewest, unbounded, allow_empty, shard)
    solver = Solver(engine, seed, threads, time_limit, memory_limit)
    if executor is not None:
        if certificate is not None or shard is not None:
            raise ValueError("executor cannot be combined with certificate or shard")
        # Imported here because concurrent.futures would double the command's start-up time.
        from ._shards import find_across

        return find_across(executor, shards, snapshot, question, solver)
    if shards is not None:
        raise ValueError("shards needs an executor; to search one part, give shard=(i, n)")
    if certificate is not None:
        return find_certified(snapshot, question, solver, certificate)
    return _native.find(snapshot, question, solver)


def find_all(
    items: Elements,
    target: Element,
    *,
    mod: Modulus | None = None,
    tolerance: Number | None = None,
    closest: Literal["any", "below", "above"] | None = None,
    size: Size | None = None,
    fewest: bool = False,
    unbounded: bool = False,
    allow_empty: bool = False,
    counts: Counts | None = None,
    limit: int | None = None,
    engine: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> Iterator[Subset]:
    """List the matches lazily, each once, fewest items first, and at most ``limit`` of them.

    The other arguments are those of `find`. ``time_limit`` runs from this call to the last match.

    >>> [subset.values for subset in find_all([1, 2, 3], 3)]
    [[3], [1, 2]]
    """
    return _native.Matches(
        read_items(items, mod, counts),
        Question(target, tolerance, closest, size, fewest, unbounded, allow_empty),
        Solver(engine, seed, threads, time_limit, memory_limit),
        limit,
    )


@overload
def count(
    items: Elements,
    target: None = None,
    *,
    mod: Modulus | None = ...,
    tolerance: None = ...,
    size: Size | None = ...,
    unbounded: bool = ...,
    allow_empty: bool = ...,
    counts: Counts | None = ...,
    engine: str = ...,
    seed: int = ...,
    threads: int | None = ...,
    time_limit: float | None = ...,
    memory_limit: int | str | None = ...,
) -> dict[Value, int]: ...
@overload
def count(
    items: Elements,
    target: Element,
    *,
    mod: Modulus | None = ...,
    tolerance: Number | None = ...,
    size: Size | None = ...,
    unbounded: bool = ...,
    allow_empty: bool = ...,
    counts: Counts | None = ...,
    engine: str = ...,
    seed: int = ...,
    threads: int | None = ...,
    time_limit: float | None = ...,
    memory_limit: int | str | None = ...,
) -> int: ...
def count(
    items: Elements,
    target: Element | None = None,
    *,
    mod: Modulus | None = None,
    tolerance: Number | None = None,
    size: Size | None = None,
    unbounded: bool = False,
    allow_empty: bool = False,
    counts: Counts | None = None,
    engine: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
) -> int | dict[Value, int]:
    """Count the subsets that reach ``target``, exactly. Copies of an item count as different.

    Without a target, return a dict of the count for every residue, or for every ordinary sum
    that some subset has. The other arguments are those of `find`.

    >>> count(range(1, 101), 2525)
    1731024005948725016633786324
    >>> count([1, 2, 3], mod=3)
    {0: 3, 1: 2, 2: 2}
    """
    run = _native.count_each if target is None else _native.count
    return run(
        read_items(items, mod, counts),
        Question(target, tolerance, None, size, False, unbounded, allow_empty),
        Solver(engine, seed, threads, time_limit, memory_limit),
    )
