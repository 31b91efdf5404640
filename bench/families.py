"""Modular benchmark inputs. `families.py FAMILY MODULUS [SEED]` prints one."""

import itertools
import math
import sys
from collections.abc import Callable
from functools import partial
from random import Random

Family = Callable[[int, Random], list[int]]


def random_unit(m: int, rng: Random) -> int:
    candidates = (rng.randrange(1, m) for _ in itertools.count())
    return next(a for a in candidates if math.gcd(a, m) == 1)


def scattered(m: int, rng: Random, n: int) -> list[int]:
    return [rng.randrange(m) for _ in range(n)]


def shuffled(items: list[int], rng: Random) -> list[int]:
    rng.shuffle(items)
    return items


def multiples(m: int, rng: Random, factors: range) -> list[int]:
    """Multiples of one random unit, in random order."""
    unit = random_unit(m, rng)
    return shuffled([unit * factor % m for factor in factors], rng)


def uniform(m: int, rng: Random) -> list[int]:
    """Random items, not quite enough to fill the group."""
    return scattered(m, rng, m.bit_length())


def flood(m: int, rng: Random) -> list[int]:
    """Far more random items than it takes to fill the group."""
    return scattered(m, rng, 10**6)


def ramp(m: int, rng: Random) -> list[int]:
    """Consecutive multiples whose sums cover nine tenths of the group."""
    return multiples(m, rng, range(1, 1 + min(math.isqrt(9 * m // 5), 10**6)))


def noisy(m: int, rng: Random) -> list[int]:
    """A shorter ramp, after eight random items that split it into 256 pieces."""
    slow = multiples(m, rng, range(1, 1 + math.isqrt(9 * m // 1280)))
    return scattered(m, rng, 8) + slow


def repeat(m: int, rng: Random) -> list[int]:
    """Copies of one unit, each of which adds one sum."""
    return min(9 * m // 10, 4 * 10**6) * [random_unit(m, rng)]


def grid(m: int, rng: Random, rank: int, stretch: int = 1) -> list[int]:
    """The points of a small box, in a basis of random units."""
    side = stretch * max(2, round((m * 4**rank) ** (1 / (rank * (rank + 1)))))
    points = [0]
    for unit in [random_unit(m, rng) for _ in range(rank)]:
        points = [(point + unit * factor) % m for point in points for factor in range(side)]
    return shuffled(points, rng)


def cycle(m: int, rng: Random) -> list[int]:
    """Three units, taken in turn."""
    return round(math.pow(m, 1 / 3)) * [random_unit(m, rng) for _ in range(3)]


def subgroup(m: int, rng: Random) -> list[int]:
    """Many multiples of 8 between two units."""
    inner = [8 * item % m for item in scattered(m, rng, 20000)]
    return [random_unit(m, rng), *inner, random_unit(m, rng)]


def gappy(m: int, rng: Random) -> list[int]:
    """A ramp with no small members and random gaps, mixed with random items."""
    top = math.isqrt(m // 32)
    slow = multiples(m, rng, range(top // 4, top))
    return shuffled(slow[: len(slow) // 2] + scattered(m, rng, 6), rng)


def zigzag(m: int, rng: Random) -> list[int]:
    """Two ramps with no small members, whose directions alternate."""
    top = round((8 * m) ** (1 / 4))
    ramps = [multiples(m, rng, range(3, top)) for _ in range(2)]
    return list(itertools.chain.from_iterable(zip(*ramps, strict=True)))


def divisors(m: int, rng: Random) -> list[int]:
    """A few random items from each of many small subgroups. A prime has none, so 1 stands in."""
    orders = [d for d in range(2, 1 + math.isqrt(m)) if m % d == 0] or [m]
    return [m // d * rng.randrange(min(d, 4096)) for d in rng.choices(orders, k=60)] + scattered(
        m, rng, 3
    )


def hover(m: int, rng: Random) -> list[int]:
    """So many slowly growing pieces that runs and a bitset cost about the same."""
    noise = scattered(m, rng, max(1, m.bit_length() - 11))
    return noise + [random_unit(m, rng)] * 200 + multiples(m, rng, range(3, 9))


STANDARD: dict[str, Family] = {
    "uniform": uniform,
    "flood": flood,
    "ramp": ramp,
    "noisy": noisy,
    "repeat": repeat,
    "grid2": partial(grid, rank=2),
    "grid3": partial(grid, rank=3),
    "cycle": cycle,
    "subgroup": subgroup,
}
# Made up to mislead the planner and the chooser.
HOSTILE: dict[str, Family] = {
    "gappy": gappy,
    "zigzag": zigzag,
    "divisors": divisors,
    "hover": hover,
    "overfull": partial(grid, rank=2, stretch=3),
}
FAMILIES = STANDARD | HOSTILE

if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in FAMILIES:
        sys.exit(f"{__doc__} The families: {', '.join(FAMILIES)}")
    name, modulus, seed = (*sys.argv[1:], "1")[:3]
    print(*FAMILIES[name](int(modulus), Random(int(seed))), sep="\n")
