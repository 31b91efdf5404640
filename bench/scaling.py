"""The modular engines against themselves: forced engines, online use, `find`, and growth in m."""

import argparse
import itertools
from pathlib import Path
from random import Random

import harness
from families import FAMILIES, STANDARD
from harness import Run, duration, ratio

FORCED = ["runs", "bitset"]


def command(path: Path, m: int, engine: str = "auto") -> harness.Command:
    return [harness.subsum(), "sums", path, "--mod", m, "--count", "--engine", engine, "--stats"]


def count_sums(name: str, m: int) -> Run:
    with harness.list_file(FAMILIES[name](m, Random(1))) as path:
        return harness.run(command(path, m))


def against_forced_engines(m: int) -> None:
    harness.print_header(f"m = {m}", "auto", *FORCED, "auto / best")
    for name, family in FAMILIES.items():
        with harness.list_file(family(m, Random(1))) as path:
            commands = [command(path, m, engine) for engine in ["auto", *FORCED]]
            auto, *forced = harness.side_by_side(commands, cut_off=1.0)
        harness.agreed_answer(name, [harness.finished(auto), *forced])
        best = min(each.seconds for each in forced)
        harness.print_row(name, *map(harness.cell, [auto, *forced]), ratio(auto.seconds / best))


def online_and_find(m: int) -> None:
    """The library's time is set against a whole `sums --count`, which includes the reading."""
    harness.print_header(f"m = {m}", "sums --count", "online", "find")
    for name, family in STANDARD.items():
        whole = harness.finished(count_sums(name, m))
        with harness.list_file(family(m, Random(1))) as path:
            library = harness.finished(harness.run_once([harness.baseline("library"), m, path]))
        count, offline, *others = library.stdout.split()
        if count != whole.answer:
            raise SystemExit(f"{name}: the library counts {count}, the command {whole.answer}")
        overhead = whole.seconds - whole.stat("solve")
        scale = overhead + float(offline)
        cells = [
            f"{duration(t)}, {ratio(t / scale)}" for t in (overhead + float(s) for s in others)
        ]
        harness.print_row(name, duration(scale), *cells)


def step_against_copy(moduli: list[int]) -> None:
    harness.print_header("m", "memory copy", "step, one thread", "step, all threads")
    for m in moduli:
        measured = harness.finished(harness.run_once([harness.baseline("library"), m]))
        *steps, copy = map(float, measured.stdout.split())
        cells = [f"{duration(step)}, {copy / step:.0%} of its speed" for step in steps]
        harness.print_row(m, duration(copy), *cells)


def growth(moduli: list[int], largest: int) -> None:
    harness.print_header("family", *(f"m = {m}" for m in moduli), "worst growth in time, memory")
    for name in STANDARD:
        runs = [harness.finished(count_sums(name, m)) for m in moduli]
        pairs = list(itertools.pairwise(runs))
        time = max(large.seconds / small.seconds for small, large in pairs)
        memory = max(large.peak_bytes / small.peak_bytes for small, large in pairs)
        harness.print_row(name, *map(harness.cell, runs), f"{ratio(time)}, {ratio(memory)}")
    harness.print_header("family", f"m = {largest}")
    for name in ["uniform", "grid2", "cycle", "subgroup"]:
        harness.print_row(name, harness.cell(harness.finished(count_sums(name, largest))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="smaller moduli")
    quick = parser.parse_args().quick
    print(harness.machine())
    m = 1048573 if quick else 16777213
    against_forced_engines(m)
    online_and_find(m)
    step_against_copy([m] if quick else [m, 268435399, 4294967291])
    primes = [100003, 1000003, 10000019, 100000007, 1000000007]
    growth(primes[:3] if quick else primes[2:], 2**26 if quick else 2**34)


if __name__ == "__main__":
    main()
