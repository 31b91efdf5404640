"""The cost of calling subsum from Python: on ten small items, and on a million in an array.

Run it with an interpreter that has NumPy and a release build: `pip install . numpy`.
"""

import argparse
import json
import random
import sys
import timeit
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import harness
import numpy

import subsum

SMALL_CALL_TARGET_SECONDS = 20e-6
MODULUS = 16_777_213


def best_seconds(call: Callable[[], object], number: int) -> float:
    return min(timeit.repeat(call, number=number, repeat=9)) / number


def small_calls(instances: int) -> None:
    """Each figure is the mean over random instances, half of which have a planted match."""
    draw = random.Random(0)
    lists = [[draw.randint(1, 100) for _ in range(10)] for _ in range(instances)]
    targets = [
        sum(draw.sample(items, 4)) if index % 2 else draw.randint(1, sum(items))
        for index, items in enumerate(lists)
    ]
    ints = list(zip(lists, targets, strict=True))

    def converted(convert: Callable[[int], object]) -> list[tuple[Any, Any]]:
        return [([convert(item) for item in items], convert(target)) for items, target in ints]

    rows: list[tuple[str, Callable[[Any, Any], object], list[tuple[Any, Any]]]] = [
        ("find, ints", subsum.find, ints),
        ("find, floats", subsum.find, converted(lambda cents: cents / 100)),
        ("find, Decimals", subsum.find, converted(lambda cents: Decimal(cents) / 100)),
        ("find, array", subsum.find, [(numpy.array(items), target) for items, target in ints]),
        ("find, closest", lambda items, target: subsum.find(items, target, closest="any"), ints),
        ("find, fewest", lambda items, target: subsum.find(items, target, fewest=True), ints),
        ("find, mod 97", lambda items, target: subsum.find(items, target, mod=97), ints),
        ("count", subsum.count, ints),
        ("sums", lambda items, _: subsum.sums(items), ints),
        ("sums, mod 97", lambda items, _: subsum.sums(items, mod=97), ints),
    ]
    harness.print_header("Ten items", "One call", "Under 20 µs")
    for name, function, cases in rows:

        def each_case(function: Any = function, cases: Any = cases) -> None:
            for items, target in cases:
                function(items, target)

        seconds = best_seconds(each_case, 5) / instances
        verdict = "yes" if seconds < SMALL_CALL_TARGET_SECONDS else "no"
        harness.print_row(name, f"{seconds * 1e6:.1f} µs", verdict)


def compare(name: str, array: Any, arguments: list[str], call: Callable[[], object]) -> None:
    """Time `call`, which gives a sum or a count, beside the whole command on the same items."""
    with harness.list_file(array.tolist()) as path:
        command = harness.finished(harness.run([harness.subsum(), *arguments, path, "--json"]))
    printed = json.loads(command.stdout)
    if Decimal(printed.get("sum") or printed["count"]) != call():
        sys.exit(f"{name}: Python and the command line disagree")
    seconds = best_seconds(call, 1)
    times = map(harness.duration, (seconds, command.seconds))
    harness.print_row(name, *times, f"{seconds / command.seconds:.2f}")


def large_calls(length: int) -> None:
    draw = numpy.random.default_rng(0)
    cents, residues = draw.integers(1, 10**6, length), draw.integers(0, MODULUS, length)
    half = int(cents.sum()) // 2

    def compare_find(name: str, array: Any, target: int | Decimal, mod: int | None = None) -> None:
        arguments = ["find", f"--target={target}", *([f"--mod={mod}"] if mod else [])]
        compare(
            name,
            array,
            arguments,
            lambda: (subset := subsum.find(array, target, mod=mod)) and subset.sum,
        )

    harness.print_header(f"{length:,} items", "Python", "Command line", "Ratio")
    compare_find("find half the total, int64", cents, half)
    compare_find("find half the total, float64", cents / 100, Decimal(half) / 100)
    compare_find("find a small target, int64", cents, 3_000_000)
    compare_find("find a small target, float64", cents / 100, 30_000)
    compare_find(f"find, mod {MODULUS}", residues, 1, MODULUS)
    compare(
        f"count the sums, mod {MODULUS}",
        residues,
        ["sums", "--count", f"--mod={MODULUS}"],
        lambda: len(subsum.sums(residues, mod=MODULUS)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="fewer instances and items")
    quick = parser.parse_args().quick
    print(harness.machine())
    small_calls(20 if quick else 200)
    large_calls(10**5 if quick else 10**6)


if __name__ == "__main__":
    main()
