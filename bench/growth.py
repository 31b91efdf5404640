"""How the time of `find --closest below` grows with the number of items n and the largest item M.

Each cell is the median time to solve over a few seeds. The last column is the exponent of the
power law through the first and the last cell that finished.
"""

import argparse
import math
import statistics
from collections.abc import Callable, Sequence
from random import Random

import harness
from integers import Instance, draws, fringe, uniform
from ordinary import BELOW, case_of

Shape = Callable[[int, Random, int], Instance]


def even(n: int, rng: Random, largest: int) -> Instance:
    """No match, for a reason that one divisor shows."""
    items = [2 * item for item in draws(n, largest // 2, rng)]
    return Instance(items, sum(items) // 2 | 1)


def clustered(n: int, rng: Random, largest: int) -> Instance:
    """Items within a small step of a multiple of M / 8, aimed between the clusters of sums."""
    step = largest // 8
    noise = max(1, step // (2 * n))
    items = [step * multiple - rng.randint(0, noise) for multiple in draws(n, 8, rng)]
    return Instance(items, sum(items) // (2 * step) * step + step // 2)


SHAPES: dict[str, Shape] = {
    "random": uniform,
    "even": even,
    "fringe": fringe,
    "clustered": clustered,
}


def seconds(name: str, n: int, largest: int, arguments: argparse.Namespace) -> float:
    """Infinite if most seeds were cut off."""
    times: list[float] = []
    while len(times) < arguments.seeds and times.count(math.inf) <= arguments.seeds // 2:
        instance = SHAPES[name](n, Random(len(times)), largest)
        with case_of(name, n, BELOW, instance) as case:
            run = case.solve(cut_off=arguments.cut_off)
        times.append(math.inf if run.code is None else run.seconds)
    return statistics.median(times)


def table(title: str, points: Sequence[tuple[int, int]], arguments: argparse.Namespace) -> None:
    """One of n and M differs between the `points`."""
    axis = 0 if points[0][0] != points[1][0] else 1
    labels = [f"{'nM'[axis]} = 10^{round(math.log10(point[axis]))}" for point in points]
    harness.print_header(title, *labels, "exponent")
    for name in SHAPES:
        times = [seconds(name, *point, arguments) for point in points]
        done = [(point[axis], t) for point, t in zip(points, times, strict=True) if t < math.inf]
        exponent = ""
        if len(done) > 1:
            exponent = f"{math.log(done[-1][1] / done[0][1], done[-1][0] / done[0][0]):.2f}"
        cells = [harness.duration(time) if time < math.inf else "cut off" for time in times]
        harness.print_row(name, *cells, exponent)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one seed, cut off at 1 s")
    arguments = parser.parse_args()
    arguments.seeds, arguments.cut_off = (1, 1.0) if arguments.quick else (3, 10.0)
    print(harness.machine())
    table("M = 10^7", [(10**power, 10**7) for power in range(2, 6)], arguments)
    table("n = 1000", [(1000, 10**power) for power in range(5, 9)], arguments)
    table("n = 100", [(100, 10**power) for power in (6, 9, 12, 15)], arguments)


if __name__ == "__main__":
    main()
