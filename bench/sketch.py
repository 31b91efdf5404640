"""The sketch engine beside the rolling hash, how its time grows, and what certificates cost."""

import argparse
import math
from pathlib import Path
from random import Random

import groups
import harness
from families import STANDARD
from harness import Run

# The largest primes below 2^16, 2^18 and so on.
PRIMES = {16: 65521, 18: 262139, 20: 1048573, 22: 4194301, 26: 67108859}


def sketch(path: Path, modulus: object, *more: str | Path) -> Run:
    command: harness.Command = [harness.subsum(), "sums", path, "--mod", str(modulus), "--count"]
    return harness.finished(harness.run([*command, "--engine", "sketch", *more]))


def nanoseconds_per_sum(path: Path, modulus: object) -> float:
    """Solving time alone. The count is compared with that of `auto`."""
    run = sketch(path, modulus, "--stats")
    auto = harness.run_once([harness.subsum(), "sums", path, "--mod", str(modulus), "--count"])
    return 1e9 * run.stat("solve") / int(harness.agreed_answer(str(modulus), [run, auto]))


def against_rolling(arguments: argparse.Namespace) -> None:
    m = PRIMES[18 if arguments.quick else 22]
    harness.print_header(f"m = {m}", "sums", "sketch", "rolling hash", "speed-up")
    speed_ups = []
    for name, family in STANDARD.items():
        with harness.list_file(family(m, Random(arguments.seed))) as path:
            ours, rolling = sketch(path, m), harness.run([harness.baseline("rolling"), m, path])
        speed_ups.append(rolling.seconds / ours.seconds)
        sums = harness.agreed_answer(name, [ours, rolling])
        harness.print_row(
            name, sums, *map(harness.cell, (ours, rolling)), harness.ratio(speed_ups[-1])
        )
    harness.print_row(
        "geometric mean", "", "", "", harness.ratio(harness.geometric_mean(speed_ups))
    )


def certificates(arguments: argparse.Namespace) -> None:
    m = PRIMES[18 if arguments.quick else 22]
    columns = "sketch", "with certificate", "check", "check / sketch", "bytes an element"
    harness.print_header(f"m = {m}", *columns)
    for name, family in STANDARD.items():
        with harness.list_file(family(m, Random(arguments.seed))) as path:
            proof = path.with_name("proof")
            solve, write = sketch(path, m), sketch(path, m, "--certificate", proof)
            check = harness.run([harness.subsum(), "check", proof, path])
            size = proof.stat().st_size
        sums = harness.agreed_answer(name, [solve, write])
        if f"exactly {sums} subset sums" not in (check.answer or ""):
            raise SystemExit(
                f"{name}: {sums} sums were not verified:\n{check.stdout}{check.stderr}"
            )
        shares = f"{check.seconds / solve.seconds:.2f}", f"{size / (2 * (int(sums) - 1)):.2f}"
        harness.print_row(name, *map(harness.cell, (solve, write, check)), *shares)


def print_growth(label: str, costs: list[float]) -> None:
    harness.print_row(
        label, *(f"{cost:.1f} ns" for cost in costs), harness.ratio(costs[-1] / costs[0])
    )


def growth(arguments: argparse.Namespace) -> None:
    powers = (16, 20) if arguments.quick else (20, 26)
    harness.print_header(
        "time for each new sum", *(f"m near 2^{power}" for power in powers), "growth"
    )
    for name, family in STANDARD.items():
        costs = []
        for m in (PRIMES[power] for power in powers):
            with harness.list_file(family(m, Random(arguments.seed))) as path:
                costs.append(nanoseconds_per_sum(path, m))
        print_growth(name, costs)


def product_items(name: str, axes: groups.Vector, rng: Random) -> list[groups.Vector]:
    """Items whose sums are a steady share of the group, however large it is."""
    if name == "random":
        return groups.scattered(axes, rng)
    side, d = axes[0], len(axes)
    # Triangular with ones on the diagonal, so that it spans the group.
    basis = [(0,) * at + (1, *(rng.randrange(side) for _ in range(d - at - 1))) for at in range(d)]
    factors = [1] * (9 * side // 10) if name == "repeats" else range(1, math.isqrt(9 * side // 5))
    items = [tuple(times * x % side for x in vector) for vector in basis for times in factors]
    rng.shuffle(items)
    return items


def products(arguments: argparse.Namespace) -> None:
    powers = (12, 18) if arguments.quick else (18, 21, 24)
    orders = (f"order near 2^{power}" for power in powers)
    harness.print_header("time for each new sum", *orders, "growth")
    for d in (2, 3):
        for name in ("random", "repeats", "small multiples"):
            costs = []
            for axes in ((round(math.pow(2, power / d)),) * d for power in powers):
                items = product_items(name, axes, Random(arguments.seed))
                with harness.list_file(map(groups.spell, items)) as path:
                    costs.append(nanoseconds_per_sum(path, groups.spell(axes)))
            print_growth(f"d = {d}, {name}", costs)


TABLES = {
    "rolling": against_rolling,
    "certificates": certificates,
    "growth": growth,
    "products": products,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=TABLES, help="print just this table")
    parser.add_argument("--quick", action="store_true", help="smaller groups")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print(harness.machine())
    for name, table in TABLES.items():
        if arguments.only in (None, name):
            table(arguments)


if __name__ == "__main__":
    main()
