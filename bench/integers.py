"""Ordinary benchmark inputs. `integers.py FAMILY N [SEED]` prints one, its target in a comment."""

import sys
from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple


class Instance(NamedTuple):
    items: list[int]
    target: int


def draws(n: int, largest: int, rng: Random) -> list[int]:
    return [rng.randint(1, largest) for _ in range(n)]


def uniform(n: int, rng: Random, largest: int) -> Instance:
    """Items from 1 to `largest`, aimed at half their expected total."""
    return Instance(draws(n, largest, rng), n * largest // 4)


def evenodd(n: int, rng: Random) -> Instance:
    """Only parity keeps the target out of reach."""
    return Instance([2 * item for item in draws(n, 500, rng)], 250 * n + 1)


def avis(n: int, rng: Random) -> Instance:
    """Consecutive items so large that sums cluster by size, aimed at a gap between clusters."""
    offset = n * n + n
    items = list(range(offset + 1, offset + n + 1))
    return Instance(items, (n - 1) // 2 * offset + sum(range(n)))


def todd(n: int, rng: Random) -> Instance:
    """Powers of two on top of a larger one: no two subsets share a sum."""
    scale = 1 << (n.bit_length() - 1)
    items = [scale * ((2 << n) + (2 << power)) + 1 for power in range(n)]
    return Instance(items, sum(items) // 2)


def almost(n: int, rng: Random) -> Instance:
    """Sums are 0, 1 or 2 modulo 7, and the target is 4."""
    items = [7 * item + (place in (0, n - 1)) for place, item in enumerate(draws(n, 10**5, rng))]
    return Instance(items, 7 * (sum(items) // 14) + 4)


def planted(n: int, rng: Random, bits: int = 56) -> Instance:
    """Items so large that the half which was added up is about the only match."""
    items = draws(n, 1 << bits, rng)
    return Instance(items, sum(rng.sample(items, n // 2)))


def invoices(n: int, rng: Random) -> Instance:
    """Log-normal amounts in cents, a tenth of them credits. A payment covers six."""
    items = []
    for _ in range(n):
        cents = round(rng.lognormvariate(11, 1.4))
        items.append(-cents if rng.random() < 0.1 else cents)
    return Instance(items, sum(rng.sample(items, 6)))


def debits(n: int, rng: Random) -> Instance:
    """Invoices without credits, and a payment that was not made from them."""
    return Instance([abs(item) for item in invoices(n, rng).items], rng.randint(10**5, 10**6))


def rounded(n: int, rng: Random) -> Instance:
    """Invoices in whole hundreds but for five, and a payment that was not made from them."""
    items, target = invoices(n, rng)
    return Instance(items[:5] + [round(item, -2) for item in items[5:]], target + 1)


def fringe(n: int, rng: Random, largest: int = 10**9) -> Instance:
    """A target so low that the sums around it are sparse."""
    return Instance(draws(n, largest, rng), 30 * largest // n)


def narrow(n: int, rng: Random) -> Instance:
    """Items within a thousandth of each other, aimed at the thin edge of a cluster of sums."""
    items = [10**9 + item for item in draws(n, 10**6, rng)]
    return Instance(items, sum(sorted(items)[: n // 3]) + 40 * 10**6 // n)


def lattices(n: int, rng: Random) -> Instance:
    """Multiples of one of two large numbers, so that few sums exist and no one divisor shows it."""
    steps = (1_000_003, 1_414_213)
    items = [steps[place % 2] * item for place, item in enumerate(draws(n, 20, rng))]
    return Instance(items, sum(items) // 3)


FAMILIES: dict[str, Callable[[int, Random], Instance]] = {
    "pthree": partial(uniform, largest=10**3),
    "psix": partial(uniform, largest=10**6),
    "ptwelve": partial(uniform, largest=10**12),
    "evenodd": evenodd,
    "avis": avis,
    "todd": todd,
    "almost": almost,
    "planted": planted,
    "invoices": invoices,
    "debits": debits,
    "rounded": rounded,
    "fringe": fringe,
    "narrow": narrow,
    "lattices": lattices,
}

if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or sys.argv[1] not in FAMILIES:
        sys.exit(f"{__doc__}\nThe families are {', '.join(FAMILIES)}.")
    name, count, seed = [*sys.argv[1:], "1"][:3]
    instance = FAMILIES[name](int(count), Random(int(seed)))
    print(f"# target {instance.target}", *instance.items, sep="\n")
